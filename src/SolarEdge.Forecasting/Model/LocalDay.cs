namespace SolarEdge.Forecasting.Model;

/// <summary>Calendar days at the site, which have 23 or 25 hours when the clocks change.</summary>
public static class LocalDay
{
    public static DateOnly Of(DateTimeOffset time, TimeZoneInfo zone) =>
        DateOnly.FromDateTime(TimeZoneInfo.ConvertTime(time, zone).DateTime);

    /// <summary>A day's first instant in UTC, also where daylight saving skips or repeats midnight.</summary>
    public static DateTimeOffset Start(DateOnly date, TimeZoneInfo zone)
    {
        var midnight = date.ToDateTime(TimeOnly.MinValue);
        while (zone.IsInvalidTime(midnight))
            midnight = midnight.AddMinutes(15);
        var offset = zone.IsAmbiguousTime(midnight) ? zone.GetAmbiguousTimeOffsets(midnight).Max() : zone.GetUtcOffset(midnight);
        return new(midnight - offset, TimeSpan.Zero);
    }

    public static Interval Whole(DateOnly date, TimeZoneInfo zone) => new(Start(date, zone), Start(date.AddDays(1), zone));
}
