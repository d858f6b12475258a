namespace SolarEdge.Forecasting.Scenarios;

/// <summary>
/// How forecast errors hang together in time: the correlation of their normal scores (Pinson et al. 2009), as a sum of
/// exponentials. Each stands for one scale of weather, from single clouds to the model's bias over a week.
/// </summary>
public sealed class ErrorCorrelation
{
    /// <param name="shares">Of the variance, one for each of <see cref="TimeScalesHours"/>. The rest is uncorrelated.</param>
    internal ErrorCorrelation(double[] shares) => Shares = shares;

    /// <summary>What a new site starts from.</summary>
    public static ErrorCorrelation Typical { get; } = new([0.25, 0.45, 0.1, 0.1]);

    internal static ReadOnlySpan<double> TimeScalesHours => [0.75, 3, 12, 120];

    internal IReadOnlyList<double> Shares { get; }

    /// <summary>The correlation between the errors of two different steps.</summary>
    public double At(TimeSpan lag)
    {
        double correlation = 0;
        for (int scale = 0; scale < Shares.Count; scale++)
            correlation += Shares[scale] * Math.Exp(-Math.Abs(lag.TotalHours) / TimeScalesHours[scale]);
        return correlation;
    }
}
