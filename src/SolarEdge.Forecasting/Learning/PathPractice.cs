using SolarEdge.Forecasting.Inputs;
using SolarEdge.Forecasting.Scenarios;
using SolarEdge.Forecasting.Sky;

namespace SolarEdge.Forecasting.Learning;

/// <summary>
/// Forecasts two whole days from one midnight, to learn how the errors of one forecast hang together. The other practice
/// cannot tell: each of its steps has its own issue time, which makes neighbours look less alike than they are.
/// </summary>
internal sealed class PathPractice(Target target, Panel panel, long stepSeconds, long horizonSeconds)
{
    /// <summary>Short steps cost more to forecast, so they are practised on fewer days.</summary>
    private readonly int _everyDays = stepSeconds < Period.Hour ? 4 : 2;

    private readonly CorrelationLearner _withWeather = new(ErrorCorrelation.Typical);
    private readonly CorrelationLearner _withoutWeather = new(ErrorCorrelation.TypicalWithoutWeather);
    private readonly Queue<(Period Step, float[] Indices, CorrelationLearner Learner)> _awaited = new();

    public ErrorCorrelation CorrelationFor(Answer answer) => LearnerFor(answer).Current;

    /// <param name="now">The start of the first step after solar midnight.</param>
    public void AtMidnight(long now, long solarDay)
    {
        if (solarDay % _everyDays != 0)
            return;
        while (_awaited.TryDequeue(out var lesson))
        {
            float outcome = target.Available.Outcome(lesson.Step);
            float clearShare = (float)(target.Modelled.Mean(lesson.Step) / target.Nominal);
            if (!float.IsNaN(outcome))
                lesson.Learner.Learn(lesson.Step, lesson.Indices, outcome, clearShare);
        }
        _withWeather.Refit();
        _withoutWeather.Refit();

        var pass = new ForecastPass(panel, now);
        long end = now + Math.Min(horizonSeconds, 2 * Period.Day);
        for (Period step = new(now, now + stepSeconds); step.End <= end; step = step.Shifted(stepSeconds))
        {
            if (target.Modelled.Integral(step) <= 0)
                continue;
            (float[] indices, Answer answer) = pass.Next(step);
            _awaited.Enqueue((step, indices, LearnerFor(answer)));
        }
    }

    private CorrelationLearner LearnerFor(Answer answer) => answer.Situation.Weather is null ? _withoutWeather : _withWeather;
}
