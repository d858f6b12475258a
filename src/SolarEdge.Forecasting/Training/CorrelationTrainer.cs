using SolarEdge.Forecasting.Distributions;
using SolarEdge.Forecasting.Inputs;
using SolarEdge.Forecasting.Predictors;

namespace SolarEdge.Forecasting.Training;

/// <summary>
/// Forecasts two whole days from one midnight, to learn how the errors of one forecast hang together. The training samples
/// cannot tell: each has its own issue time, which makes neighbours look less alike than they are.
/// </summary>
internal sealed class CorrelationTrainer(Target target, ExpertPool pool, long stepSeconds, long horizonSeconds) : IPersistent
{
    /// <summary>Short steps cost more to forecast, so they are forecast on fewer days.</summary>
    private readonly int _everyDays = stepSeconds < Period.Hour ? 4 : 2;

    private readonly CorrelationLearner _withWeather = new(ErrorCorrelation.Typical);
    private readonly CorrelationLearner _withoutWeather = new(ErrorCorrelation.TypicalWithoutWeather);
    private readonly Queue<(Period Step, float[] Indices, bool HasWeather)> _awaited = new();

    public ErrorCorrelation CorrelationFor(Sample sample) => LearnerFor(sample.Weather is not null).Current;

    /// <param name="now">The start of the first step after solar midnight.</param>
    public void AtMidnight(long now, long solarDay)
    {
        if (solarDay % _everyDays != 0)
            return;
        while (_awaited.TryDequeue(out var awaited))
        {
            float outcome = target.Available.Outcome(awaited.Step);
            float clearShare = (float)(target.Modelled.Mean(awaited.Step) / target.Nominal);
            if (!float.IsNaN(outcome))
                LearnerFor(awaited.HasWeather).Learn(awaited.Step, awaited.Indices, outcome, clearShare);
        }
        _withWeather.Refit();
        _withoutWeather.Refit();

        var pass = new ForecastPass(pool, now);
        long end = now + Math.Min(horizonSeconds, 2 * Period.Day);
        for (Period step = new(now, now + stepSeconds); step.End <= end; step = step.Shifted(stepSeconds))
        {
            if (target.Modelled.Integral(step) <= 0)
                continue;
            StepForecast forecast = pass.Next(step);
            _awaited.Enqueue((step, forecast.Indices, forecast.Inputs.Sample.Weather is not null));
        }
    }

    public void Persist(StateStream state)
    {
        state.Parts(_withWeather, _withoutWeather);
        state.Items(_awaited, _awaited.Enqueue, it => (state.Pass(it.Step), state.Array(it.Indices), state.Pass(it.HasWeather)));
    }

    private CorrelationLearner LearnerFor(bool hasWeather) => hasWeather ? _withWeather : _withoutWeather;
}
