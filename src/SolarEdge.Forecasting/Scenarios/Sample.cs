namespace SolarEdge.Forecasting.Scenarios;

/// <summary>Statistics of one number from each scenario.</summary>
internal static class Sample
{
    /// <summary>The i-th of N sorted values stands at the level (i - ½)/N, as the scenarios were drawn.</summary>
    public static double Quantile(ReadOnlySpan<double> sorted, double level)
    {
        double rank = Math.Clamp((level * sorted.Length) - 0.5, 0, sorted.Length - 1);
        int below = (int)rank;
        return sorted[below] + ((sorted[Math.Min(below + 1, sorted.Length - 1)] - sorted[below]) * (rank - below));
    }
}
