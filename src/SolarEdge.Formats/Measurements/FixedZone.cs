using System.Globalization;

namespace SolarEdge.Formats.Measurements;

/// <summary>The zone of a clock that knows no daylight saving, as most loggers' do not.</summary>
public static class FixedZone
{
    /// <summary>Reads UTC, -07:00 or UTC+1; null for anything else.</summary>
    public static TimeZoneInfo? Parse(string text) => WrittenTime.ParseOffset(text) is { } offset ? At(offset) : null;

    internal static TimeZoneInfo At(TimeSpan offset)
    {
        string name = $"UTC{(offset < TimeSpan.Zero ? '-' : '+')}{offset.ToString(@"hh\:mm", CultureInfo.InvariantCulture)}";
        return offset == TimeSpan.Zero ? TimeZoneInfo.Utc : TimeZoneInfo.CreateCustomTimeZone(name, offset, name, name);
    }
}
