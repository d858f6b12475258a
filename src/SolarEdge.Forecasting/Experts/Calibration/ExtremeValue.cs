using SolarEdge.Forecasting.Distributions;
using SolarEdge.Forecasting.Inputs;

namespace SolarEdge.Forecasting.Experts.Calibration;

/// <summary>
/// The generalised extreme value distribution, censored at zero (Scheuerer 2014). Its mean follows the members' mean and
/// the share of them that are zero, and its scale their Gini mean difference. The CRPS is summed over the levels, which
/// needs no incomplete gamma function.
/// </summary>
internal sealed class ExtremeValue : IDistributionFamily
{
    private const double MinScale = 0.003;

    /// <summary>The quantiles at mean zero and scale one.</summary>
    private readonly double[] _standard = new double[Levels.Count];

    private readonly double[] _standardByShape = new double[Levels.Count];

    public void SetShape(double shape)
    {
        const double Nudge = 1e-5;
        Standardise(shape, _standard);
        Standardise(shape + Nudge, _standardByShape);
        for (int i = 0; i < Levels.Count; i++)
            _standardByShape[i] = (_standardByShape[i] - _standard[i]) / Nudge;
    }

    public EnsembleSummary Summarise(WeatherOutlook weather)
    {
        float[] sorted = weather.PooledMembers();
        float zeros = 0, differences = 0, count = sorted.Length;
        for (int i = 0; i < sorted.Length; i++)
        {
            zeros += sorted[i] == 0 ? 1 : 0;
            differences += 2 * ((2 * i) + 1 - count) * sorted[i];
        }
        return new(weather.Mean, zeros / count, Math.Max(differences, 0) / (count * count));
    }

    public (double Scale, double ByConstant, double ByFactor) Scale(double constant, double factor, double spread) =>
        (MinScale + (constant * constant) + (factor * factor * spread), 2 * constant, 2 * factor * spread);

    public CrpsSlopes Score(double location, double scale, double outcome)
    {
        double crps = 0, byLocation = 0, byScale = 0, byShape = 0;
        for (int i = 0; i < Levels.Count; i++)
        {
            double quantile = Math.Max(location + (scale * _standard[i]), 0);
            double slope = 2 * Levels.Mass[i] * ((quantile > outcome ? 1 : 0) - Levels.All[i]);
            crps += slope * (quantile - outcome);
            if (quantile == 0)
                continue;
            byLocation += slope;
            byScale += slope * _standard[i];
            byShape += slope * _standardByShape[i];
        }
        return new(crps, byLocation, byScale, scale * byShape);
    }

    public void Quantiles(double location, double scale, Span<float> quantiles)
    {
        for (int i = 0; i < Levels.Count; i++)
            quantiles[i] = (float)Math.Max(location + (scale * _standard[i]), 0);
    }

    private static void Standardise(double shape, Span<double> quantiles)
    {
        // From -1, below which the density has no mode, to 0.5, above which the variance is infinite.
        double xi = -0.25 + (0.75 * Math.Tanh(shape)), mean = 0;
        for (int i = 0; i < Levels.Count; i++)
        {
            double gumbel = -Math.Log(-Math.Log(Levels.All[i]));
            quantiles[i] = Math.Abs(xi) < 1e-8 ? gumbel : (Math.Exp(xi * gumbel) - 1) / xi;
            mean += Levels.Mass[i] * quantiles[i];
        }
        foreach (ref double quantile in quantiles)
            quantile -= mean;
    }
}
