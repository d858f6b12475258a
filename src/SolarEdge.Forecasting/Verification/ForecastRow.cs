namespace SolarEdge.Forecasting.Verification;

/// <summary>One step of one forecast. Its array of quantiles may be reused for the next row.</summary>
/// <param name="Mean">NaN if it is missing.</param>
/// <param name="Levels">Rising, between 0 and 1; empty if there is only a mean.</param>
/// <param name="Quantiles">One for each level, in order.</param>
public readonly record struct ForecastRow(DateTimeOffset Issued, Interval Step, double Mean, double[] Levels, double[] Quantiles)
{
    /// <summary>Providers also write -999 or -9999 for no value, and one such row would swamp a year's scores.</summary>
    internal bool IsMissing => !(Mean > -990);

    /// <summary>Each quantile's probability: as the distance between its neighbouring levels, so equal at i/(N+1).</summary>
    public static double[] WeightsOf(double[] levels)
    {
        double[] padded = [0, .. levels, 1], widths = [.. levels.Select((_, i) => padded[i + 2] - padded[i])];
        double total = widths.Sum();
        return [.. widths.Select(width => width / total)];
    }
}
