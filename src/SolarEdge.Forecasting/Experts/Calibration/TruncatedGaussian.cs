using MathNet.Numerics;
using SolarEdge.Forecasting.Distributions;
using SolarEdge.Forecasting.Inputs;

namespace SolarEdge.Forecasting.Experts.Calibration;

/// <summary>
/// A Gaussian truncated at zero, whose variance is linear in the ensemble's. Perturbed members are exchangeable, so only
/// the control has a coefficient of its own. The CRPS is the closed form of Thorarinsdottir and Gneiting (2010).
/// </summary>
internal sealed class TruncatedGaussian : IDistributionFamily
{
    private const double MinVariance = 1e-5;

    /// <summary>In scales. Further below zero, the mass that is left would soon underflow.</summary>
    private const double LowestLocation = -12;

    public void SetShape(double shape)
    {
    }

    public EnsembleSummary Summarise(WeatherOutlook weather) =>
        new(weather.Mean, weather.Control - weather.Mean, weather.Variance);

    public (double Scale, double ByConstant, double ByFactor) Scale(double constant, double factor, double spread)
    {
        double scale = Math.Sqrt(MinVariance + (constant * constant) + (factor * factor * spread));
        return (scale, constant / scale, factor * spread / scale);
    }

    public CrpsSlopes Score(double location, double scale, double outcome)
    {
        double t = Math.Max(location / scale, LowestLocation), z = (outcome / scale) - t;
        double kept = Cdf(t), exceedance = Cdf(-z) / kept, hazard = Pdf(t) / kept;
        double excess = (Pdf(z) / kept) - (z * exceedance);
        double pairs = Cdf(Constants.Sqrt2 * t) / (Constants.SqrtPi * kept * kept);
        double standard = z + (2 * excess) - pairs;
        double byZ = 1 - (2 * exceedance), byT = 2 * hazard * (pairs - excess - hazard);
        double byLocation = t > LowestLocation ? byT - byZ : 0;
        return new(scale * standard, byLocation, standard - ((z + t) * byZ) - (t * byLocation));
    }

    public void Quantiles(double location, double scale, Span<float> quantiles)
    {
        double t = Math.Max(location / scale, LowestLocation), kept = Cdf(t);
        for (int i = 0; i < Levels.Count; i++)
            quantiles[i] = (float)(scale * (t + (Constants.Sqrt2 * SpecialFunctions.ErfcInv(2 * (1 - Levels.All[i]) * kept))));
    }

    private static double Cdf(double z) => SpecialFunctions.Erfc(-z / Constants.Sqrt2) / 2;

    private static double Pdf(double z) => Math.Exp(-z * z / 2) / Constants.Sqrt2Pi;
}
