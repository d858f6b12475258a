using SolarEdge.Forecasting.Distributions;

namespace SolarEdge.Forecasting.Experts.Baselines;

/// <summary>The sorted members as quantiles, uncorrected (Le Gal La Salle et al. 2020, section 2.3.1).</summary>
internal sealed class RawEnsemble : IExpert
{
    public bool TryPredict(Situation situation, Span<float> quantiles)
    {
        if (situation.Weather is not { } weather)
            return false;
        Levels.OfSorted(weather.PooledMembers(modelScale: 1 / situation.ClearLevel), quantiles);
        return true;
    }
}
