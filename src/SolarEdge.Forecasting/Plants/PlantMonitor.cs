using SolarEdge.Forecasting.Inputs;

namespace SolarEdge.Forecasting.Plants;

/// <summary>
/// Stands between the power meter and the experts, so that they see and learn only the power that the weather allowed.
/// A row is held until time moves on, since the evidence on its interval may come just after it.
/// </summary>
internal sealed class PlantMonitor : IPersistent
{
    private const int MaxWaiting = 4096;
    private const long LimitMemorySeconds = 3 * Period.Day;

    private readonly Target _power;
    private readonly Surroundings _surroundings;
    private readonly Evidence _evidence;
    private readonly SnowCover _snow;
    private readonly ClippingLevel _clipping;
    private readonly PlantSurvey _survey;
    private readonly Queue<Row> _fresh = new(), _unsettled = new(), _settled = new();
    private readonly double[] _hours = new double[Enum.GetValues<Hindrance>().Length];
    private Period? _span;
    private long _countedUntil = long.MinValue;
    private long _rowSeconds;
    private (Hindrance Cause, double Kw, long Until) _limit;

    public PlantMonitor(Target power, Target ghi, MeasuredSeries pyranometer, WeatherArchive weather)
    {
        _power = power;
        _surroundings = new(power, ghi, pyranometer, weather);
        _evidence = new(Plant);
        _snow = new(power, _surroundings);
        _clipping = new(power);
        _survey = new(power, _surroundings);
    }

    private PlantResponse Plant => _power.Sky.Plant!;

    /// <summary>Takes a measurement of any variable that has passed its checks.</summary>
    public void Observe(string variable, Period period, double value)
    {
        _evidence.Add(variable, period, value);
        if (variable == Variables.TempAir)
            _surroundings.AddTemperature(period, value);
        if (variable != Variables.PowerKw)
            return;
        if (_fresh.Count == MaxWaiting)
            AdvanceTo(period.End);
        _fresh.Enqueue(new(period, value));
        _span = new(Math.Min(_span?.Start ?? period.Start, period.Start), Math.Max(_span?.End ?? period.End, period.End));
    }

    /// <summary>Takes back a row of power that has since proved faulty, from wherever it has got to.</summary>
    public void Withdraw(Period period, double powerKw)
    {
        IEnumerable<Row> rows = _settled.Concat(_unsettled).Concat(_fresh);
        if (rows.LastOrDefault(row => row.Period == period && row.PowerKw == powerKw && !row.IsWithdrawn) is not { } faulty)
            return;
        faulty.IsWithdrawn = true;
        if (faulty.IsShown)
            _power.Measured.Withdraw(period, powerKw);
        if (faulty.IsLearned)
            _power.Available.Withdraw(period, powerKw);
    }

    /// <summary>Shows the experts the rows that are held. Nothing is learned from them before <see cref="AdvanceTo"/>.</summary>
    public void Release()
    {
        while (_fresh.TryDequeue(out Row? row))
            _unsettled.Enqueue(Show(row));
    }

    /// <summary>Call it before the trainer advances.</summary>
    public void AdvanceTo(long now)
    {
        Release();
        while (_unsettled.TryPeek(out Row? row) && (_unsettled.Count > MaxWaiting || !_evidence.IsAwaited(row.Period, now)))
            Settle(_unsettled.Dequeue());
    }

    /// <summary>Learns from the solar day that has just ended.</summary>
    public void Refit(long now)
    {
        Period daylight = _power.Sky.Sun.Daylight(now - Period.Day + Period.Hour);
        if (daylight.Seconds < Period.Hour)
            return;
        _survey.LearnDay(daylight, _rowSeconds, _clipping.LearnDay(daylight, _rowSeconds));
        _power.CapKw = _clipping.CapKw;
    }

    /// <summary>Null unless snow lies on the modules.</summary>
    public SnowOutlook? SnowAt(long now) => _snow.At(now) is { } cover ? new(cover, _power, _surroundings) : null;

    public PlantReport Report(Site site, long now)
    {
        static DateTimeOffset? Time(long? seconds) => seconds is { } value ? DateTimeOffset.FromUnixTimeSeconds(value) : null;
        double Hours(Hindrance hindrance) => _hours[(int)hindrance];
        var found = _survey.Conclude();
        var report = new PlantReport(
            site.Id, Time(_span?.Start), Time(_span?.End), site.Plant!.Arrays.Sum(array => array.DcKw), Plant.AcLimitKw,
            found.Reference, found.SunnyDays, found.EffectiveDcKw, found.Orientation, found.Shading, _clipping.Report(),
            [.. _survey.Changes],
            _snow.At(now) is { } cover ? new(DateTimeOffset.FromUnixTimeSeconds(cover.Since), cover.Output) : null,
            new(Hours(Hindrance.None), Hours(Hindrance.Curtailed), Hours(Hindrance.Outage), Hours(Hindrance.FullBattery),
                Hours(Hindrance.Standstill), Hours(Hindrance.Snow)),
            []);
        return report with { Notes = [.. PlantNotes.On(report, site.TimeZone)] };
    }

