using SolarEdge.Forecasting.Verification;
using Spectre.Console;
using static SolarEdge.Views.Terminal.Presentation;
using static SolarEdge.Views.Terminal.VerificationText;

namespace SolarEdge.Views.Terminal;

/// <summary>What `verify --details` adds to a forecast's scores.</summary>
internal sealed class DetailTables(IAnsiConsole console, VerificationText text)
{
    /// <summary>More quantiles than this are shown at even distances.</summary>
    private const int MaxRows = 20;

    public void WriteGroups(string title, GroupScores[] groups)
    {
        var table = TableOf(title, "Bias", "MAE", "RMSE", "Correlation", "KSI", "Ramp MAE", "MAE skill");
        foreach (var (name, scores) in groups)
        {
            table.AddRow(
                name, Percent(scores.RelativeBias), Percent(scores.RelativeMae), Percent(scores.RelativeRmse),
                Number(scores.Correlation, "0.000"), text.Value(scores.Ksi), Rate(scores.Ramps?.Mae),
                Percent(scores.Skill?.Mae.Skill.Value ?? double.NaN));
        }
        Write("Errors over the measured mean. KSI is the distance between the distributions. Ramps are per minute.", table);
        if (groups[0].Scores.Probabilistic is null)
            return;

        var parts = TableOf(title, "CRPS", "Reliability", "Resolution", "Uncertainty", "Pinball", "Brier");
        var moments = TableOf(title, "CRPS", "MAE", "Variance gain", "Shape gain", "Spread", "RMSE");
        foreach (var (name, scores) in groups)
        {
            if (scores.Probabilistic is not { Decomposition: var split, McCrps: var gains } all)
                continue;
            double[] terms = [all.Crps.Value, split.Reliability, split.Resolution, split.Uncertainty, all.Pinball];
            parts.AddRow([name, .. terms.Select(text.Value), Number(all.Brier, "0.000")]);
            terms = [all.Crps.Value, gains.MeanOnly, gains.VarianceGain, gains.ShapeGain, all.Spread, scores.Rmse.Value];
            moments.AddRow([name, .. terms.Select(text.Value)]);
        }
        Write("CRPS = reliability - resolution + uncertainty. Low reliability and high resolution are good.", parts);
        Write("MC-CRPS: CRPS = MAE - variance gain - shape gain. The spread should equal the RMSE.", moments);
    }

    public void Write(Scores scores)
    {
        if (scores.Ramps is { } ramps)
        {
            Write($"The size of {Count(ramps.Count)} ramps between steps, per minute.", TableOf("Ramps", "Mean", "P95")
                .AddRow("Measured", Rate(ramps.ObservedMean), Rate(ramps.ObservedP95))
                .AddRow("Forecast", Rate(ramps.ForecastMean), Rate(ramps.ForecastP95)));
        }
        if (scores.Probabilistic is not { } quantiles)
            return;
        WriteRanks(quantiles.ByLevel);

        var intervals = TableOf("Interval", "Should hold", "Held", "Mean width");
        int stride = Stride(quantiles.ByLevel.Count);
        foreach (var interval in quantiles.Intervals.Where((_, i) => (i + 1) % stride == 0))
        {
            intervals.AddRow(
                Band(interval), Percent(interval.HighLevel - interval.LowLevel), Percent(interval.Coverage),
                text.Value(interval.Width));
        }
        if (intervals.Rows.Count > 0)
            Write("Coverage and sharpness.", intervals);

        var spread = TableOf("Spread", "RMSE", "Rows");
        spread.Columns[0].RightAligned();
        foreach (var bin in quantiles.SpreadAgainstError)
            spread.AddRow(text.Value(bin.Spread), text.Value(bin.Rmse), Count(bin.Rows));
        Write("Spread against error: the two agree if the forecast knows when it is unsure.", spread);
    }

    private static int Stride(int levels) => (levels + MaxRows) / MaxRows;

    private static string Rate(double? value) =>
        Number(value ?? double.NaN, value switch { < 1 => "0.000", < 100 => "0.00", _ => "0" });

    private void WriteRanks(IReadOnlyList<LevelScores> levels)
    {
        const int EvenBar = 10, LongestBar = 30;
        var table = TableOf("Quantile", "Measured below", "Pinball", "Ratio").AddColumn("Rank histogram");
        var previous = new LevelScores(0, 0, double.NaN);
        foreach (var level in levels.Where((_, i) => (i + 1) % Stride(levels.Count) == 0).Append(new(1, 1, double.NaN)))
        {
            double ratio = (level.ObservedBelow - previous.ObservedBelow) / (level.Level - previous.Level);
            int length = (int)Math.Round(Math.Clamp(ratio * EvenBar, 0, LongestBar + 1));
            string[] cells = level.Level < 1
                ? [LevelName(level.Level), Percent(level.ObservedBelow), text.Value(level.Pinball)]
                : ["above", "", ""];
            string bar = length > LongestBar ? new string('█', LongestBar) + "»" : new('█', length);
            table.AddRow([.. cells, Number(ratio, "0.00"), bar]);
            previous = level;
        }
        Write("Calibration. The ratio is of measurements between a quantile and the one before, to those expected.", table);
    }

    private void Write(string caption, Table table)
    {
        console.WriteLine("\n" + caption);
        console.Write(table);
    }
}
