using SolarEdge.Forecasting.Quality.Checks;
using SolarEdge.Forecasting.Satellite;

namespace SolarEdge.Forecasting.Quality;

/// <summary>
/// Checks a site's measurements as they come, from what is known then. What shows only later is told as a revision.
/// Rows are judged at once, sensors against each other by the hour, and slow faults at solar midnight.
/// </summary>
internal sealed class QualityControl : IPersistent
{
    private const int MaxInstruments = 128;

    /// <summary>A longer row says nothing about any step.</summary>
    private const long MaxRowSeconds = Period.Day;

    /// <summary>How long an hour waits for its satellite images.</summary>
    private const long MapDelaySeconds = 30 * Period.Minute;

    /// <summary>Below this clear-sky GHI, horizons and cosine errors part sensors that are sound.</summary>
    private const double HighSunWm2 = 200;

    private readonly SiteSky _sky;
    private readonly RowSky _rowSky;
    private readonly Action<Revision> _revised;
    private readonly List<Instrument> _instruments = [];
    private readonly ComponentCheck _components = new();
    private readonly HourlyIndex _satellite = new();
    private long _serial = -1;
    private long _curtailedUntil = long.MinValue;
    private long _nextHour = long.MinValue / Period.Day, _solarDay = long.MinValue;

    public QualityControl(SiteSky sky, SatelliteFeed satellite, Action<Revision> revised)
    {
        (_sky, _rowSky, _revised) = (sky, new(sky), revised);
        // The adapted index has learned from the pyranometer, faults included.
        satellite.SiteEstimated += estimate => _satellite.Add(estimate.Period, estimate.RawGhiWm2, estimate.ClearWm2);
    }

    /// <summary>Told the variable of a sensor that has just been set aside, and from when on it was wrong.</summary>
    public event Action<string, long>? SetAside;

    /// <summary>A sensor that was taken away has no faults.</summary>
    public IEnumerable<Alert> Alerts(long now) =>
        _instruments.Where(known => now - known.Channel[0].Period.End < 7 * Period.Day).SelectMany(known => known.Alerts);

    /// <summary>A step in the plant's capacity is not to be reported again as dirt.</summary>
    public void ForgetPlant() => _instruments.ForEach(known => known.Watch?.ForgetPlant());

    /// <summary>Counts a measurement that is not to be checked.</summary>
    public FailedChecks Skip()
    {
        _serial++;
        return FailedChecks.None;
    }

    public FailedChecks Check(in Measurement measurement)
    {
        _serial++;
        var period = Period.Of(measurement.Interval);
        if (period.Seconds is <= 0 or > MaxRowSeconds || !double.IsFinite(measurement.Value))
            return FailedChecks.PhysicalLimit;
        AdvanceTo(period.Start);
        _rowSky.MoveTo(period);
        Instrument instrument = InstrumentOf(measurement);
        Channel channel = instrument.Channel;
        if (measurement is { Variable: Variables.Curtailed, Value: > 0 })
            _curtailedUntil = period.End;
        channel.CurtailedUntil = _curtailedUntil;
        // A late or repeated row has no neighbours. One that is much older means that the clock was set back.
        if (channel.Count > 0 && channel[0].Period.End - period.End is >= 0 and < Period.Hour)
        {
            return instrument.CheckAlone(measurement.Value, _rowSky)
                | (instrument.RejectsSince is null ? FailedChecks.None : FailedChecks.SetAside);
        }
        bool wasSetAside = channel.Count > 0 && channel[0].Failed.HasFlag(FailedChecks.SetAside);
        instrument.Add(_serial, measurement.Value, _rowSky);
        if (!wasSetAside && instrument.RejectsSince is { } since)
            SetAside?.Invoke(channel.Variable, since);
        if (channel.IsIrradiance)
            _components.Check(channel, _rowSky);
        return channel[0].Failed;
    }

    public void Persist(StateStream state)
    {
        state.Parts(_satellite).Value(ref _serial).Value(ref _curtailedUntil).Value(ref _nextHour).Value(ref _solarDay);
        state.Items(_instruments, _instruments.Add, known =>
        {
            (string sensor, string variable) = (state.Text(known?.Channel.Sensor), state.Text(known?.Channel.Variable));
            return state.Part(known ?? new(sensor, variable, _sky, _revised));
        });
        _components.Persist(state, _instruments.ConvertAll(known => known.Channel));
    }

    private Instrument InstrumentOf(in Measurement measurement)
    {
        foreach (Instrument known in _instruments)
        {
            if (known.Channel.Variable == measurement.Variable && known.Channel.Sensor == measurement.Sensor)
                return known;
        }
        if (_instruments.Count == MaxInstruments)
            _instruments.Remove(_instruments.MinBy(known => known.Channel[0].Period.End)!);
        _instruments.Add(new(measurement.Sensor, measurement.Variable, _sky, _revised));
        return _instruments[^1];
    }

    private void AdvanceTo(long time)
    {
        long due = Period.Floor(time - MapDelaySeconds, Period.Hour);
        // After a long gap, or a leap of the clock either way, there is nothing to judge in between.
        if (Math.Abs(due - _nextHour) > 48)
            _nextHour = due;
        while (_nextHour < due)
        {
            JudgeHour(_nextHour++);
            long solarDay = _sky.Sun.SolarDay(HourlyIndex.PeriodOf(_nextHour).End);
            if (solarDay != _solarDay && _solarDay != long.MinValue)
                EndDay(_nextHour, time);
            _solarDay = solarDay;
        }
    }

    private void JudgeHour(long hour)
    {
        bool isHighSun = _sky.ClearGhi.Mean(HourlyIndex.PeriodOf(hour)) >= HighSunWm2;
        foreach (Instrument instrument in _instruments)
        {
            if (instrument.Watch is not { } watch)
                continue;
            if (!isHighSun || double.IsNaN(watch.Hours[hour]) || instrument.RejectsSince is not null)
            {
                instrument.Witness.Reset();
                continue;
            }
            Witnesses others = WitnessesOf(instrument, hour);
            watch.AddHour(hour, others);
            if (instrument.Channel.IsGhi)
                instrument.Witness.Judge(hour, watch.Hours[hour], others);
        }
    }

    private Witnesses WitnessesOf(Instrument instrument, long hour)
    {
        Witnesses seen = new(double.NaN, double.NaN, 0, _satellite[hour], double.NaN);
        foreach (Instrument other in _instruments)
        {
            if (other == instrument || other.RejectsSince is not null
                || other.Watch?.Hours[hour] is not { } index || double.IsNaN(index))
                continue;
            seen = other.Channel.IsPower ? seen with { Power = double.MinNumber(seen.Power, index) } : seen with
            {
                LowestPeer = double.MinNumber(seen.LowestPeer, index),
                HighestPeer = double.MaxNumber(seen.HighestPeer, index),
                Peers = seen.Peers + 1,
            };
        }
        return seen;
    }

    private void EndDay(long endHour, long now)
    {
        foreach (Instrument instrument in _instruments)
        {
            instrument.Channel.EndDay();
            if (now - instrument.Channel[0].Period.End < 7 * Period.Day)
                instrument.Watch?.EndDay(endHour, DateTimeOffset.FromUnixTimeSeconds(now));
        }
    }
}
