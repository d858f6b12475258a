using SolarEdge.Forecasting.Distributions;
using SolarEdge.Forecasting.Experts;
using SolarEdge.Forecasting.Inputs;
using SolarEdge.Forecasting.Sky;

namespace SolarEdge.Forecasting.Learning;

/// <summary>
/// Makes one variable's experts practise as time passes, and tells them the outcomes. A practice forecast is made when
/// it is due, from what is known then, so nothing can be learned with hindsight.
/// </summary>
internal sealed class Trainer(Target target, Panel panel, EngineOptions options, Func<long, bool> practisesAt)
{
    /// <summary>Practice stops after this long without a measurement, and outcomes are no longer awaited.</summary>
    private const long PatienceSeconds = 2 * Period.Day;

    private readonly long _stepSeconds = (long)options.Step.TotalSeconds;
    private readonly long _horizonSeconds = (long)options.Horizon.TotalSeconds;
    private readonly long _origin = options.Origin.ToUnixTimeSeconds();
    private readonly Syllabus _syllabus = new((long)options.Step.TotalSeconds, (long)options.Horizon.TotalSeconds);
    private readonly PriorityQueue<Exercise, (long Due, long Order)> _planned = new();
    private readonly PriorityQueue<Lesson, (long End, long Order)> _awaited = new();
    private readonly Moment?[] _moments = new Moment?[Enum.GetValues<Drill>().Length];
    private long _nextTick = long.MinValue;
    private long _plannedUntil = long.MinValue;
    private long _solarDay = long.MinValue;
    private long _order;

    public PathPractice Paths { get; } = new(target, panel, (long)options.Step.TotalSeconds, (long)options.Horizon.TotalSeconds);

    /// <summary>Other work for the site's midnight.</summary>
    public Action<long>? BeforeRefit { get; set; }

    /// <summary>Does the work of every step boundary before a time. More may yet be told of that time itself.</summary>
    public void AdvanceTo(long time)
    {
        long? lastTick = target.HeardUntil + PatienceSeconds;
        for (; _nextTick < time && _nextTick <= lastTick && _nextTick != long.MinValue; _nextTick += _stepSeconds)
            Tick(_nextTick);
        if (_nextTick < time)
        {
            _nextTick = _origin + (Period.Floor(time - _origin + _stepSeconds - 1, _stepSeconds) * _stepSeconds);
            _plannedUntil = _nextTick;
            _planned.Clear();
            _awaited.Clear();
        }
    }

    private void Tick(long now)
    {
        LearnOutcomes(now);
        long solarDay = target.Sky.Sun.SolarDay(now);
        if (solarDay != _solarDay)
        {
            BeforeRefit?.Invoke(now);
            panel.Refit(now);
            if (practisesAt(now))
                Paths.AtMidnight(now, solarDay);
        }
        _solarDay = solarDay;
        Plan(now);
        Practise(now);
    }

    private void LearnOutcomes(long now)
    {
        long settled = Math.Max(target.SettledUntil ?? long.MinValue, now - PatienceSeconds);
        while (_awaited.TryPeek(out Lesson lesson, out var key) && key.End <= settled)
        {
            _awaited.Dequeue();
            float outcome = target.Available.Outcome(lesson.Situation.Step);
            if (!float.IsNaN(outcome))
                panel.Learn(lesson, Math.Min(outcome / lesson.Situation.ClearLevel, IndexHistogram.MaxIndex));
        }
    }

    private void Plan(long now)
    {
        for (; _plannedUntil < now + _horizonSeconds; _plannedUntil += _stepSeconds)
        {
            var step = new Period(_plannedUntil, _plannedUntil + _stepSeconds);
            if (target.Modelled.Integral(step) <= 0 || !practisesAt(now))
                continue;
            foreach ((Exercise exercise, long due) in _syllabus.For(step, panel.HasWeatherSources))
                _planned.Enqueue(exercise, (due, _order++));
        }
    }

    private void Practise(long now)
    {
        Array.Clear(_moments);
        while (_planned.TryPeek(out Exercise exercise, out var key) && key.Due <= now)
        {
            _planned.Dequeue();
            if (exercise.Practice == Practice.Weather && !panel.HasWeatherFor(exercise.Step))
            {
                long retry = now + Math.Max(_stepSeconds, Period.Hour);
                if (retry <= exercise.Step.Start)
                    _planned.Enqueue(exercise, (retry, _order++));
                continue;
            }
            Moment moment = _moments[(int)exercise.Drill] ??= panel.MomentAt(now, exercise.Drill);
            _awaited.Enqueue(panel.Practise(moment, exercise), (exercise.Step.End, _order++));
        }
    }
}
