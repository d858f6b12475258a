using SolarEdge.Forecasting.Verification;
using SolarEdge.Views.Reports.Charts;
using SolarEdge.Views.Terminal;

namespace SolarEdge.Views.Reports;

/// <summary>The reliability diagram, the rank histogram, and the two ways of taking the CRPS apart.</summary>
internal sealed class CalibrationCharts(Page page, VerificationText text, string unit)
{
    public void Write(List<Shown> shown)
    {
        page.Heading("Can the probabilities be trusted?");
        var fans = shown.FindAll(forecast => forecast.Scores.Probabilistic is not null);
        if (fans.Count == 0)
        {
            page.Paragraph("There are no quantiles, so there is no reliability diagram, rank histogram or CRPS.");
            return;
        }
        Reliability(fans);
        var shares = Axis.Linear("Share of measurements, %", 0, 100 * fans.Max(forecast =>
            Math.Max(Of(forecast).RankHistogram.Max(), ExpectedShares(forecast.Report.Levels).Max())));
        foreach (var forecast in fans)
        {
            page.Figure(Title("Rank histogram", forecast), Ranks(forecast, shares), "The bars should follow the dashed line: "
                + "high ends mean too narrow a range, a hump too wide a one, and a slope a bias.");
        }

        page.Heading("What makes up the CRPS");
        page.Note("The CRPS is the error of the whole distribution. For a single value it is the mean absolute error.");
        var errors = Axis.Linear($"Score, {unit}", 0, 1.1 * fans.Select(Of).Max(scores => Math.Max(
            Math.Max(scores.Decomposition.Uncertainty, scores.Crps.Value),
            scores.McCrps.MeanOnly - Math.Min(scores.McCrps.VarianceGain, 0))));
        foreach (var forecast in fans)
        {
            var (reliability, resolution, uncertainty) = Of(forecast).Decomposition;
            page.Figure(Title("CRPS decomposition", forecast),
                Waterfall(
                    errors, ["Uncertainty", "Resolution", "Reliability"], [uncertainty, -resolution, reliability], forecast),
                "From the uncertainty of the measurements themselves, telling one situation from another takes the "
                + "resolution off, and wrong probabilities add the reliability term.");
        }
        foreach (var forecast in fans)
        {
            var (mean, variance, shape) = Of(forecast).McCrps;
            page.Figure(Title("MC-CRPS", forecast),
                Waterfall(errors, ["Mean alone", "Variance", "Shape"], [mean, -variance, -shape], forecast),
                "From the error of the mean alone, the bars show what is gained by knowing the spread, and then the shape, "
                + "of the distribution.");
        }

        string Title(string chart, Shown forecast) => shown.Count == 1 ? chart : $"{chart}: {forecast.Name}";
    }

    private static ProbabilisticScores Of(Shown forecast) => forecast.Scores.Probabilistic!;

    /// <summary>They are equal only at even levels.</summary>
    private static double[] ExpectedShares(IReadOnlyList<double> levels) =>
        [.. levels.Select((level, i) => level - (i == 0 ? 0 : levels[i - 1])), 1 - levels[^1]];

    private void Reliability(List<Shown> fans)
    {
        var plot = new Plot(Axis.Linear("Level of the quantile, %", 0, 100), Axis.Linear("Measurements below it, %", 0, 100));
        foreach (var forecast in fans)
        {
            var levels = Of(forecast).ByLevel;
            plot.Series(forecast.Colour, forecast.Name,
                [.. levels.Select(level => 100 * level.Level)], [.. levels.Select(level => 100 * level.ObservedBelow)]);
        }
        plot.Line("dash soft", "Perfect", [0, 100], [0, 100]);
        page.Figure("Reliability diagram", plot,
            "The points should lie on the diagonal: above it the quantiles are too high, and below it too low.");
    }

    private static Plot Ranks(Shown forecast, Axis shares)
    {
        double[] expected = ExpectedShares(forecast.Report.Levels);
        List<string> names = [];
        while (names.Count < expected.Length)
            names.Add(Presentation.Count(names.Count));
        var plot = new Plot(Axis.Named("Quantiles below the measurement", names, most: 12), shares);
        List<double> edges = [], heights = [];
        for (int rank = 0; rank < expected.Length; rank++)
        {
            plot.Bar(forecast.Colour, rank - 0.43, rank + 0.43, 0, 100 * Of(forecast).RankHistogram[rank]);
            edges.AddRange([rank - 0.5, rank + 0.5]);
            heights.AddRange([100 * expected[rank], 100 * expected[rank]]);
        }
        plot.Key($"fill {forecast.Colour}", forecast.Name);
        plot.Line("dash ink", "Perfect", edges, heights);
        return plot;
    }

    /// <summary>Each term starts where the one before ended, and the last bar is what they come to.</summary>
    private Plot Waterfall(Axis errors, string[] names, double[] terms, Shown forecast)
    {
        var plot = new Plot(Axis.Named("", [.. names, "CRPS"]), errors);
        double level = 0, crps = Of(forecast).Crps.Value;
        for (int i = 0; i < terms.Length; level += terms[i++])
        {
            plot.Bar(i == 0 ? "soft" : terms[i] < 0 ? "c2" : "c4", i - 0.35, i + 0.35, level, level + terms[i],
                i == 0 ? text.Value(terms[i]) : text.Signed(terms[i]));
            plot.Line("dash soft", "", [i + 0.35, i + 0.65], [level + terms[i], level + terms[i]]);
        }
        plot.Bar("c0", terms.Length - 0.35, terms.Length + 0.35, 0, crps, text.Value(crps));
        return plot;
    }
}
