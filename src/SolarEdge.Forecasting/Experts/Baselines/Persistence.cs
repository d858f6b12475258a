using SolarEdge.Forecasting.Predictors;

namespace SolarEdge.Forecasting.Experts.Baselines;

/// <summary>The latest clear-sky index holds, with no spread (Ayet and Tandeo 2018, section 5.1). Good for minutes.</summary>
internal sealed class Persistence : IExpert
{
    public bool TryPredict(Sample sample, float[] predictors, Span<float> quantiles)
    {
        if (sample.LatestIndex is not { } index)
            return false;
        quantiles.Fill(index);
        return true;
    }
}
