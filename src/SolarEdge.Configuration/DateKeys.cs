using System.Globalization;

namespace SolarEdge.Configuration;

/// <summary>The keys from and until, which date an [[array]], an [[inverter]] or an [[exclude]].</summary>
internal static class DateKeys
{
    public const string From = "from", Until = "until";

    private const string Expected = "a date such as 2025-06-30, or a date and time such as 2025-06-30T14:00:00";
    private const int FirstYear = 1970, LastYear = 2200;

    private static readonly string[] LocalFormats = ["yyyy-MM-dd'T'HH:mm", "yyyy-MM-dd'T'HH:mm:ss.FFFFFFF"];
    private static readonly string[] OffsetFormats = [.. LocalFormats.Select(format => format + "zzz")];

    /// <returns>In UTC, with an end that is not included. Each is null if it is absent, and after a problem.</returns>
    public static (DateTimeOffset? From, DateTimeOffset? Until) Read(Section table, TimeZoneInfo zone, bool needsFrom = false)
    {
        var from = Instant(table, From, zone, needsFrom);
        var until = Instant(table, Until, zone, required: false);
        if (!(until <= from))
            return (from, until);
        table.Refuse(Until, "That is not after from. Swap the two, or correct one.");
        return (null, null);
    }

    private static DateTimeOffset? Instant(Section table, string key, TimeZoneInfo zone, bool required)
    {
        if (table.TimeText(key, Expected, required) is not { } written)
            return null;
        string text = written.Trim().ToUpperInvariant().Replace(' ', 'T').Replace("Z", "+00:00", StringComparison.Ordinal);
        var culture = CultureInfo.InvariantCulture;
        if (!int.TryParse(text.Split('-')[0], culture, out int year) || year is < FirstYear or > LastYear)
            return Refuse($"Give {Expected}. The year comes first, and lies from {FirstYear} to {LastYear}.");
        if (DateTime.TryParseExact(text, "yyyy-MM-dd", culture, DateTimeStyles.None, out var day))
            return StartOf(key == Until ? day.AddDays(1) : day, zone);
        if (DateTimeOffset.TryParseExact(text, OffsetFormats, culture, DateTimeStyles.None, out var instant))
            return instant.ToUniversalTime();
        if (!DateTime.TryParseExact(text, LocalFormats, culture, DateTimeStyles.None, out var local))
            return Refuse($"Give {Expected}.");
        return zone.IsInvalidTime(local) || zone.IsAmbiguousTime(local)
            ? Refuse($"The clocks of {zone.Id} skip or repeat that time. Add its offset from UTC, such as +01:00.")
            : new DateTimeOffset(local, zone.GetUtcOffset(local)).ToUniversalTime();

        DateTimeOffset? Refuse(string remedy)
        {
            table.Refuse(key, remedy);
            return null;
        }
    }

    /// <summary>Some zones change their clocks at midnight, which then comes twice or not at all.</summary>
    private static DateTimeOffset StartOf(DateTime day, TimeZoneInfo zone)
    {
        while (zone.IsInvalidTime(day))
            day = day.AddMinutes(15);
        var offset = zone.IsAmbiguousTime(day) ? zone.GetAmbiguousTimeOffsets(day).Max() : zone.GetUtcOffset(day);
        return new DateTimeOffset(day, offset).ToUniversalTime();
    }
}
