using System.Globalization;
using SolarEdge.Forecasting.Dispatch;

namespace SolarEdge.Configuration;

/// <summary>The keys that say when a [[load.period]] or [[tariff.period]] holds.</summary>
internal static class PeriodKeys
{
    private static readonly string[] Days = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];
    private static readonly string[] Months =
        ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];

    /// <summary>The period, without its value.</summary>
    public static TimetablePeriod Read(Section table) => new(
        TimeOfDay(table, "from"), TimeOfDay(table, "to"), 0,
        Selection(table, "days", Days, "\"mon-fri\" or \"sat,sun\""),
        Selection(table, "months", Months, "\"nov-mar\" or \"jun,dec\""));

    private static TimeSpan TimeOfDay(Section table, string key)
    {
        const string Expected = "a local time from \"00:00\" to \"24:00\"";
        if (table.Text(key, Expected) is not { } text || text == "24:00")
            return TimeSpan.Zero;
        if (!TimeSpan.TryParseExact(text, @"h\:mm", CultureInfo.InvariantCulture, out var time))
            table.Refuse(key, $"Give {Expected}.");
        return time;
    }

    /// <summary>One bit for each name. A range may run over the end of the week or year.</summary>
    private static int Selection(Section table, string key, string[] names, string examples)
    {
        if (table.Text(key, $"names and ranges such as {examples}") is not { } text)
            return ~0;
        int bits = 0;
        foreach (string range in text.ToLowerInvariant().Split(','))
        {
            int[] ends = [.. range.Split('-', StringSplitOptions.TrimEntries).Select(name => Array.IndexOf(names, name))];
            if (ends.Length > 2 || ends.Contains(-1))
            {
                table.Refuse(key, $"Give names and ranges such as {examples}, from: {string.Join(", ", names)}.");
                return ~0;
            }
            for (int i = ends[0]; i != ends[^1]; i = (i + 1) % names.Length)
                bits |= 1 << i;
            bits |= 1 << ends[^1];
        }
        return bits;
    }
}
