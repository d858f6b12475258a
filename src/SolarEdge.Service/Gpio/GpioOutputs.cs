using Microsoft.Extensions.Hosting;
using SolarEdge.Devices;
using SolarEdge.Devices.Gpio;

namespace SolarEdge.Service.Gpio;

/// <summary>Drives the site's outputs. Off is the safe state: they start in it, and end in it.</summary>
internal sealed partial class GpioOutputs(
    SiteFile site, Board board, LatestForecast forecasts, TimeProvider clock, ILogger<GpioOutputs> log) : BackgroundService
{
    private static readonly TimeSpan LookPeriod = TimeSpan.FromSeconds(1);

    private readonly GpioPins _pins = new(board);
    private readonly Output[] _outputs =
        [.. site.Outputs.Select(settings => new Output(settings, new(settings, site, clock)))];

    public override Task StartAsync(CancellationToken cancellationToken)
    {
        SwitchAllOff();
        return base.StartAsync(cancellationToken);
    }

    public override void Dispose()
    {
        base.Dispose();
        _pins.Dispose();
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        try
        {
            await foreach (var forecast in forecasts.WatchAsync(LookPeriod, clock, stoppingToken))
            {
                foreach (var output in _outputs)
                    Update(output, forecast);
            }
        }
        finally
        {
            SwitchAllOff();
        }
    }

    private void Update(Output output, IssuedForecast forecast)
    {
        try
        {
            output.State.Update(forecast);
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            output.State.FallSafe();
            if (!output.HasFaulted)
                log.InternalFault(error);
            output.HasFaulted = true;
        }
        Drive(output);
    }

    private void SwitchAllOff()
    {
        foreach (var output in _outputs)
        {
            output.State.FallSafe();
            Drive(output);
        }
    }

    /// <summary>A pin that fails is tried again at each look, and stops neither the others nor the forecasts.</summary>
    private void Drive(Output output)
    {
        var settings = output.Settings;
        // A pin whose level is in doubt is first brought to off.
        if (output.Driven is null)
            output.State.FallSafe();
        bool on = output.State.IsOn;
        if (on == output.Driven)
            return;
        try
        {
            _pins.Drive(settings.Line, high: on != settings.ActiveLow);
            if (settings.Signal is not HeartbeatSignal || output.Driven is null)
                LogSwitched(settings.Id, on ? "on" : "off");
            (output.Driven, output.Problem) = (on, null);
        }
        catch (DeviceException error)
        {
            if (error.Message != output.Problem)
                LogFailed(settings.Id, error.Message);
            (output.Driven, output.Problem) = (null, error.Message);
        }
    }

    [LoggerMessage(230, LogLevel.Information, "Output {Output} is {State}.")]
    private partial void LogSwitched(string output, string state);

    [LoggerMessage(231, LogLevel.Error, "Output {Output} cannot be driven: {Reason}. Still trying; forecasts go on.")]
    private partial void LogFailed(string output, string reason);

    private sealed record Output(OutputSettings Settings, OutputState State)
    {
        /// <summary>What the pin was last set to; null if that is unknown.</summary>
        public bool? Driven { get; set; }

        public string? Problem { get; set; }

        public bool HasFaulted { get; set; }
    }
}
