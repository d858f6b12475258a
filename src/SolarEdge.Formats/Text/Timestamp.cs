using System.Globalization;

namespace SolarEdge.Formats;

/// <summary>Instants in ISO 8601. They are written in UTC, and read only when they state their offset from it.</summary>
public static class Timestamp
{
    public const string Rule = "a time with its zone, such as 2020-06-01T12:00:00Z, in the years 1970 to 2199";

    private static readonly string[] Spellings =
    [
        "yyyy-MM-dd'T'HH:mm:ss.FFFFFFF'Z'", "yyyy-MM-dd'T'HH:mm:ss.FFFFFFFzzz", "yyyy-MM-dd'T'HH:mm'Z'", "yyyy-MM-dd'T'HH:mmzzz",
        "yyyy-MM-dd HH:mm:ss.FFFFFFF'Z'", "yyyy-MM-dd HH:mm:ss.FFFFFFFzzz", "yyyy-MM-dd HH:mm'Z'", "yyyy-MM-dd HH:mmzzz",
    ];

    /// <summary>To the second, as in 2020-06-01T12:00:00Z.</summary>
    public static string Format(DateTimeOffset time) => time.UtcDateTime.ToString("s", CultureInfo.InvariantCulture) + "Z";

    public static bool TryParse(ReadOnlySpan<char> text, out DateTimeOffset time)
    {
        if (!TryParseUsual(text, out time) && !DateTimeOffset.TryParseExact(
                text, Spellings, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out time))
            return false;
        time = time.ToUniversalTime();
        return time.Year is >= 1970 and < 2200;
    }

    /// <summary>The usual spelling alone. Years of measurements hold millions, and the general parser is slow.</summary>
    private static bool TryParseUsual(ReadOnlySpan<char> text, out DateTimeOffset time)
    {
        time = default;
        if (text is not [_, _, _, _, '-', _, _, '-', _, _, 'T', _, _, ':', _, _, ':', _, _, 'Z'])
            return false;
        int year = Digits(text[..4]), month = Digits(text[5..7]), day = Digits(text[8..10]);
        int hour = Digits(text[11..13]), minute = Digits(text[14..16]), second = Digits(text[17..19]);
        if (year < 1 || month is < 1 or > 12 || day < 1 || day > DateTime.DaysInMonth(year, month)
            || hour is < 0 or > 23 || minute is < 0 or > 59 || second is < 0 or > 59)
            return false;
        time = new DateTimeOffset(year, month, day, hour, minute, second, TimeSpan.Zero);
        return true;
    }

    private static int Digits(ReadOnlySpan<char> text)
    {
        int value = 0;
        foreach (char digit in text)
        {
            if (!char.IsAsciiDigit(digit))
                return -1;
            value = value * 10 + (digit - '0');
        }
        return value;
    }
}
