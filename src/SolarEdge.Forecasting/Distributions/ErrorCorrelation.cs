namespace SolarEdge.Forecasting.Distributions;

/// <summary>
/// How forecast errors hang together in time. Their normal scores (Pinson et al. 2009) are a sum of first-order
/// autoregressions, each for one scale of weather, from single clouds to the model's bias over a week. The scales of
/// cloud run at another pace each day, since a day is calm or broken as a whole.
/// </summary>
/// <param name="shares">Of the variance, one for each of <see cref="TimeScalesHours"/>. They sum to one.</param>
internal sealed class ErrorCorrelation(double[] shares)
{
    /// <summary>Two steps further apart lie on different days, with different paces.</summary>
    public const double LongestDayHours = 16;

    private const int CloudScales = 3;

    /// <summary>What a new site starts from, for steps that a weather product covers.</summary>
    public static ErrorCorrelation Typical { get; } = new([0.1, 0.4, 0.25, 0.2, 0.05]);

    /// <summary>Without a product, more of the error is the day's weather as a whole.</summary>
    public static ErrorCorrelation TypicalWithoutWeather { get; } = new([0.05, 0.15, 0.1, 0.6, 0.1]);

    public static ReadOnlySpan<double> TimeScalesHours => [0.03, 0.4, 2, 8, 120];

    /// <summary>
    /// Equally likely, log-normal and one on average. Between a calm and a broken day, the changes of two plants' normal
    /// scores from one quarter-hour to the next differed about sevenfold (P10 to P90), and they grow as the pace's root.
    /// </summary>
    public static ReadOnlySpan<double> Paces => [0.03, 0.09, 0.18, 0.31, 0.52, 0.92, 1.68, 4.27];

    public IReadOnlyList<double> Shares => shares;

    /// <summary>The correlation between the errors of two steps, over all kinds of day.</summary>
    public double At(TimeSpan lag) => Shares.Select((share, scale) => share * MeanDecay(scale, Math.Abs(lag.TotalHours))).Sum();

    /// <summary>What one scale keeps of itself over some hours.</summary>
    public static double Decay(int scale, double hours, double pace) =>
        Math.Exp(-hours * (scale < CloudScales ? pace : 1) / TimeScalesHours[scale]);

    public static double MeanDecay(int scale, double hours)
    {
        double sum = 0;
        foreach (double pace in Paces)
            sum += Decay(scale, hours, hours < LongestDayHours ? pace : 1);
        return sum / Paces.Length;
    }
}
