using SolarEdge.Forecasting.Distributions;

namespace SolarEdge.Forecasting.Model;

/// <param name="Mean">By step.</param>
/// <param name="Quantiles">By level, then step. Finite, ordered and not negative.</param>
public sealed record ForecastSeries(float[] Mean, float[][] Quantiles)
{
    /// <summary>Daytime steps at which the chosen method abstained and climatology stood in.</summary>
    public int Abstentions { get; init; }

    /// <summary>By step. Null at night, and in a forecast that was read from a message.</summary>
    internal StepDetail?[]? Details { get; init; }

    /// <summary>By step, the quantile at any level. Beyond the outermost of the forecast's levels, it is theirs.</summary>
    public float[] At(IReadOnlyList<double> levels, double level) =>
        [.. Enumerable.Range(0, Mean.Length).Select(step => At(levels, level, step))];

    /// <summary>Fills N places with one step's quantiles at the levels (i - ½)/N.</summary>
    internal void EvenQuantiles(IReadOnlyList<double> levels, int step, Span<float> values)
    {
        for (int i = 0; i < values.Length; i++)
        {
            float level = (i + 0.5f) / values.Length;
            values[i] = Details?[step]?.Quantiles is { } all
                ? Math.Clamp(Levels.At(all, level), all[0], all[^1])
                : At(levels, level, step);
        }
    }

    private float At(IReadOnlyList<double> levels, double level, int step)
    {
        int above = 0;
        while (above < levels.Count - 1 && levels[above] < level)
            above++;
        if (above == 0 || level >= levels[above])
            return Quantiles[above][step];
        double share = (level - levels[above - 1]) / (levels[above] - levels[above - 1]);
        return (float)(Quantiles[above - 1][step] + (share * (Quantiles[above][step] - Quantiles[above - 1][step])));
    }
}
