using SolarEdge.Forecasting.Inputs;
using SolarEdge.Forecasting.Quality;

namespace SolarEdge.Forecasting.Plants;

/// <summary>
/// Stands between the power meter and the experts, so that they see and learn only the sky: the power that the whole plant,
/// left free, would have given. A row is shown at once, and settled when the evidence on its interval has come.
/// </summary>
internal sealed class PlantMonitor : IPersistent
{
    private const int MaxWaiting = 4096;

    /// <summary>With less of the plant at work, its power says too little of the rest.</summary>
    private const double LeastShare = 0.05;

    /// <summary>How long a row waits for the satellite's light, and the pyranometer for the meter.</summary>
    private const long LightLagSeconds = 45 * Period.Minute, MeterLagSeconds = 5 * Period.Minute;

    private readonly Site _site;
    private readonly Target _power;
    private readonly Surroundings _surroundings;
    private readonly Evidence _evidence;
    private readonly SnowCover _snow;
    private readonly Standstill _standstill;
    private readonly MeterSilence _silence;
    private readonly HourlyEvidence _hourly;
    private readonly ClippingLevel _clipping;
    private readonly PlantSurvey _survey;
    private readonly Snapshots _gainSnapshots;

    /// <summary>The rows in which the plant was free: as they were metered, and as those of the whole plant.</summary>
    private readonly MeasuredSeries _free, _freeWhole;

    private readonly Queue<PowerRow> _fresh = new(), _unsettled = new(), _settled = new();
    private readonly double[] _hours = new double[Enum.GetValues<Hindrance>().Length];
    private Period? _span;
    private Period _latestRow;
    private long _countedUntil = long.MinValue, _filledUntil = long.MinValue;
    private double _taughtSunHours;

    public PlantMonitor(
        Site site, Target power, Target ghi, MeasuredSeries pyranometer, WeatherArchive weather, PyranometerDoubt doubt)
    {
        (_site, _power, _free, _freeWhole) = (site, power, new(power.Modelled), new(power.Modelled));
        _surroundings = new(power, ghi, pyranometer, weather);
        _evidence = new(Plant, site.ExportLimit);
        _snow = new(power, _surroundings);
        _standstill = new(power, _surroundings);
        _silence = new(power);
        _hourly = new(power, _surroundings);
        _clipping = new(power, _free);
        _survey = new(power, _freeWhole, _surroundings);
        _gainSnapshots = new(_surroundings.Gain);
        Parts = new(site.Plant!, power.Sky);
        Capacity = new(site, power, ghi, _surroundings, doubt, Rescale, ForgetSince);
        doubt.Recalibrated += day => _surroundings.Gain.Rescale(power.Level.Over(day) / _surroundings.Gain.At(day.Centre));
    }

    public PlantParts Parts { get; }

    public WorkingCapacity Capacity { get; }

    /// <summary>Whether the meter has shown the sky at all. Until then, the pyranometer and the plant model know more.</summary>
    public bool HasTaught => _taughtSunHours > 0.1 || _power.HeldBackUntil > long.MinValue;

    private PlantResponse Plant => _power.Sky.Plant!;

    /// <summary>Notes that the meter is alive, whatever becomes of its row.</summary>
    public void Hear(string sensor, Period period)
    {
        Capacity.MeterName = sensor;
        _silence.Hear(period);
    }

    /// <summary>Takes a measurement of any variable that has passed its checks.</summary>
    public void Observe(string sensor, string variable, Period period, double value)
    {
        _evidence.Add(sensor, variable, period, value);
        if (variable == Variables.TempAir)
            _surroundings.AddTemperature(period, value);
        else if (variable is Variables.InverterKw or Variables.InverterOutage)
            Parts.Observe(sensor, variable, period, value);
        else if (variable == Variables.PowerKw)
            Enqueue(new() { Period = period, PowerKw = value });
    }

    /// <summary>Takes back a row of power that has since proved faulty, from wherever it has got to.</summary>
    public void Withdraw(Period period, double powerKw)
    {
        IEnumerable<PowerRow> rows = _settled.Concat(_unsettled).Concat(_fresh);
        if (rows.LastOrDefault(row => row.Period == period && row.PowerKw == powerKw && !row.IsWithdrawn) is not { } faulty)
            return;
        faulty.IsWithdrawn = true;
        if (!double.IsNaN(faulty.ShownKw))
            _power.Measured.Withdraw(period, faulty.ShownKw);
        if (double.IsNaN(faulty.LearnedKw))
            return;
        _power.Available.Withdraw(period, faulty.LearnedKw);
        _freeWhole.Withdraw(period, faulty.LearnedKw);
        _free.Withdraw(period, powerKw);
        _taughtSunHours -= SunHours(period, faulty.LearnedKw);
    }

