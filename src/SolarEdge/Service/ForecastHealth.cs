namespace SolarEdge.Service;

/// <summary>Whether a controller may act on a forecast. Every outlet gives the same answer.</summary>
internal static class ForecastHealth
{
    /// <summary>Three forecasts missed in a row.</summary>
    public static readonly TimeSpan Overdue = 3 * Schedule.Period;

    /// <summary>The step that holds the time. It lies outside the forecast after the clock has jumped.</summary>
    public static int StepAt(this PostedForecast posted, DateTimeOffset time) =>
        (int)Math.Floor((time - posted.Forecast.Start) / posted.Forecast.Step);

    /// <summary>It is recent on the clock that never steps, and is also of the present on the one that may.</summary>
    public static bool IsHealthy(this PostedForecast posted, TimeProvider clock) =>
        clock.GetElapsedTime(posted.Timestamp) <= Overdue
        && clock.GetUtcNow() is var now && now >= posted.Forecast.Start && now - posted.Forecast.Issued <= Overdue;

    /// <summary>Why there is no forecast to act on, or null if there is one.</summary>
    public static string? Fault(PostedForecast? posted, TimeProvider clock) =>
        posted?.IsHealthy(clock) == true ? null
        : posted is not null && clock.GetElapsedTime(posted.Timestamp) <= Overdue
            ? "the clock has jumped, so the latest forecast is not of the present"
            : FormattableString.Invariant($"no forecast in the last {Overdue.TotalMinutes} minutes");
}
