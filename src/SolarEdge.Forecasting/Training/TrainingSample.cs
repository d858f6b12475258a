using SolarEdge.Forecasting.Blending;
using SolarEdge.Forecasting.Predictors;

namespace SolarEdge.Forecasting.Training;

/// <summary>The pool's quantiles for one sample.</summary>
/// <param name="Experts">One for each expert; null where it abstained.</param>
/// <param name="Blended">Their weighted mean, before its coverage is corrected.</param>
/// <param name="Abstained">The one chosen method, or the whole blend, had no forecast, and climatology stood in.</param>
internal readonly record struct PoolForecast(ExpertForecast?[] Experts, float[] Blended, bool Abstained);

/// <summary>A sample that awaits its outcome, with all that is needed to learn from it.</summary>
/// <param name="Predictors">By expert; null for one that does not learn from it.</param>
/// <param name="Scored">The blend's forecast, on those samples that it is scored on.</param>
internal readonly record struct TrainingSample(Sample Sample, float[]?[] Predictors, PoolForecast? Scored)
{
    public TrainingSample Persisted(StateStream state)
    {
        int experts = state.Pass((byte)(Predictors?.Length ?? 0));
        TrainingSample passed = new(Sample.Persisted(state), Predictors ?? new float[]?[experts], null);
        if (!state.Arrays(passed.Predictors).Pass(Scored is not null))
            return passed;
        var (forecasts, blended, abstained) = Scored ?? new(new ExpertForecast?[experts], [], false);
        foreach (ref ExpertForecast? forecast in forecasts.AsSpan())
        {
            if (state.Array(forecast?.Quantiles) is { } quantiles)
                forecast = new(quantiles, state.Pass(forecast?.Confidence ?? 0));
        }
        return passed with { Scored = new(forecasts, state.Array(blended), state.Pass(abstained)) };
    }
}