    public void Persist(StateStream state)
    {
        state.Parts(_surroundings, _evidence, _snow, _clipping, _survey).Values(_hours);
        state.Value(ref _span).Value(ref _countedUntil).Value(ref _rowSeconds).Value(ref _limit);
        foreach (Queue<Row> rows in new[] { _fresh, _unsettled, _settled })
            state.Items(rows, rows.Enqueue, row => (row ?? new(default, 0)).Persisted(state));
    }

    private Row Show(Row row)
    {
        (Period period, double powerKw) = (row.Period, row.PowerKw);
        _power.HeardUntil = Math.Max(_power.HeardUntil ?? period.End, period.End);
        if (row.IsWithdrawn)
            return row;
        if (_power.Modelled.Integral(period) <= 0)
        {
            _power.Measured.Add(period, powerKw);
            return row;
        }
        _rowSeconds = period.Seconds;
        _clipping.Watch(powerKw);
        _power.CapKw = _clipping.CapKw;
        _evidence.WatchForCap(period, powerKw);

        double sunlitKw = _surroundings.SunlitKw(period);
        Hindrance hindrance = _evidence.Judge(period, powerKw, sunlitKw), inferred = Hindrance.None;
        if (hindrance == Hindrance.None)
        {
            _snow.Watch(period, powerKw, sunlitKw);
            inferred = _snow.Current is not null ? Hindrance.Snow
                : IsStandstill(period, powerKw, sunlitKw) ? Hindrance.Standstill : Hindrance.None;
        }

        // Nobody has said when a standstill ends, so the next minutes follow the meter.
        row.IsShown = hindrance == Hindrance.None && inferred != Hindrance.Snow;
        if (row.IsShown)
            _power.Measured.Add(period, powerKw);
        else if (!double.IsNaN(sunlitKw))
            _power.Measured.Add(period, Math.Max(sunlitKw, powerKw));
        (row.SunlitKw, row.Inferred) = (sunlitKw, inferred);
        return row;
    }

    /// <summary>No cloud takes a plant to zero while its pyranometer is lit, or under a high sun.</summary>
    private bool IsStandstill(Period period, double powerKw, double sunlitKw) => powerKw < 0.001 * Plant.RatedKw
        && (double.IsNaN(sunlitKw) ? _power.Sky.ClearGhi.Mean(period) > 500 : sunlitKw > 0.1 * Plant.RatedKw);

    private void Settle(Row row)
    {
        if (_settled.Count == MaxWaiting)
            _settled.Dequeue();
        _settled.Enqueue(row);
        Period period = row.Period;
        _power.SettledUntil = Math.Max(_power.SettledUntil ?? period.End, period.End);
        if (row.IsWithdrawn || _power.Modelled.Integral(period) <= 0)
            return;
        Hindrance hindrance = _evidence.Judge(period, row.PowerKw, row.SunlitKw);
        hindrance = UnderLimit(row, hindrance);
        if (hindrance == Hindrance.None)
            hindrance = row.Inferred;
        // Stops that nobody reports will come again, so the experts must meet them.
        row.IsLearned = hindrance is Hindrance.None or Hindrance.Standstill;
        if (row.IsLearned)
            _power.Available.Add(period, row.PowerKw);
        _hours[(int)hindrance] += Math.Max(0, period.End - Math.Max(period.Start, _countedUntil)) / (double)Period.Hour;
        _countedUntil = Math.Max(_countedUntil, period.End);
    }

    /// <summary>
    /// Under a limit, only the dull rows go unflagged, and to learn from them alone would teach a dull climate. So until
    /// power passes the limit, every row is left out in which a clear sky would have reached it.
    /// </summary>
    private Hindrance UnderLimit(Row row, Hindrance judged)
    {
        if (judged is Hindrance.Curtailed or Hindrance.FullBattery)
            _limit = (judged, row.PowerKw, row.Period.End + LimitMemorySeconds);
        else if (row.PowerKw > 1.05 * _limit.Kw || row.Period.End > _limit.Until)
            _limit = default;
        else if (judged == Hindrance.None && _power.Modelled.Mean(row.Period) * _power.Level.Over(row.Period) > _limit.Kw)
            return _limit.Cause;
        return judged;
    }

    private sealed record Row(Period Period, double PowerKw)
    {
        public double SunlitKw { get; set; } = double.NaN;

        public Hindrance Inferred { get; set; }

        public bool IsShown { get; set; }

        public bool IsLearned { get; set; }

        public bool IsWithdrawn { get; set; }

        public Row Persisted(StateStream state) => new(state.Pass(Period), state.Pass(PowerKw))
        {
            SunlitKw = state.Pass(SunlitKw),
            Inferred = state.Pass(Inferred),
            IsShown = state.Pass(IsShown),
            IsLearned = state.Pass(IsLearned),
            IsWithdrawn = state.Pass(IsWithdrawn),
        };
    }
}
