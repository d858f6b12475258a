namespace SolarEdge.Forecasting.Distributions;

/// <summary>Weighted samples of a clear-sky index, in 256 bins that are finest around a clear sky.</summary>
internal static class IndexHistogram
{
    public const int Bins = 256;

    /// <summary>No index is learned or forecast above this.</summary>
    public const float MaxIndex = 4;

    private static readonly float[] Edges =
        [.. Enumerable.Range(0, Bins + 1).Select(bin => Levels.Interpolate(KnotBins, KnotIndices, bin))];

    private static ReadOnlySpan<float> KnotIndices => [0, 0.01f, 0.8f, 1.2f, 2, MaxIndex];

    private static ReadOnlySpan<float> KnotBins => [0, 4, 88, 208, 244, Bins];

    public static byte BinOf(float index) => (byte)Math.Clamp(Levels.Interpolate(KnotIndices, KnotBins, index), 0, Bins - 1);

    public static float Centre(int bin) => (Edges[bin] + Edges[bin + 1]) / 2;

    public static float Width(int bin) => Edges[bin + 1] - Edges[bin];

    /// <summary>The quantiles at <see cref="Levels"/>. The weights must not all be zero.</summary>
    public static void Quantiles(ReadOnlySpan<float> weights, Span<float> quantiles)
    {
        float total = 0;
        foreach (float weight in weights)
            total += weight;
        float below = 0;
        int bin = 0;
        for (int i = 0; i < Levels.Count; i++)
        {
            float wanted = Levels.All[i] * total;
            while (below + weights[bin] < wanted)
                below += weights[bin++];
            quantiles[i] = Edges[bin] + (Width(bin) * (wanted - below) / weights[bin]);
        }
    }
}
