using SolarEdge.Forecasting.Verification;
using static SolarEdge.Views.Terminal.Presentation;

namespace SolarEdge.Views.Terminal;

/// <summary>The words and numbers of a verification, which its view and its report share.</summary>
/// <param name="typical">A typical value of the variable, which sets how many decimals all its scores get.</param>
internal sealed class VerificationText(double typical)
{
    private readonly string _format = typical switch { < 5 => "0.000", < 50 => "0.00", < 1000 => "0.0", _ => "0" };

    public string Value(double value) => Number(value, _format);

    public string Signed(double value) => Number(value, $"+{_format};-{_format};{_format}");

    /// <summary>The interval nearest to P10-P90.</summary>
    public static IntervalScores? MainBand(Scores scores) =>
        scores.Probabilistic?.Intervals.MinBy(interval => Math.Abs(interval.LowLevel - 0.1));

    /// <summary>The CRPS only where both have quantiles, since a single value is too easy to beat by it.</summary>
    public static bool ComparesQuantiles(Scores scores) =>
        scores.Skill is { Crps: { } crps } skill && crps.Reference != skill.Mae.Reference;

    public static string Range(Estimate estimate, Func<double, string> format) =>
        double.IsNaN(estimate.Low) ? "-" : $"{format(estimate.Low)} to {format(estimate.High)}";

    public static string Band(IntervalScores interval) => $"{LevelName(interval.LowLevel)}-{LevelName(interval.HighLevel)}";

    public static string Lead(LeadScores lead) =>
        (lead.OverMinutes == 0 ? "up" : Minutes(lead.OverMinutes)) + $" to {Minutes(lead.UpToMinutes)}";

    public static string LeftOut(RowCounts rows)
    {
        (long Count, string Reason)[] reasons =
        [
            (rows.NotSelected, "outside the chosen times and leads or begun when issued"), (rows.Night, "at night"),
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

    private static string Minutes(int minutes) => Duration.Format(TimeSpan.FromMinutes(minutes));
}
