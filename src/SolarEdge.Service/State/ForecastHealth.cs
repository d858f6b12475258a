namespace SolarEdge.Service.State;

/// <summary>Whether a controller may act on a forecast. Every output gives the same answer.</summary>
internal static class ForecastHealth
{
    /// <summary>Three forecasts missed in a row.</summary>
    public static readonly TimeSpan Overdue = 3 * Schedule.Period;

    /// <summary>The step that holds the time. It lies outside the forecast after the clock has jumped.</summary>
    public static int StepAt(this IssuedForecast latest, DateTimeOffset time) =>
        (int)Math.Floor((time - latest.Forecast.Start) / latest.Forecast.Step);

    /// <summary>It is recent on the clock that never steps, and is also of the present on the one that may.</summary>
    public static bool IsHealthy(this IssuedForecast latest, TimeProvider clock) =>
        clock.GetElapsedTime(latest.Timestamp) <= Overdue
        && clock.GetUtcNow() is var now && now >= latest.Forecast.Start && now - latest.Forecast.Issued <= Overdue;

    /// <summary>Why there is no forecast to act on, or null if there is one.</summary>
    public static string? Fault(IssuedForecast? latest, TimeProvider clock) =>
        latest?.IsHealthy(clock) == true ? null
        : latest is not null && clock.GetElapsedTime(latest.Timestamp) <= Overdue
            ? "the clock has jumped, so the latest forecast is not of the present"
            : FormattableString.Invariant($"no forecast in the last {Overdue.TotalMinutes} minutes");
}
