using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using SolarEdge.Forecasting.Dispatch;
using SolarEdge.Formats;
using SolarEdge.Logging;

namespace SolarEdge.Service.Battery;

/// <summary>Plans the battery after each forecast, and when a live input has changed. No forecast waits for it.</summary>
internal sealed partial class PlanLoop(
    DispatchSettings settings, PlanInputs inputs, ForecastBoard forecasts, PlanBoard plans, TimeProvider clock,
    ILogger<PlanLoop> log) : BackgroundService
{
    private static readonly TimeSpan LookPeriod = TimeSpan.FromSeconds(15);

    /// <summary>A restless input causes no more plans than one in this time.</summary>
    private static readonly TimeSpan Gap = TimeSpan.FromSeconds(30);

    /// <summary>How far a set-point outlives its step, to bridge the seconds until the next forecast and its plan.</summary>
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(30);

    private (PostedForecast Forecast, Premises Premises, long Timestamp)? _last;
    private bool _isFailing;

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        await foreach (var forecast in forecasts.WatchAsync(LookPeriod, clock, stoppingToken))
        {
            try
            {
                Consider(forecast);
            }
            catch (Exception error) when (error is not OutOfMemoryException)
            {
                // The plan before it runs out by itself.
                if (!_isFailing)
                    log.InternalFault(error);
                _isFailing = true;
            }
        }
    }

    /// <summary>Makes a plan, if one is due.</summary>
    internal void Consider(PostedForecast forecast)
    {
        if (!forecast.IsHealthy(clock))
            return;
        var now = clock.GetUtcNow();
        var premises = inputs.Gather(forecast, now);
        if (!IsDue(forecast, premises) || forecast.PowerScenarios is not { } scenarios)
            return;
        LogChanges(_last?.Premises, premises);
        _last = (forecast, premises, clock.GetTimestamp());

        var plan = BatteryPlanner.Plan(settings, scenarios, now, premises.SocPercent, premises.Values);
        var (stepOver, forecastOver) = (plan.Steps[0].Interval.End + Grace, forecast.Forecast.Issued + ForecastHealth.Overdue);
        plans.Post(new BatteryAdvice(
            forecast.Forecast.Site, now, stepOver < forecastOver ? stepOver : forecastOver, forecast.Forecast.Issued,
            scenarios.Step, plan, premises.Inputs, settings.Currency));
        _isFailing = false;
    }

    private bool IsDue(PostedForecast forecast, Premises premises)
    {
        if (_last is not var (planned, before, timestamp) || !ReferenceEquals(planned, forecast))
            return true;
        // A guessed charge is put right at once. It takes minutes to be lost again, so this cannot repeat quickly.
        if (premises.IsSocLive && !before.IsSocLive)
            return true;
        return clock.GetElapsedTime(timestamp) >= Gap
            && (premises.DiffersFrom(before, settings.Battery) || plans.Latest?.IsValid(clock) != true);
    }

    private void LogChanges(Premises? before, Premises premises)
    {
        foreach (var (place, input) in premises.Inputs.Index())
        {
            bool wasAssumed = before?.Inputs[place].Source == PlanSource.Assumed;
            if (input.Source == PlanSource.Assumed && !wasAssumed)
                LogAssumed(before is null ? LogLevel.Information : LogLevel.Warning, input.Name, input.Note);
            else if (input.Source == PlanSource.Live && wasAssumed)
                LogLive(input.Name);
        }
    }

    [LoggerMessage(EventId = 220, Message = "The battery plan has no live {Input}. {Note}")]
    private partial void LogAssumed(LogLevel level, string input, string? note);

    [LoggerMessage(221, LogLevel.Information, "The battery plan has a live {Input}.", EventName = Repeats.Recovery + "OfInput")]
    private partial void LogLive(string input);
}
