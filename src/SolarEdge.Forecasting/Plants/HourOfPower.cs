namespace SolarEdge.Forecasting.Plants;

/// <summary>
/// An hour of high sun, as evidence of how much of the plant works. Powers are those of the whole plant's share 1.
/// </summary>
/// <param name="PowerKw">Measured, over the share of the plant that is known to work.</param>
/// <param name="ClearKw">Under the learned clear sky.</param>
/// <param name="SunlitKw">By the pyranometer or the satellite; NaN without either.</param>
/// <param name="LogError">The usual relative error of <paramref name="SunlitKw"/>.</param>
/// <param name="ForecastIndex">The weather products' clear-sky index; NaN without one.</param>
/// <param name="IsSmooth">
/// Power has run as smoothly over three hours as it does under a clear sky; null if that is unknown.
/// </param>
/// <param name="IsLowerBound">It was held back or clipped.</param>
internal readonly record struct HourOfPower(
    Period Period, float PowerKw, float ClearKw, float SunlitKw, float LogError, float ForecastIndex, bool? IsSmooth,
    bool IsLowerBound)
{
    /// <summary>The hours of one day err together, so each counts for only this much of an independent one.</summary>
    private const double SunlitWeight = 0.55, SkyWeight = 0.22;

    public bool IsSunlit => SunlitKw > 0;

    /// <summary>The log of how likely this power is from a plant of some capacity, up to a constant.</summary>
    public double LogLikelihood(double capacity)
    {
        double ratio = PowerKw / (capacity * (IsSunlit ? SunlitKw : ClearKw));
        if (!IsSunlit)
            return SkyLogLikelihood(IsLowerBound ? Math.Max(ratio, 1) : ratio);
        double error = Math.Log(IsLowerBound ? Math.Max(ratio, 1) : ratio);
        return SunlitWeight * Math.Log((0.9 * Bell(error, LogError)) + (0.1 * Bell(error, 4 * LogError)) + 0.01);
    }

    /// <summary>
    /// The log of how likely a clear-sky index is, given the products and the smoothness. It is a mixture of clear sky, haze
    /// and cloud, whose shapes are round figures for any climate: nothing much outshines a clear sky, but any day can be dull.
    /// </summary>
    public double SkyLogLikelihood(double index)
    {
        double log = Math.Log(index), forecast = float.IsNaN(ForecastIndex) ? 0.75 : ForecastIndex;
        double clearShare = 0.1 + (0.55 * Math.Clamp((forecast - 0.5) / 0.45, 0, 1));
        double usualCloud = Math.Log(Math.Clamp(0.75 * forecast, 0.15, 0.65));
        double ceiling = 1 / (1 + Math.Exp((log - 0.15) / 0.05));
        (double ifClear, double ifCloud) = IsSmooth switch { true => (0.75, 0.1), false => (0.25, 0.9), null => (1.0, 1.0) };
        double clear = (0.75 * Bell(log, 0.08)) + (0.25 * ceiling * Bell(log + 0.2, 0.2));
        double cloud = ceiling * ((0.8 * Bell(log - usualCloud, 0.55)) + (0.2 * Bell(log - usualCloud + 0.8, 1)));
        // Without a forecast, nothing tells a dull week from a weak plant but smoothness.
        return (float.IsNaN(ForecastIndex) ? 0.4
            : 1) * SkyWeight * Math.Log((clearShare * ifClear * clear) + ((1 - clearShare) * ifCloud * cloud) + 0.0003);
    }

    private static double Bell(double value, double deviation) =>
        Math.Exp(-0.5 * value * value / (deviation * deviation)) / (deviation * Math.Sqrt(Math.Tau));
}
