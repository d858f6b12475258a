namespace SolarEdge.Forecasting.Plants;

/// <summary>Statistics that a few wild values do not move.</summary>
internal static class Robust
{
    /// <summary>NaN if there is no value.</summary>
    public static double Median(IEnumerable<double> values)
    {
        double[] sorted = [.. values];
        Array.Sort(sorted);
        return sorted.Length == 0 ? double.NaN : (sorted[(sorted.Length - 1) / 2] + sorted[sorted.Length / 2]) / 2;
    }
}