    /// <summary>Undoes what was concluded from a meter that has been wrong since a time.</summary>
    public void SetMeterAside(long since)
    {
        _snow.Forget();
        _standstill.Forget();
        Capacity.ForgetSince(since);
        ForgetSince(since);
    }

    /// <summary>Shows the experts the rows that are held. Nothing is learned from them before <see cref="AdvanceTo"/>.</summary>
    public void Release()
    {
        if (Parts.TakeSum(_latestRow) is var (period, sumKw, share) && period != _latestRow)
        {
            Hear(Capacity.MeterName, period);
            Enqueue(new() { Period = period, PowerKw = sumKw, Share = share });
        }
        while (_fresh.TryDequeue(out PowerRow? row))
        {
            _unsettled.Enqueue(row);
            Show(row);
        }
        FillForSilentMeter();
    }

    /// <summary>Call it before the trainer advances.</summary>
    public void AdvanceTo(long now)
    {
        Release();
        while (_unsettled.TryPeek(out PowerRow? row) && (_unsettled.Count > MaxWaiting || !IsAwaited(row.Period, now)))
            Settle(_unsettled.Dequeue());
    }

    /// <summary>Learns from the solar day that has just ended.</summary>
    public void Refit(long now)
    {
        // A plant that is far from its site file must show as a capacity first, or the gain would hide it.
        _surroundings.Gain.EndDay(counts: Capacity.HasBeenTested);
        _gainSnapshots.Take(now);
        Period daylight = _power.Sky.Sun.Daylight(now - Period.Day + Period.Hour);
        if (daylight.Seconds < Period.Hour)
            return;
        _survey.LearnDay(daylight, _latestRow.Seconds, _clipping.LearnDay(daylight, _latestRow.Seconds) / Capacity.Factor);
        _power.CapKw = _clipping.CapKw;
    }

    public PlantOutlook OutlookAt(long now) => new(
        now, new(_snow.At(now), Math.Max(_snow.SeenClear, now - Period.Day), _power, _surroundings), Capacity, Parts,
        IsSilent(now) ? null : _standstill.Since);

    public IEnumerable<Alert> Alerts(long now)
    {
        Alert? ofMeter = IsSilent(now) ? _silence.AlertAt(now, Capacity.MeterName) : _standstill.Alert;
        Alert?[] all = _silence.IsOutdated(now) ? [ofMeter] : [Capacity.Alert, _evidence.Alert, ofMeter];
        return [.. Parts.Alerts(now), .. all.OfType<Alert>()];
    }

    public IEnumerable<string> HealthReasons(long now)
    {
        if (IsSilent(now) && !_silence.IsRemoved(now))
            yield return HealthReason.MeterSilent;
        if (Capacity.HasChangedLately(now) || (_standstill.Since is not null && !IsSilent(now)) || Parts.Alerts(now).Any())
            yield return HealthReason.PlantChanged;
        if (_snow.At(now) is not null)
            yield return HealthReason.Snow;
    }

    public PlantReport Report(long now)
    {
        static DateTimeOffset? Time(long? seconds) => seconds is { } value ? DateTimeOffset.FromUnixTimeSeconds(value) : null;
        double Hours(Hindrance hindrance) => _hours[(int)hindrance];
        var found = _survey.Conclude();
        var present = _site.Plant!.At(now) is { Arrays.Count: > 0 } built ? built : _site.Plant!;
        double dcKw = present.Arrays.Sum(array => array.DcKw);
        double learnedDcKw = Plant.Unclipped.Plant.Arrays.Sum(array => array.DcKw);
        var report = new PlantReport(
            _site.Id, Time(_span?.Start), Time(_span?.End), dcKw, present.AcLimitKw, found.Reference, found.SunnyDays,
            found.EffectiveDcKw * Capacity.Factor * dcKw / learnedDcKw, found.Orientation, found.Shading, _clipping.Report(),
            [.. _survey.Changes.Concat(Capacity.Changes).OrderBy(change => change.Time)],
            _snow.At(now) is { } cover ? new(DateTimeOffset.FromUnixTimeSeconds(cover.Since), cover.Output) : null,
            new(Hours(Hindrance.None), Hours(Hindrance.Curtailed), Hours(Hindrance.Outage) + Hours(Hindrance.Changed),
                Hours(Hindrance.FullBattery), Hours(Hindrance.Standstill), Hours(Hindrance.Snow)),
            []);
        return report with { Notes = [.. PlantNotes.On(report, _site.TimeZone)] };
    }

