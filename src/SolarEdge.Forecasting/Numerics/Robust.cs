using MathNet.Numerics.Statistics;

namespace SolarEdge.Forecasting.Numerics;

/// <summary>Statistics that a few wild values do not move.</summary>
internal static class Robust
{
    /// <summary>NaN if there is no value.</summary>
    public static double Median(IEnumerable<double> values) => SortedArrayStatistics.Median([.. values.Order()]);

    /// <summary>The i-th of N sorted values stands at the level (i - ½)/N, as scenarios are drawn.</summary>
    public static double Quantile(double[] sorted, double level) =>
        SortedArrayStatistics.QuantileCustom(sorted, level, QuantileDefinition.R5);
}
