using MathNet.Numerics.Statistics;

namespace SolarEdge.Forecasting.Distributions;

/// <summary>The probability levels at which experts answer. Output levels are interpolated between them.</summary>
internal static class Levels
{
    public const int Count = 23;
    public const int Median = Count / 2;

    public static ReadOnlySpan<float> All =>
    [
        0.01f, 0.025f, 0.05f, 0.1f, 0.15f, 0.2f, 0.25f, 0.3f, 0.35f, 0.4f, 0.45f, 0.5f,
        0.55f, 0.6f, 0.65f, 0.7f, 0.75f, 0.8f, 0.85f, 0.9f, 0.95f, 0.975f, 0.99f,
    ];

    /// <summary>The probability that each level stands for; they sum to one.</summary>
    public static ReadOnlySpan<float> Mass =>
    [
        0.0175f, 0.02f, 0.0375f, 0.05f, 0.05f, 0.05f, 0.05f, 0.05f, 0.05f, 0.05f, 0.05f, 0.05f,
        0.05f, 0.05f, 0.05f, 0.05f, 0.05f, 0.05f, 0.05f, 0.05f, 0.0375f, 0.02f, 0.0175f,
    ];

    public static float Mean(ReadOnlySpan<float> quantiles)
    {
        float mean = 0;
        for (int i = 0; i < Count; i++)
            mean += Mass[i] * quantiles[i];
        return mean;
    }

    /// <summary>The quantile at any level, continuing the outermost slopes beyond the outermost levels.</summary>
    public static float At(ReadOnlySpan<float> quantiles, float level) => Interpolate(All, quantiles, level);

    /// <summary>Linear interpolation in a table with rising <paramref name="xs"/>, extended linearly at both ends.</summary>
    public static float Interpolate(ReadOnlySpan<float> xs, ReadOnlySpan<float> ys, float x)
    {
        int i = 1;
        while (i < xs.Length - 1 && xs[i] < x)
            i++;
        return ys[i - 1] + ((ys[i] - ys[i - 1]) * (x - xs[i - 1]) / (xs[i] - xs[i - 1]));
    }

    /// <summary>Turns quantiles, in place, into those of a mixture in which another distribution has a share.</summary>
    public static void Mix(Span<float> quantiles, ReadOnlySpan<float> other, float otherShare)
    {
        Span<float> values = [.. quantiles, .. other], masses = [.. Mass, .. Mass];
        for (int i = 0; i < masses.Length; i++)
            masses[i] *= i < Count ? 1 - otherShare : otherShare;
        values.Sort(masses);
        int point = 0;
        float below = masses[0];
        for (int i = 0; i < Count; i++)
        {
            while (below < All[i] && point < values.Length - 1)
                below += masses[++point];
            quantiles[i] = values[point];
        }
    }

    /// <summary>Puts crossed quantiles in order (Chernozhukov et al. 2010), by insertion, as few ever cross.</summary>
    public static void Rearrange(Span<float> quantiles)
    {
        for (int i = 1; i < quantiles.Length; i++)
        {
            for (int j = i; j > 0 && quantiles[j] < quantiles[j - 1]; j--)
                (quantiles[j], quantiles[j - 1]) = (quantiles[j - 1], quantiles[j]);
        }
    }

    /// <summary>Quantiles of a sorted sample whose i-th of M values lies at level i/(M+1).</summary>
    public static void OfSorted(float[] sample, Span<float> quantiles)
    {
        for (int i = 0; i < Count; i++)
            quantiles[i] = SortedArrayStatistics.QuantileCustom(sample, All[i], QuantileDefinition.R6);
    }
}
