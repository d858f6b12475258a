using System.Globalization;

namespace SolarEdge.Feeds.NetCdf;

/// <summary>What the numbers of a time variable mean: CF's "hours since 2020-01-01", or the dates that cdo writes.</summary>
/// <param name="OriginSeconds">Unix time; null where each number is a date such as 20200601.5.</param>
internal sealed record TimeUnits(double? OriginSeconds, double UnitSeconds)
{
    private const string CdoDates = "day as %Y%m%d.%f", Since = " since ";
    private const double DaySeconds = 86_400;

    public static bool AreOfTime(string? units) =>
        units == CdoDates || units?.Contains(Since, StringComparison.OrdinalIgnoreCase) == true;

    /// <exception cref="InputException">They are not understood.</exception>
    public static TimeUnits Of(string units, string? calendar)
    {
        string kind = calendar?.ToLowerInvariant() ?? "standard";
        if (kind is not ("standard" or "gregorian" or "proleptic_gregorian" or "utc"))
            throw new InputException($"Its calendar, {UserText.Quote(calendar)}, is not the real one.", "Use observed data.");
        if (units == CdoDates)
            return new(null, DaySeconds);
        int at = units.IndexOf(Since, StringComparison.OrdinalIgnoreCase);
        double? seconds = units[..at].Trim().ToLowerInvariant() switch
        {
            "nanoseconds" or "ns" => 1e-9,
            "microseconds" or "us" => 1e-6,
            "milliseconds" or "millisecond" or "msec" or "ms" => 1e-3,
            "seconds" or "second" or "secs" or "sec" or "s" => 1,
            "minutes" or "minute" or "mins" or "min" => 60,
            "hours" or "hour" or "hrs" or "hr" or "h" => 3600,
            "days" or "day" or "d" => DaySeconds,
            _ => null,
        };
        if (seconds is null || Parse(units[(at + Since.Length)..]) is not { } origin)
        {
            throw new InputException(
                $"Its time units, {UserText.Quote(units)}, are not understood.",
                "Use such as \"hours since 2020-01-01 00:00:00\".");
        }
        // Before the reform of 1582, a date of the standard calendar is a Julian one.
        bool isJulian = kind != "proleptic_gregorian" && origin.Date < new DateTime(1582, 10, 15);
        int yearFromMarch = origin.Year - (origin.Month < 3 ? 1 : 0);
        int julianLagDays = isJulian ? (yearFromMarch / 100) - (yearFromMarch / 400) - 2 : 0;
        return new((origin - DateTimeOffset.UnixEpoch).TotalSeconds + (julianLagDays * DaySeconds), seconds.Value);
    }

    /// <summary>A date as UDUNITS or ISO 8601 writes it, in UTC unless it names a zone.</summary>
    public static DateTimeOffset? Parse(string text)
    {
        string[] words = text.Replace("UTC", "").Replace("GMT", "").Split(' ', StringSplitOptions.RemoveEmptyEntries);
        // UDUNITS allows a zone without its plus, and a year of one digit.
        if (words is [_, _, [>= '0' and <= '9', ..]])
            words[2] = "+" + words[2];
        text = string.Join(' ', words);
        if (text.IndexOf('-') is > 0 and < 4 and var digits)
            text = new string('0', 4 - digits) + text;
        string[] others = ["yyyyMMdd'T'HHmmssK", "yyyy-M-d H", "yyyy-M-d'T'HH"];
        var (culture, style) = (CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal);
        return DateTimeOffset.TryParseExact(text, others, culture, style, out var time)
            || (text.IndexOf('-') == 4 && DateTimeOffset.TryParse(text, culture, style, out time))
            ? time
            : null;
    }

    /// <summary>NaN for a missing time. GOES writes -999 for one, without declaring it.</summary>
    public double UnixSeconds(double value) =>
        value is -999 or -9999 ? double.NaN
        : OriginSeconds is { } origin ? origin + (value * UnitSeconds)
        : DateTimeOffset.TryParseExact(
            Math.Floor(value).ToString("0", CultureInfo.InvariantCulture), "yyyyMMdd", CultureInfo.InvariantCulture,
            DateTimeStyles.AssumeUniversal, out var day) ? day.ToUnixTimeSeconds() + (value % 1 * DaySeconds)
        : double.NaN;
}
