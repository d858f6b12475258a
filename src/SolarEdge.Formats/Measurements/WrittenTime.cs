using System.Globalization;
using System.Text.RegularExpressions;

namespace SolarEdge.Formats.Measurements;

/// <summary>A time as a file spells it, which may leave its zone and the order of its day and month open.</summary>
/// <param name="Orders">The orders in which the three numbers of the date could be meant.</param>
internal readonly partial record struct WrittenTime(int A, int B, int C, DateOrder[] Orders, TimeSpan? Clock, TimeSpan? Offset)
{
    private const RegexOptions Plain = RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture | RegexOptions.CultureInvariant;
    private const string ZonePattern = @"\s*(?<zone>Z|UTC|GMT|(UTC|GMT)?[+-][0-9]{1,2}(:?[0-9]{2})?)?$";

    private static readonly DateOrder[] YearFirst = [DateOrder.Ymd], DayFirst = [DateOrder.Dmy], MonthFirst = [DateOrder.Mdy];
    private static readonly DateOrder[] YearLast = [DateOrder.Dmy, DateOrder.Mdy], AnyOrder = Enum.GetValues<DateOrder>();

    /// <summary>Reads a date with or without a time of day, or a Unix time in seconds or milliseconds.</summary>
    public static WrittenTime? Parse(string text)
    {
        var match = Spelled().Match(text);
        if (!match.Success)
            match = Compact().Match(text);
        if (!match.Success)
            return Counted(text);

        var (a, b, c) = (match.Groups["a"], match.Groups["b"], match.Groups["c"]);
        if ((char.IsLetter(a.ValueSpan[0]) && NumberOf(a) == 0) || (char.IsLetter(b.ValueSpan[0]) && NumberOf(b) == 0))
            return null;
        var orders = char.IsLetter(a.ValueSpan[0]) ? MonthFirst
            : a.Length == 4 ? YearFirst
            // No country writes the month first with points.
            : char.IsLetter(b.ValueSpan[0]) || text[a.Index + a.Length] == '.' ? DayFirst
            : c.Length == 4 ? YearLast : AnyOrder;
        TimeSpan? clock = match.Groups["h"].Success ? ClockOf(match) : null;
        var offset = match.Groups["zone"].Success ? ParseOffset(match.Groups["zone"].Value) : null;
        return (clock is null && match.Groups["h"].Success) || (offset is null && match.Groups["zone"].Success)
            ? null
            : new(NumberOf(a), NumberOf(b), NumberOf(c), orders, clock, offset);
    }

    /// <summary>A spreadsheet's count of days since 1900. Any number could be one, so it is a last resort.</summary>
    public static WrittenTime? ParseSerial(string text) =>
        double.TryParse(text.Replace(',', '.'), NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out double days)
        && days is > 30_000 and < 70_000
            ? Of(new DateTime(1899, 12, 30).AddSeconds(Math.Round(days * 86400)), null)
            : null;

    /// <summary>Reads Z, UTC, +02:00, -0700 or UTC-7.</summary>
    public static TimeSpan? ParseOffset(string text)
    {
        var match = OffsetAlone().Match(text);
        if (!match.Success || text.Length == 0)
            return null;
        var size = new TimeSpan(NumberOf(match.Groups["h"]), NumberOf(match.Groups["m"]), 0);
        return size > TimeSpan.FromHours(14) ? null : text.Contains('-') ? -size : size;
    }

    /// <summary>What the clock on the wall showed; null if there is no such date in that order.</summary>
    public DateTime? In(DateOrder order)
    {
        var (year, month, day) = order switch { DateOrder.Ymd => (A, B, C), DateOrder.Dmy => (C, B, A), _ => (C, A, B) };
        year += year < 70 ? 2000 : year < 100 ? 1900 : 0;
        return year is >= 1970 and < 2200 && month is >= 1 and <= 12 && day >= 1 && day <= DateTime.DaysInMonth(year, month)
            ? new DateTime(year, month, day) + Clock.GetValueOrDefault()
            : null;
    }

    private static WrittenTime Of(DateTime time, TimeSpan? offset) =>
        new(time.Year, time.Month, time.Day, YearFirst, time.TimeOfDay, offset);

    private static WrittenTime? Counted(string text) =>
        text.Length is 10 or 13 && text[0] == '1' && long.TryParse(text, NumberStyles.None, null, out long count)
            ? Of(DateTime.UnixEpoch.AddTicks(count * (text.Length == 10 ? TimeSpan.TicksPerSecond : 10_000)), TimeSpan.Zero)
            : null;

    private static TimeSpan? ClockOf(Match match)
    {
        int hour = NumberOf(match.Groups["h"]), minute = NumberOf(match.Groups["m"]), second = NumberOf(match.Groups["s"]);
        if (match.Groups["half"] is { Success: true } half)
        {
            if (hour > 12)
                return null;
            hour = (hour % 12) + (half.Value is "p" or "P" ? 12 : 0);
        }
        int milliseconds = int.Parse(match.Groups["f"].Value.PadRight(3, '0').AsSpan(0, 3), CultureInfo.InvariantCulture);
        var clock = new TimeSpan(0, hour, minute, second, milliseconds);
        return minute < 60 && second < 60 && clock <= TimeSpan.FromDays(1) ? clock : null;
    }

    /// <summary>A number, or an English month's; 0 if it is neither.</summary>
    private static int NumberOf(Group part) => part.Length == 0 ? 0
        : char.IsAsciiDigit(part.ValueSpan[0]) ? int.Parse(part.ValueSpan, CultureInfo.InvariantCulture)
        : 1 + Array.FindIndex(
            DateTimeFormatInfo.InvariantInfo.MonthNames, name => name.StartsWith(part.Value, StringComparison.OrdinalIgnoreCase));

    [GeneratedRegex(
        @"^((mon|tue|wed|thu|fri|sat|sun)[a-z]*,?\s+)?"
        + @"(?<a>[0-9]{4}|[0-9]{1,2}|[a-z]{3,9})[-/. ]\s?(?<b>[0-9]{1,2}|[a-z]{3,9})[-/., ]\s?(?<c>[0-9]{4}|[0-9]{1,2})"
        + @"((T|_|,?\s+)(?<h>[0-9]{1,2})[:.](?<m>[0-9]{2})([:.](?<s>[0-9]{2})([.,](?<f>[0-9]+))?)?\s*((?<half>[ap])\.?m\.?)?"
        + ZonePattern + "|$)", Plain)]
    private static partial Regex Spelled();

    [GeneratedRegex(
        @"^(?<a>(19[7-9]|20[0-9])[0-9])(?<b>[01][0-9])(?<c>[0-3][0-9])"
        + @"([T :_]?(?<h>[0-9]{2})(:?(?<m>[0-9]{2})(:?(?<s>[0-9]{2}))?)?" + ZonePattern + "|$)", Plain)]
    private static partial Regex Compact();

    [GeneratedRegex(@"^(Z|(UTC|GMT)?([+-](?<h>[0-9]{1,2})(:?(?<m>[0-5][0-9]))?)?)$", Plain)]
    private static partial Regex OffsetAlone();
}
