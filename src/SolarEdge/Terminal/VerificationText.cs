using System.Globalization;
using SolarEdge.Forecasting.Verification;
using SolarEdge.Formats;
using Spectre.Console;

namespace SolarEdge.Terminal;

/// <summary>The words and numbers of a verification. A score that is not defined is a dash.</summary>
/// <param name="typical">A typical value of the variable, which sets how many decimals all its scores get.</param>
internal sealed class VerificationText(double typical)
{
    private readonly string _format = typical switch { < 5 => "0.000", < 50 => "0.00", < 1000 => "0.0", _ => "0" };

    public string Value(double value) => Number(value, _format);

    public string Signed(double value) => Number(value, $"+{_format};-{_format};{_format}");

    public static string Number(double value, string format) =>
        double.IsFinite(value) ? value.ToString(format, CultureInfo.InvariantCulture) : "-";

    public static string Count(long count) => Number(count, "#,0");

    public static string Percent(double share) => Number(share, "0.0 %;-0.0 %;0.0 %");

    public static string WholePercent(double share) => Number(share, "0 %;-0 %;0 %");

    public static string Range(Estimate estimate, Func<double, string> format) =>
        double.IsNaN(estimate.Low) ? "-" : $"{format(estimate.Low)} to {format(estimate.High)}";

    public static string LevelName(double level) => "P" + Number(100 * level, "0.#");

    public static string Band(IntervalScores interval) => $"{LevelName(interval.LowLevel)}-{LevelName(interval.HighLevel)}";

    public static string Lead(LeadScores lead) =>
        (lead.OverMinutes == 0 ? "up" : Minutes(lead.OverMinutes)) + $" to {Minutes(lead.UpToMinutes)}";

    public static string Escape(string text) => Markup.Escape(UserText.Printable(text));

    public static string LeftOut(RowCounts rows)
    {
        (long Count, string Reason)[] reasons =
        [
            (rows.NotSelected, "outside the chosen times and leads"), (rows.Night, "at night"),
            (rows.Incomplete, "with a missing value"), (rows.Unmeasured, "with too few measurements"),
        ];
        var parts = reasons.Where(part => part.Count > 0).Select(part => $"{Count(part.Count)} {part.Reason}").ToList();
        return parts.Count > 0 ? $"Left out: {string.Join(", ", parts)}." : "";
    }

    /// <summary>What the Diebold-Mariano test says at the 5 % level.</summary>
    public static string Verdict(Comparison comparison)
    {
        string verdict = comparison.PValue >= 0.05 ? "no clear difference" : comparison.DieboldMariano < 0 ? "better" : "worse";
        return double.IsNaN(comparison.PValue) ? (comparison.Forecast == comparison.Reference ? "the same" : "too few days")
            : comparison.PValue < 0.001 ? $"{verdict} (p < 0.001)"
            : $"{verdict} (p = {Number(comparison.PValue, "0.000")})";
    }

    /// <summary>A table whose first column is of names, and the others of numbers.</summary>
    public static Table TableOf(params IEnumerable<string> titles)
    {
        var table = new Table().Border(TableBorder.Rounded);
        foreach (var (column, title) in titles.Index())
            table.AddColumn(column == 0 ? new TableColumn(title) : new TableColumn(title).RightAligned().NoWrap());
        return table;
    }

    private static string Minutes(int minutes) => Duration.Format(TimeSpan.FromMinutes(minutes));
}
