using SolarEdge.Forecasting.Predictors;

namespace SolarEdge.Forecasting.Training;

/// <summary>One daylight step of a forecast.</summary>
/// <param name="Indices">Its quantiles, against the modelled clear sky.</param>
/// <param name="RestIndices">Those of the part that is still to come, if the step has begun.</param>
internal readonly record struct StepForecast(float[] Indices, StepInputs Inputs, PoolForecast Pool, float[]? RestIndices = null)
{
    public float[][] AllIndices => RestIndices is null ? [Indices] : [Indices, RestIndices];
}

/// <summary>One walk along the horizon at one issue time. It eases the blend off products that are old or have run out.</summary>
internal sealed class ForecastPass(ExpertPool pool, long issued)
{
    /// <summary>Samples reach about this far from a run. Beyond it the experts would overrate the product.</summary>
    private const double TrainedRunLeadHours = 96;

    /// <summary>Assumed, not fitted: models keep little skill for cloud after a week.</summary>
    private const double SkillFadeHours = 96;

    /// <summary>About the time for which a clear-sky index persists.</summary>
    private const double SeamFadeHours = 2;

    private readonly IssueInputs _issue = pool.Inputs.At(issued);
    private IssueInputs? _withoutProducts;
    private (long Time, float[] Indices)? _lastCovered;

    public StepForecast Next(Period step) =>
        step.Start < issued && !_issue.SensorIsStandIn && BegunStep.Of(step, issued, pool.Inputs.Target) is { } begun
            ? begun.Fold(Predict(begun.FromNowOn))
            : Predict(step);

    private StepForecast Predict(Period step)
    {
        (StepInputs inputs, PoolForecast forecast, float[] indices) = pool.Predict(_issue, step);
        if (pool.IsBlend && inputs.Weather is { } weather)
        {
            double overdueHours = weather.RunLeadHours(step) - TrainedRunLeadHours;
            if (overdueHours > 0)
            {
                _withoutProducts ??= pool.Inputs.At(issued, InputDropout.NoProducts);
                indices = Mix(pool.Predict(_withoutProducts, step).Quantiles, indices, Math.Exp(-overdueHours / SkillFadeHours));
            }
            _lastCovered = (step.Centre, indices);
        }
        else if (_lastCovered is var (time, covered))
        {
            indices = Mix(indices, covered, Math.Exp((time - step.Centre) / (SeamFadeHours * Period.Hour)));
        }
        return new(Array.ConvertAll(indices, index => index * inputs.Sample.ClearLevel), inputs, forecast);
    }

    private static float[] Mix(float[] from, float[] toward, double share) =>
        [.. from.Zip(toward, (a, b) => float.Lerp(a, b, (float)share))];
}
