using System.Globalization;

namespace SolarEdge.Formats;

/// <summary>Lengths of time as users write them: whole numbers with a unit, such as 10s, 15m, 36h, 2d or 1h30m.</summary>
public static class Duration
{
    private const string Units = "dhms";
    private const int MaxDigits = 6;
    private static readonly long[] UnitSeconds = [86400, 3600, 60, 1];

    public static bool TryParse(ReadOnlySpan<char> text, out TimeSpan duration)
    {
        duration = TimeSpan.Zero;
        int previousUnit = -1;
        do
        {
            int digits = text.IndexOfAnyExceptInRange('0', '9');
            int unit = digits is > 0 and <= MaxDigits ? Units.IndexOf(text[digits]) : -1;
            if (unit <= previousUnit)
                return false;
            duration += TimeSpan.FromSeconds(int.Parse(text[..digits], CultureInfo.InvariantCulture) * UnitSeconds[unit]);
            previousUnit = unit;
            text = text[(digits + 1)..];
        }
        while (!text.IsEmpty);
        return true;
    }

    /// <summary>In hours, minutes and whole seconds, leaving out those that are zero.</summary>
    public static string Format(TimeSpan duration)
    {
        string text = Part((long)duration.TotalHours, 'h') + Part(duration.Minutes, 'm') + Part(duration.Seconds, 's');
        return text.Length > 0 ? text : "0m";

        static string Part(long count, char unit) => count > 0 ? $"{count}{unit}" : "";
    }

    /// <summary>Rounded down to one unit, for a sentence.</summary>
    internal static string InWords(TimeSpan length) => length.TotalSeconds switch
    {
        < 120 => $"{Math.Max((long)length.TotalSeconds, 0)} s",
        < 2 * 3600 => $"{(long)length.TotalMinutes} minutes",
        < 48 * 3600 => $"{(long)length.TotalHours} hours",
        _ => $"{(long)length.TotalDays} days",
    };
}