    public void Persist(StateStream state)
    {
        state.Parts(_surroundings, _evidence, _snow, _standstill, _silence, _hourly, _clipping, _survey, _gainSnapshots);
        state.Parts(_free, _freeWhole, Parts, Capacity).Values(_hours).Value(ref _span).Value(ref _latestRow);
        state.Value(ref _countedUntil).Value(ref _filledUntil).Value(ref _taughtSunHours);
        foreach (Queue<PowerRow> rows in new[] { _fresh, _unsettled, _settled })
            state.Items(rows, rows.Enqueue, row => state.Part(row ?? new()));
    }

    private bool IsSilent(long now) => _silence.IsSilent(now, _latestRow.Seconds);

    private bool IsAwaited(Period row, long now) => _evidence.IsAwaited(row, now) || (now <= row.End + LightLagSeconds
        && _surroundings.LightKnownUntil < row.End && _surroundings.LightKnownUntil > row.Start - LightLagSeconds);

    private double SunHours(Period period, double powerKw) => powerKw / _power.Nominal * period.Seconds / Period.Hour;

    /// <summary>What the plant as it is would give under a clear sky.</summary>
    private double ClearKw(PowerRow row) =>
        _power.Modelled.Mean(row.Period) * _power.Level.Over(row.Period) * row.Share * Capacity.Factor;

    private bool IsReported(Period period) => _evidence.IsOutageReported(period) && !Parts.HasFaultyInverter;

    private void Enqueue(PowerRow row)
    {
        if (_fresh.Count == MaxWaiting)
            AdvanceTo(row.Period.End);
        _fresh.Enqueue(row);
        _latestRow = row.Period;
        _span =
            new(Math.Min(_span?.Start ?? long.MaxValue, row.Period.Start), Math.Max(_span?.End ?? long.MinValue, row.Period.End));
    }

    private void Show(PowerRow row)
    {
        (Period period, double powerKw) = (row.Period, row.PowerKw);
        _power.HeardUntil = Math.Max(_power.HeardUntil ?? period.End, period.End);
        if (row.IsWithdrawn)
            return;
        if (period.Start < _filledUntil)
        {
            // The meter was only late, and its word replaces the pyranometer's.
            _power.Measured.ClearSince(period.Start);
            _power.Available.ClearSince(period.Start);
            _filledUntil = period.Start;
        }
        if (_power.Modelled.Integral(period) <= 0)
        {
            _power.Measured.Add(period, powerKw);
            return;
        }
        if (double.IsNaN(row.Share))
            row.Share = Parts.Share(period, (float)Math.Clamp(powerKw / _power.Modelled.Mean(period), 0.1, 1));
        _clipping.Watch(powerKw);
        _power.CapKw = _clipping.CapKw;
        double clearKw = ClearKw(row);
        _evidence.Watch(period, powerKw, clearKw);

        double working = row.Share * Capacity.Factor, sunlitKw = _surroundings.SunlitKw(period), wholeKw = powerKw / working;
        bool isHeldBack = _evidence.Judge(period, powerKw, working * sunlitKw, clearKw) != Hindrance.None;
        bool isReported = IsReported(period);
        if (row.Share < LeastShare)
        {
            row.Inferred = Hindrance.Outage;
        }
        else if (isHeldBack)
        {
            bool isDead = _standstill.Watch(period, powerKw, working * sunlitKw, isReported, isHeldBack);
            (isHeldBack, row.Inferred) = isDead ? (false, Hindrance.Standstill) : (true, Hindrance.None);
        }
        else
        {
            if (!isReported && !Capacity.IsMeterWrong && _standstill.Alert is null)
                _snow.Watch(period, wholeKw, sunlitKw);
            row.Inferred = _snow.Current is not null ? Hindrance.Snow
                : _standstill.Watch(period, powerKw, working * sunlitKw, isReported, isHeldBack) ? Hindrance.Standstill
                : Hindrance.None;
            if (row.Inferred == Hindrance.Snow)
                _standstill.Forget();
        }

        if (!isHeldBack && row.Inferred == Hindrance.None && !Capacity.IsMeterWrong)
            _power.Measured.Add(period, row.ShownKw = wholeKw);
        else if (!double.IsNaN(sunlitKw))
            _power.Measured.Add(period, isHeldBack ? Math.Max(sunlitKw, wholeKw) : sunlitKw);
        else if (isHeldBack)
            _power.HeldBackUntil = period.End;
    }

