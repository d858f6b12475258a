using Microsoft.Extensions.Hosting;
using SolarEdge.Forecasting.Dispatch;

namespace SolarEdge.Service.Battery;

/// <summary>Plans the battery after each forecast, and when a live input has changed. No forecast waits for it.</summary>
internal sealed partial class PlanLoop(
    DispatchSettings settings, PlanInputs inputs, LatestForecast forecasts, LatestPlan plans, TimeProvider clock,
    ILogger<PlanLoop> log) : BackgroundService
{
    private static readonly TimeSpan LookPeriod = TimeSpan.FromSeconds(15);

    /// <summary>A restless input causes no more plans than one in this time.</summary>
    private static readonly TimeSpan Gap = TimeSpan.FromSeconds(30);

    /// <summary>How far a set-point outlives its step, to bridge the seconds until the next forecast and its plan.</summary>
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(30);

    private (IssuedForecast Forecast, Assumptions Assumptions, long Timestamp)? _last;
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
    internal void Consider(IssuedForecast forecast)
    {
        if (!forecast.IsHealthy(clock))
            return;
        var now = clock.GetUtcNow();
        var assumptions = inputs.Gather(forecast, now);
        if (!IsDue(forecast, assumptions) || forecast.PowerScenarios is not { } scenarios)
            return;
        LogChanges(_last?.Assumptions, assumptions);
        _last = (forecast, assumptions, clock.GetTimestamp());

        var plan = BatteryPlanner.Plan(settings, scenarios, now, assumptions.SocPercent, assumptions.Values);
        var (stepOver, forecastOver) = (plan.Steps[0].Interval.End + Grace, forecast.Forecast.Issued + ForecastHealth.Overdue);
        plans.Publish(new BatteryAdvice(
            forecast.Forecast.Site, now, stepOver < forecastOver ? stepOver : forecastOver, forecast.Forecast.Issued,
            scenarios.Step, plan, assumptions.Inputs, settings.Currency));
        _isFailing = false;
    }

    private bool IsDue(IssuedForecast forecast, Assumptions assumptions)
    {
        if (_last is not var (planned, before, timestamp) || !ReferenceEquals(planned, forecast))
            return true;
        // A guessed charge is put right at once. It takes minutes to be lost again, so this cannot repeat quickly.
        if (assumptions.IsSocLive && !before.IsSocLive)
            return true;
        return clock.GetElapsedTime(timestamp) >= Gap
            && (assumptions.DiffersFrom(before, settings.Battery) || plans.Latest?.IsValid(clock) != true);
    }

    private void LogChanges(Assumptions? before, Assumptions assumptions)
    {
        foreach (var (place, input) in assumptions.Inputs.Index())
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

    [LoggerMessage(221, LogLevel.Information, "The battery plan has a live {Input}.", EventName = LogEvent.Recovery + "OfInput")]
    private partial void LogLive(string input);
}
