using SolarEdge.Forecasting.Distributions;
using SolarEdge.Forecasting.Inputs;
using SolarEdge.Forecasting.Predictors;

namespace SolarEdge.Forecasting.Training;

/// <summary>
/// Makes one variable's training samples as time passes, and tells the experts their outcomes. A sample is made when it is
/// due, from what is known then, so nothing can be learned with hindsight.
/// </summary>
/// <param name="firstStep">Any one step.</param>
/// <param name="isWanted">Whether the variable is to be learned at a time.</param>
/// <param name="attempt">Runs each piece of work, so that the failure of one need not stop the others.</param>
internal sealed class Trainer(
    ExpertPool pool, Period firstStep, long horizonSeconds, Func<long, bool> isWanted, Action<Action> attempt) : IPersistent
{
    /// <summary>Training stops after this long without a measurement, and outcomes are no longer awaited.</summary>
    private const long PatienceSeconds = 2 * Period.Day;

    private readonly Target _target = pool.Inputs.Target;
    private readonly long _stepSeconds = firstStep.Seconds;
    private readonly SampleSchedule _schedule = new(firstStep.Seconds, horizonSeconds);
    private readonly PriorityQueue<PlannedSample, (long Due, long Order)> _planned = new();
    private readonly PriorityQueue<TrainingSample, (long End, long Order)> _awaited = new();
    private readonly CensoredOutcomes _outcomes = new(pool, pool.Inputs.Target, firstStep.Seconds);
    private long _nextTick = long.MinValue;
    private long _plannedUntil = long.MinValue;
    private long _solarDay = long.MinValue;
    private long _order;

    public CorrelationTrainer Correlation { get; } = new(pool.Inputs.Target, pool, firstStep.Seconds, horizonSeconds);

    /// <summary>Other work for the site's midnight.</summary>
    public Action<long>? BeforeRefit { get; set; }

    /// <summary>Does the work of every step boundary before a time. More may yet be told of that time itself.</summary>
    public void AdvanceTo(long time)
    {
        if (_target.WrongSince is { } since)
        {
            _target.WrongSince = null;
            attempt(() => Unlearn(since));
        }
        long? lastTick = _target.HeardUntil + PatienceSeconds;
        while (_nextTick < time && _nextTick <= lastTick && _nextTick != long.MinValue)
        {
            // Every cursor moves before its work is done, so that work that throws is not met again.
            _nextTick += _stepSeconds;
            Tick(_nextTick - _stepSeconds);
        }
        if (_nextTick < time)
        {
            _nextTick = firstStep.Start + (Period.Floor(time - firstStep.Start + _stepSeconds - 1, _stepSeconds) * _stepSeconds);
            _plannedUntil = _nextTick;
            _planned.Clear();
            _awaited.Clear();
        }
    }

    public void Persist(StateStream state)
    {
        state.Value(ref _nextTick).Value(ref _plannedUntil).Value(ref _solarDay).Value(ref _order).Parts(Correlation, _outcomes);
        state.Items(_planned.UnorderedItems, item => _planned.Enqueue(item.Element, item.Priority), state.Pass);
        state.Items(
            _awaited.UnorderedItems, item => _awaited.Enqueue(item.Element, item.Priority),
            item => (item.Element.Persisted(state), state.Pass(item.Priority)));
    }

    private void Tick(long now)
    {
        attempt(() => _outcomes.Watch(now));
        attempt(() => LearnOutcomes(now));
        if (_target.Sky.Sun.SolarDay(now) is var solarDay && solarDay != _solarDay)
        {
            _solarDay = solarDay;
            attempt(() => BeforeRefit?.Invoke(now));
            attempt(() => pool.Refit(now));
            if (isWanted(now))
                attempt(() => Correlation.AtMidnight(now, solarDay));
        }
        attempt(() => Plan(now));
        attempt(() => MakeSamples(now));
    }

    private void Unlearn(long since)
    {
        pool.Unlearn(since);
        var sound = _awaited.UnorderedItems.Where(item => item.Element.Sample.Issued <= since).ToArray();
        _awaited.Clear();
        _awaited.EnqueueRange(sound);
    }

    private void LearnOutcomes(long now)
    {
        long settled = Math.Max(_target.SettledUntil ?? long.MinValue, now - PatienceSeconds);
        while (_awaited.TryPeek(out TrainingSample training, out var key) && key.End <= settled)
        {
            _awaited.Dequeue();
            float outcome = _outcomes.Outcome(training.Sample.Step);
            if (!float.IsNaN(outcome))
                pool.Learn(training, Math.Min(outcome / training.Sample.ClearLevel, IndexHistogram.MaxIndex));
        }
    }

    private void Plan(long now)
    {
        while (_plannedUntil < now + horizonSeconds)
        {
            var step = new Period(_plannedUntil, _plannedUntil += _stepSeconds);
            if (_target.Modelled.Integral(step) <= 0 || !isWanted(now))
                continue;
            foreach ((PlannedSample planned, long due) in _schedule.For(step, pool.Inputs.Weather.Sources.Count > 0))
                _planned.Enqueue(planned, (due, _order++));
        }
    }

    private void MakeSamples(long now)
    {
        var issues = new IssueInputs?[(int)InputDropout.StaleProducts + 1];
        while (_planned.TryPeek(out PlannedSample planned, out var key) && key.Due <= now)
        {
            _planned.Dequeue();
            if (planned.Kind == SampleKind.Weather && !pool.Inputs.Weather.HasValue(planned.Step, _target.SeriesOf))
            {
                long retry = now + Math.Max(_stepSeconds, Period.Hour);
                if (retry <= planned.Step.Start)
                    _planned.Enqueue(planned, (retry, _order++));
                continue;
            }
            IssueInputs issue = issues[(int)planned.Dropout] ??= pool.Inputs.At(now, planned.Dropout);
            _awaited.Enqueue(pool.MakeSample(issue, planned.Step, planned.Kind), (planned.Step.End, _order++));
        }
    }
}
