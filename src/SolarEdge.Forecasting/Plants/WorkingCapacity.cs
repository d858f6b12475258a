using SolarEdge.Forecasting.Distributions;
using SolarEdge.Forecasting.Inputs;
using SolarEdge.Forecasting.Quality;

namespace SolarEdge.Forecasting.Plants;

/// <summary>
/// How much of the plant works, beyond what is known of its parts. Each hour it holds the meter against the other witnesses,
/// and when they part, it decides whether the plant, the meter or the pyranometer has changed.
/// </summary>
/// <param name="rescale">Told from when on power was divided by the wrong capacity, and the factor that mends it.</param>
/// <param name="forget">Told from when on the plant was learned wrongly.</param>
internal sealed class WorkingCapacity(
    Site site, Target power, Target ghi, Surroundings surroundings, PyranometerDoubt doubt, Action<long, double> rescale,
    Action<long> forget) : IPersistent
{
    /// <summary>Hardly any fault leaves so little of a plant at work without a report, but many a wrong scale does.</summary>
    private const double LeastCredibleStep = 0.13;

    /// <summary>A pyranometer that is off by less is still of use.</summary>
    private const double LeastWrongLogGain = 0.3;

    private const int MaxChanges = 12, AgreeingHours = 3, ConfirmingHours = 8;
    private const long AlertSeconds = 30 * Period.Day, NewSeconds = 3 * Period.Day;

    private readonly CapacityTracker _tracker = new();
    private readonly List<(long Since, double Step)> _changes = [];

    /// <summary>The mean distance between meter and pyranometer, in dull hours and in bright ones.</summary>
    private readonly float[] _usualLogErrors = [0.08f, 0.03f];

    private long _firstHour;
    private double _alertedStep;
    private int _hoursSeen, _hoursConfirmed, _hoursAgreed;

    /// <summary>Raised when a step has lasted long enough to be reported.</summary>
    public event Action? Stepped;

    public string MeterName { get; set; } = "";

    /// <summary>What forecasts go by, against the plant as it was learned.</summary>
    public double Factor => IsMeterWrong ? Segment.Before : Segment.Capacity;

    public bool IsMeterWrong => Segment is { Step: < LeastCredibleStep, IsReported: false };

    /// <summary>Whether there have been hours enough to show a plant that is far from its site file.</summary>
    public bool HasBeenTested => _hoursSeen >= 2 * ConfirmingHours;

    public bool IsOutageFollowed => Segment.IsReported;

    /// <summary>The steps that have lasted a day, oldest first.</summary>
    public IEnumerable<CapacityChange> Changes =>
        _changes.Select(change => new CapacityChange(DateTimeOffset.FromUnixTimeSeconds(change.Since), change.Step));

    public Alert? Alert { get; private set; }

    private CapacitySegment Segment => _tracker.Current;

    /// <summary>Whether power over <see cref="Factor"/> is sure enough to be learned from. A short outage never is.</summary>
    public bool IsKnownAt(long time) => !IsMeterWrong
        && (Segment.Deviation == 0 || (time - Segment.Since > Period.Day && Segment.Deviation < 0.08));

    public bool HasChangedLately(long now) =>
        Segment is { IsFirst: false, Deviation: > 0 } && !IsMeterWrong && now - Segment.Since < NewSeconds;

    /// <param name="isReported">The plant says that a part of it is out, and not which.</param>
    public void Add(HourOfPower hour, bool isReported)
    {
        hour = WithUsualError(hour);
        CapacitySegment before = Segment;
        double factorBefore = Factor;
        if (isReported && !Segment.IsReported)
            _tracker.Begin(new(hour.Period.Start, Factor, Factor, 1, IsReported: true));
        if (_tracker.Add(hour) is { } step)
            Decide(step, hour.Period.End);
        else if (Segment is { Deviation: > 0, IsReported: false, IsFirst: false } && BlamesPyranometer(Segment, margin: 3))
            Doubt(Segment, hour.Period.End);
        if (Factor != factorBefore)
            rescale(Segment.Since > long.MinValue / 2 ? Segment.Since : before.Since, factorBefore / Factor);
        // A plant that comes up to its site file is no longer the small one that it was at first.
        if (Segment.IsFirst || (power.FirstCapacity != 1 && Math.Abs(Factor - 1) < 0.15))
            power.FirstCapacity = (float)Factor;
        if (Segment.Since != before.Since)
            Alert = null;
        _firstHour = _hoursSeen++ == 0 ? hour.Period.Start : _firstHour;
        double expectedKw = Factor * (hour.IsSunlit ? hour.SunlitKw : hour.ClearKw);
        _hoursConfirmed += Math.Abs(Math.Log(hour.PowerKw / expectedKw)) < 0.15 ? 1 : 0;
        WatchDoubtedLight(hour);
        Report(hour.Period.End);
    }

    /// <summary>
    /// Brings the old capacity back without waiting for the hour, now that the plant no longer reports an outage.
    /// </summary>
    public void EndOutage(long time)
    {
        double factorBefore = Factor;
        _tracker.Begin(Repaired(time));
        rescale(time, factorBefore / Factor);
        Alert = null;
    }

    /// <summary>Drops the evidence of a meter that has been set aside.</summary>
    public void ForgetSince(long time)
    {
        _tracker.ForgetSince(time);
        Alert = Segment.Since > long.MinValue / 2 ? Alert : null;
    }

    /// <summary>Turns the whole plant's indices, in place, into those of the plant as it will work at a step.</summary>
    public void Apply(Period step, long now, Span<float> indices)
    {
        // What a plant gives at a time at which it is always held back is only roughly known.
        double deviation = Math.Max(Math.Min(Segment.Deviation, 0.4), 0.15 * surroundings.Gain.HeldBackShare(step.Centre));
        if (Factor == 1 && deviation == 0)
            return;
        Span<float> repaired = [.. indices];
        float spread = (Levels.At(indices, 0.85f) - Levels.At(indices, 0.15f)) / (2 * Math.Max(indices[Levels.Median], 0.05f));
        // The error of the capacity adds to that of the weather as variances do. The next minutes follow the meter anyway.
        float unseen = (float)Math.Clamp((step.Centre - now) / (3.0 * Period.Hour), 0, 1);
        float widening = IsMeterWrong ? 0 : unseen * (float.Hypot(spread, (float)deviation) - spread);
        for (int i = 0; i < Levels.Count; i++)
        {
            float deviate = 0.55f * MathF.Log(Levels.All[i] / (1 - Levels.All[i]));
            indices[i] *= (float)Factor * MathF.Exp(widening * deviate);
            repaired[i] *= (float)Segment.Before;
        }
        // A loss may be mended any day, but after a week the blend's own spread has that.
        if (Segment is { Step: < 1, Deviation: > 0, IsFirst: false } && !IsMeterWrong)
            Levels.Mix(indices, repaired, 1 - OutageSurvival.Chance(Segment.Since, now, step));
    }

    public void Persist(StateStream state)
    {
        state.Parts(_tracker).List(_changes).Values(_usualLogErrors).Value(ref _firstHour);
        state.Value(ref _hoursSeen).Value(ref _hoursConfirmed).Value(ref _hoursAgreed);
        MeterName = state.Value(ref _alertedStep).Text(MeterName);
        Alert = Alert.PersistedIfAny(Alert, state);
    }

    /// <summary>The log of how likely an instrument is to have a gain: any may lose, but few exceed their rating.</summary>
    private static double LogPriorOfGain(double gain) =>
        gain > 1 ? -Math.Min(Math.Pow(Math.Log(gain) / 0.25, 2) / 2, 5) : 1.5 * Math.Log(gain);

    /// <summary>A pyranometer that is tilted, shaded or far off agrees less well with the plant, and so proves less.</summary>
    private HourOfPower WithUsualError(HourOfPower hour)
    {
        if (!hour.IsSunlit)
            return hour;
        ref float usual = ref _usualLogErrors[hour.SunlitKw > 0.6 * hour.ClearKw ? 1 : 0];
        hour = hour with { LogError = Math.Max(hour.LogError, 2 * usual) };
        if (!hour.IsLowerBound && Segment.Deviation < 0.1)
            usual += 0.02f * (Math.Min(Math.Abs(MathF.Log(hour.PowerKw / ((float)Factor * hour.SunlitKw))), 0.4f) - usual);
        return hour;
    }

    private CapacitySegment Repaired(long since)
    {
        if (_changes.Count > 0 && _changes[^1].Since == Segment.Since)
            Note(since, 1 / Segment.Step);
        return new(since, Segment.Before, Segment.Before);
    }

    private void Decide(CapacitySegment step, long now)
    {
        bool isRepair = (!Segment.IsFirst || IsMeterWrong)
            && Math.Abs(Math.Log(step.Capacity / Segment.Before)) < Math.Min(0.15, Math.Abs(Math.Log(Segment.Step)) / 3);
        bool isFirst = _hoursConfirmed < ConfirmingHours && !Segment.IsReported;
        if (step.Since < _firstHour + (30 * Period.Day) && Factor == 1 && step.Step is > 1 and < 1.5)
        {
            // A new plant may only face another way than its site file says, and the learned clear sky rises quickly.
            _tracker.Begin(null);
            return;
        }
        if (!isRepair && BlamesPyranometer(step, margin: 0))
        {
            Doubt(step, now);
            return;
        }
        // While an outage is reported, its capacity is estimated anew, and the report's end still brings the old one back.
        _tracker.Begin(Segment.IsReported ? step with { Before = Segment.Before, IsReported = true }
            : isRepair ? Repaired(step.Since)
            : step with { Before = Factor, IsFirst = isFirst });
        forget(step.Since);
    }

    /// <summary>Either witness alone explains the other. So it asks whose sky is the likelier, and whose new gain.</summary>
    private bool BlamesPyranometer(CapacitySegment step, double margin)
    {
        List<HourOfPower> hours = _tracker.Since(step.Since).FindAll(hour => hour.IsSunlit && !hour.IsLowerBound);
        if (hours.Count == 0 || doubt.Alert is not null)
            return false;
        Period day = power.Sky.Sun.Daylight(step.Since);
        double ofPlant =
            LogPriorOfGain(step.Capacity * power.Level.Over(day)) - LogPriorOfGain(step.Before * power.Level.Over(day))
            + hours.Sum(hour => hour.SkyLogLikelihood(hour.SunlitKw / hour.ClearKw));
        double ofPyranometer = LogPriorOfGain(ghi.Level.Over(day) / step.Step) - LogPriorOfGain(ghi.Level.Over(day))
            + hours.Sum(hour => hour.SkyLogLikelihood(hour.PowerKw / (step.Before * hour.ClearKw)));
        return ofPyranometer > ofPlant + margin;
    }

    private void Doubt(CapacitySegment step, long now)
    {
        _tracker.ForgetSince(step.Since);
        double gain = ghi.Level.Over(power.Sky.Sun.Daylight(step.Since));
        if (Math.Abs(Math.Log(gain / step.Step)) < LeastWrongLogGain || Math.Abs(Math.Log(step.Step)) < LeastWrongLogGain)
        {
            surroundings.Gain.Rescale(step.Step);
            return;
        }
        doubt.SetAside(step.Since, now, 1 / step.Step, "the plant's power shows, and the sky bears the plant out");
        _hoursAgreed = 0;
        forget(step.Since);
    }

    private void WatchDoubtedLight(HourOfPower hour)
    {
        if (doubt.Alert is null || hour.IsLowerBound
            || surroundings.SunlitKw(hour.Period, doubt.DoubtedLight) is not (> 0 and var kw))
            return;
        _hoursAgreed = Math.Abs(Math.Log(hour.PowerKw / (Factor * kw))) < LeastWrongLogGain / 2 ? _hoursAgreed + 1 : 0;
        if (_hoursAgreed == AgreeingHours)
            doubt.TakeBack();
    }

    /// <summary>A step that is gone by the next day is not worth an alert.</summary>
    private void Report(long now)
    {
        if (Segment.Deviation > 0 && now - Segment.Since > Period.Day && !Segment.IsFirst && !IsMeterWrong)
            Note(Segment.Since, Segment.Step);
        if (IsMeterWrong)
        {
            Alert ??= PlantAlerts.MeterScale(MeterName, now, Segment.Step);
        }
        else if (now - Segment.Since > AlertSeconds && !Segment.IsReported)
        {
            Alert = null;
        }
        else if (Segment.Deviation > 0 && now - Segment.Since > Period.Day
            && (!Segment.IsFirst || Segment.Capacity is < 0.4 or > 1.8))
        {
            var onset = TimeZoneInfo.ConvertTime(DateTimeOffset.FromUnixTimeSeconds(Segment.Since), site.TimeZone);
            if (Alert is null || (Segment.Deviation < 0.04 && Math.Abs(Math.Log(Segment.Step / _alertedStep)) > 0.15))
                (Alert, _alertedStep) = (PlantAlerts.Capacity(Segment, onset, now), Segment.Step);
        }
    }

    private void Note(long since, double step)
    {
        if (_changes.RemoveAll(change => change.Since == since) == 0)
            Stepped?.Invoke();
        _changes.RemoveRange(0, Math.Max(_changes.Count + 1 - MaxChanges, 0));
        _changes.Add((since, step));
    }
}
