using System.Globalization;

namespace SolarEdge.Views.Reports;

internal static class LocalTime
{
    public static string Format(DateTimeOffset time, TimeZoneInfo zone, string format = "d MMM yyyy") =>
        TimeZoneInfo.ConvertTime(time, zone).ToString(format, CultureInfo.InvariantCulture);

    /// <summary>The dates that an interval touches.</summary>
    public static string Dates(DateTimeOffset start, DateTimeOffset end, TimeZoneInfo zone)
    {
        string first = Format(start, zone), last = Format(end.AddSeconds(-1), zone);
        return first == last ? first : $"{first} to {last}";
    }
}