    private void Settle(PowerRow row)
    {
        if (_settled.Count == MaxWaiting)
            _settled.Dequeue();
        _settled.Enqueue(row);
        Period period = row.Period;
        _power.SettledUntil = Math.Max(_power.SettledUntil ?? period.End, period.End);
        if (row.IsWithdrawn || _power.Modelled.Integral(period) <= 0)
            return;
        double sunlitKw = _surroundings.SunlitKw(period);
        Hindrance hindrance = _evidence.Judge(period, row.PowerKw, row.Share * Capacity.Factor * sunlitKw, ClearKw(row));
        bool isHeldBack = hindrance != Hindrance.None && row.Inferred == Hindrance.None, isReported = IsReported(period);
        if (row.Inferred == Hindrance.None && _hourly.Add(period, row.PowerKw / row.Share, isHeldBack, isReported) is { } hour)
            Capacity.Add(hour.Hour, hour.IsReported);
        // Under a low sun, an inverter in fault may only be asleep.
        if (!isReported && Capacity.IsOutageFollowed
            && _power.Modelled.Mean(period) > HourlyEvidence.LeastClearShare * _power.Nominal)
            Capacity.EndOutage(period.Start);

        bool isKnown = Capacity.IsKnownAt(period.End) && (!isReported || Capacity.IsOutageFollowed);
        if (!isHeldBack)
        {
            hindrance = isReported && (!isKnown || row.Inferred != Hindrance.None) ? Hindrance.Outage
                : row.Inferred == Hindrance.None && !isKnown ? Hindrance.Changed : row.Inferred;
        }
        else
        {
            _surroundings.Learn(period, double.NaN);
        }
        double wholeKw = row.PowerKw / (row.Share * Capacity.Factor);
        if (hindrance == Hindrance.None)
            Learn(row, wholeKw);
        else if (!double.IsNaN(sunlitKw))
            _power.Available.Add(period, isHeldBack && isKnown ? Math.Max(sunlitKw, wholeKw) : sunlitKw);
        else if (isHeldBack && isKnown)
            _power.LowerBounds!.Add(period, wholeKw);
        _hours[(int)hindrance] += Math.Max(0, period.End - Math.Max(period.Start, _countedUntil)) / (double)Period.Hour;
        _countedUntil = Math.Max(_countedUntil, period.End);
    }

    private void Learn(PowerRow row, double wholeKw)
    {
        _power.Available.Add(row.Period, row.LearnedKw = wholeKw);
        _freeWhole.Add(row.Period, wholeKw);
        _free.Add(row.Period, row.PowerKw);
        _surroundings.Learn(row.Period, wholeKw);
        _taughtSunHours += SunHours(row.Period, wholeKw);
    }

    /// <summary>Where the meter gives no usable row, the light through the plant as it was learned takes its place.</summary>
    private void FillForSilentMeter()
    {
        if (!HasTaught || _surroundings.LightKnownUntil is not { } until || _span is not { End: var metered }
            || until <= _filledUntil || until <= metered + _latestRow.Seconds + MeterLagSeconds)
            return;
        for (long start = Math.Max(Math.Max(metered, _filledUntil), until - Period.Day); start < until;)
        {
            long end = Math.Min((Period.Floor(start, SunTable.SlotSeconds) + 1) * SunTable.SlotSeconds, until);
            Period part = new(start, start = end);
            double sunlitKw = _power.Modelled.Integral(part) > 0 ? _surroundings.SunlitKw(part) : 0;
            if (double.IsNaN(sunlitKw))
                continue;
            _power.Measured.Add(part, sunlitKw);
            _power.Available.Add(part, sunlitKw);
        }
        _power.HeardUntil = _filledUntil = until;
        if (_unsettled.Count == 0)
            _power.SettledUntil = until;
    }

    private void Rescale(long since, double factor)
    {
        _power.Measured.RescaleSince(since, (float)factor);
        foreach (PowerRow row in _settled.Concat(_unsettled).Where(row => row.Period.End > since))
            row.ShownKw *= factor;
    }

    private void ForgetSince(long time)
    {
        foreach (MeasuredSeries series in new[] { _power.Available, _power.LowerBounds!, _freeWhole })
            series.ClearSince(time);
        foreach (PowerRow row in _settled.Where(row => row.Period.End > time && !double.IsNaN(row.LearnedKw)))
            (_taughtSunHours, row.LearnedKw) = (_taughtSunHours - SunHours(row.Period, row.LearnedKw), double.NaN);
        _gainSnapshots.RestoreBefore(time);
        _survey.ForgetSince(time);
        _power.MarkWrongSince(time);
    }
}
