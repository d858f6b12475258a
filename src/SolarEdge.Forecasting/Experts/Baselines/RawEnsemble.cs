using SolarEdge.Forecasting.Distributions;
using SolarEdge.Forecasting.Predictors;

namespace SolarEdge.Forecasting.Experts.Baselines;

/// <summary>The sorted members as quantiles, uncorrected (Le Gal La Salle et al. 2020, section 2.3.1).</summary>
internal sealed class RawEnsemble : IExpert
{
    public float[] PredictorsOf(StepInputs inputs) => inputs.Weather?.PooledMembers(1 / inputs.Sample.ClearLevel) ?? [];

    public bool TryPredict(Sample sample, float[] predictors, Span<float> quantiles)
    {
        if (predictors is [])
            return false;
        Levels.OfSorted(predictors, quantiles);
        return true;
    }
}
