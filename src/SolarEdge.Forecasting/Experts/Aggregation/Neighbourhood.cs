using SolarEdge.Forecasting.Inputs;

namespace SolarEdge.Forecasting.Experts.Aggregation;

/// <summary>
/// The sources' mean index at the site and around it, in space and time. Each is the target's index if that sky stood over
/// the site during the step. A neighbour that is missing or dark takes the site's own value.
/// </summary>
internal readonly record struct Neighbourhood(float Own, float Edges, float Corners, float Before, float After)
{
    /// <summary>The index of a period with less than this share of the step's clear sky is mostly noise.</summary>
    private const double TwilightShare = 0.1;

    public Neighbourhood(float[] indices) : this(indices[0], indices[1], indices[2], indices[3], indices[4])
    {
    }

    public static float[] Of(Target target, WeatherOutlook weather, Period step)
    {
        var mean = new float[5];
        foreach (SourceOutlook source in weather.Sources)
        {
            WeatherRun run = source.Run;
            IndexSeries series = target.SeriesOf(run)!;
            long shift = Math.Max(Period.Hour, run.StepSeconds);

            // As in Target.Members, a provider's power refers to the learned clear sky, and a model's GHI to the modelled one.
            float IndexOver(Period period) =>
                series.Mean(period) / (source.IsProvidersPower ? target.ProvidersClearLevel(period) : 1);
            float own = IndexOver(step);
            float Shifted(long seconds) =>
                target.Modelled.Integral(step.Shifted(seconds)) > TwilightShare * target.Modelled.Integral(step)
                && IndexOver(step.Shifted(seconds)) is >= 0 and var index ? index : own;

            (float edges, float corners) = series == run.Ghi && run.Cells is { } cells ? Rings(cells, step, own) : (own, own);
            float[] indices = [own, edges, corners, Shifted(-shift), Shifted(shift)];
            if (series == run.Ghi)
                target.FromGhiIndices(step, indices, run);
            for (int i = 0; i < mean.Length; i++)
                mean[i] += indices[i] / weather.Sources.Count;
        }
        return mean;
    }

    /// <summary>The means of the cells that share an edge or a corner with the middle of the grid.</summary>
    private static (float Edges, float Corners) Rings(CellIndices cells, Period step, float own)
    {
        var indices = new float[cells.Series.MemberCount];
        if (!cells.Series.TryMembers(step, indices))
            return (own, own);
        // By the number of directions in which a cell lies off the middle, which in an even grid is two cells wide.
        Span<float> sums = stackalloc float[3], counts = stackalloc float[3];
        for (int cell = 0; cell < indices.Length; cell++)
        {
            int north = Math.Abs((2 * (cell / cells.Columns)) + 1 - cells.Rows) / 2;
            int east = Math.Abs((2 * (cell % cells.Columns)) + 1 - cells.Columns) / 2;
            if (north > 1 || east > 1)
                continue;
            sums[north + east] += indices[cell];
            counts[north + east]++;
        }
        return (counts[1] > 0 ? sums[1] / counts[1] : own, counts[2] > 0 ? sums[2] / counts[2] : own);
    }
}
