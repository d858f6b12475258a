using SolarEdge.Forecasting.Quality.Checks;
using static System.FormattableString;

namespace SolarEdge.Forecasting.Quality.Alerts;

/// <summary>Watches a pyranometer or a power meter for slow faults, and raises and clears its alerts once a day.</summary>
internal sealed class SensorWatch(Channel channel, RangeCheck range, SiteSky sky) : IPersistent
{
    /// <summary>An alert clears at this share of the size that raised it, so that it does not come and go.</summary>
    private const double ClearingShare = 0.6;

    private const FailedChecks Fabricated =
        FailedChecks.Stuck | FailedChecks.Interpolated | FailedChecks.MissingCode | FailedChecks.Step;

    private readonly ClockWatch _clock = new(channel, sky.Sun);
    private readonly ShapeWatch _shape = new(sky.Sun);
    private readonly GainWatch _peers = channel.IsGhi ? new("the other pyranometers", 0.04) : new("the pyranometer", 0.15);
    private readonly GainWatch _satellite = new("the satellite", channel.IsGhi ? 0.12 : 0.2);
    private readonly GainWatch _power = new("the plant's power", 0.15);
    private readonly GainWatch _clearSky = new("the clear sky", 0.1);
    private readonly DailySeries _nightWm2 = new(5);
    private readonly SortedList<AlertKind, Alert> _alerts = [];
    private double _nightSum, _lateBefore;
    private int _nightRows;

    /// <summary>For how many days in a row the stamps were off by nearly an hour, and a meter ran into the night.</summary>
    private int _shiftedDays, _batteryDays;

    public HourlyIndex Hours { get; } = new();

    /// <summary>From when on its rows are rejected, for a shifted clock or a battery; null if they are not.</summary>
    public long? RejectsSince { get; private set; }

    public IEnumerable<Alert> Alerts => _alerts.Values;

    /// <summary>The plant has changed, so its old ratios are no yardstick.</summary>
    public void ForgetPlant()
    {
        foreach (GainWatch gain in channel.IsPower ? [_peers, _satellite, _clearSky] : new[] { _power })
            gain.Forget();
        if (channel.IsPower)
            _alerts.Remove(AlertKind.Soiling);
    }

    public void Add(in Row row, RowSky rowSky)
    {
        if ((row.Failed & Fabricated) != 0)
            return;
        _clock.Add(row);
        if (rowSky.DepthDeg > 12)
            (_nightSum, _nightRows) = (_nightSum + row.Value, _nightRows + 1);
        if ((row.Failed & FailedChecks.PhysicalLimit) == 0)
            Hours.Add(row.Period, row.Value, row.Clear);
    }

    /// <summary>Takes an hour of high sun.</summary>
    public void AddHour(long hour, in Witnesses others)
    {
        _peers.AddHour(Hours[hour], others.HighestPeer);
        _satellite.AddHour(Hours[hour], others.Satellite);
        if (!channel.IsGhi)
            return;
        _power.AddHour(Hours[hour], others.Power);
        _shape.AddHour(hour, Hours[hour]);
    }

    public void EndDay(long endHour, DateTimeOffset now)
    {
        double lateToday = _clock.EndDay(sky.Sun.Daylight((endHour - 12) * Period.Hour));
        // Inverters wake late and sleep early, and not by equal amounts. Long rows blur the first light.
        double limit = Math.Max((channel.IsPower ? 30 : 15) * Period.Minute, 0.4 * channel[0].Period.Seconds);
        JudgeTiming(lateToday, limit, now);

        // A wrong clock mimics every other fault, so its days are no evidence of those.
        bool counts = !(Math.Abs(lateToday) > 1.5 * limit) && !_alerts.ContainsKey(AlertKind.Clock) && RejectsSince is null;
        range.EndDay(counts);
        _clearSky.AddClearDay(_shape.EndDay(counts));
        _nightWm2.Add(counts ? _nightSum / _nightRows : double.NaN);
        (_nightSum, _nightRows) = (0, 0);
        GainWatch[] gains = [_peers, _satellite, _power, _clearSky];
        foreach (GainWatch gain in gains)
            gain.EndDay(counts);

        if (channel.IsGhi)
            JudgeMounting(now);
        // A tilted sensor's gain changes with the season.
        if (!_alerts.ContainsKey(AlertKind.Tilt))
            JudgeGain(gains, now);
    }

    public void Persist(StateStream state)
    {
        state.Parts(_clock, _shape, _peers, _satellite, _power, _clearSky, _nightWm2, Hours);
        state.Value(ref _nightSum).Value(ref _nightRows).Value(ref _shiftedDays).Value(ref _batteryDays).Value(ref _lateBefore);
        RejectsSince = state.Pass(RejectsSince);
        state.Items<Alert>([.. _alerts.Values], alert => _alerts[alert.Kind] = alert, alert => Alert.Persisted(alert, state));
    }

    private void JudgeTiming(double lateToday, double limit, DateTimeOffset now)
    {
        long rowSeconds = channel[0].Period.Seconds;
        // A shifted day is as long as any other, but a battery goes on for hours after the sun.
        bool runsOn = channel.IsPower && _clock.ExcessSeconds > (2 * Period.Hour) + (2 * rowSeconds);
        _batteryDays = runsOn ? Math.Min(_batteryDays + 1, 3) : Math.Max(_batteryDays - 1, 0);
        double size = Math.Abs(lateToday) / Math.Max(45 * Period.Minute, 0.75 * rowSeconds);
        // A lamp or a fault can move one day's middle, but not two days' by the same time.
        bool repeats =
            _shiftedDays != 1 || Math.Abs(Math.IEEERemainder(lateToday - _lateBefore, Period.Day)) < 45 * Period.Minute;
        _shiftedDays = _batteryDays > 0 || size < ClearingShare ? 0 : _shiftedDays + (size >= 1 && repeats ? 1 : 0);
        _lateBefore = double.IsNaN(lateToday) ? _lateBefore : lateToday;

        Set(AlertKind.Battery, _batteryDays / 2.0 + (_batteryDays == 1 ? 0.2 : 0), now, () =>
            "It shows power for hours after dark, as the AC side of a hybrid inverter does when its battery supplies the house. "
            + "Read the power of the PV strings instead.", isSetAside: true);
        bool isShifted = _shiftedDays >= 2;
        if (_alerts.GetValueOrDefault(AlertKind.Clock)?.IsSetAside == !isShifted)
        {
            _alerts.Remove(AlertKind.Clock);
            _clock.Forget();
        }
        double late = isShifted ? _lateBefore : _batteryDays > 0 ? 0 : _clock.LateSeconds;
        Set(AlertKind.Clock, Math.Abs(late) / limit, now, () => Invariant(
            $"By the sun, the stamps are about {Math.Abs(late) / Period.Minute:0} minutes {(late > 0 ? "late" : "early")}. ")
            + "Check the clock, its time zone, whether stamps mark the start or the end, and the site's longitude.", isShifted);
        RejectsSince =
            _alerts.Values.Any(alert => alert.IsSetAside) ? RejectsSince ?? now.ToUnixTimeSeconds() - (2 * Period.Day) : null;
    }

    private void JudgeMounting(DateTimeOffset now)
    {
        double eastDeg = _shape.EastTiltDeg, nightWm2 = _nightWm2.Consensus(5);
        double excess = range.DaysAboveRare / 2.5;
        Set(AlertKind.Tilt, double.MaxNumber(Math.Abs(eastDeg) / 3, excess), now, () => excess >= 1
            ? "It reads more than a level sensor can, day after day. Check its level and its calibration factor; "
                + "a sensor in the modules' plane measures poa."
            : Invariant($"On clear days it leans about {Math.Abs(eastDeg):0}° to the {(eastDeg > 0 ? "east" : "west")}. ")
                + "Check its level.");
        var (hourUtc, loss) = _shape.Shade;
        Set(AlertKind.Shade, loss / 0.15, now, () =>
            Invariant($"Even on bright days, the hour from {hourUtc:00}:00 UTC lacks {100 * loss:0} % of its light or more. ")
            + "Look for what casts a shadow then.");
        Set(AlertKind.Offset, nightWm2 / (nightWm2 > 0 ? 5 : -12), now, () =>
            Invariant($"It reads {nightWm2:0} W/m² at night. Check its wiring, the logger's zero and lamps nearby."));
    }

    /// <summary>Goes by the best reference that has a record. Of two instruments that part, the one that fell is named.</summary>
    private void JudgeGain(GainWatch[] gains, DateTimeOffset now)
    {
        if (Array.Find(gains, gain => !double.IsNaN(gain.RecentChange)) is not { } best)
            return;
        string remedy = channel.IsPower ? "Look for dirt or snow on the modules, dead strings and curtailment." : "Clean it.";
        Set(AlertKind.Soiling, -best.RecentChange / best.Tolerance, now, () =>
            Invariant($"It has lost {-100 * best.RecentChange:0} % against {best.Reference} within weeks. {remedy}"));

        bool isPyranometerPair = best == _peers && channel.IsGhi;
        double drift = isPyranometerPair ? -best.LongChange / best.Tolerance : Math.Abs(best.LongChange) / (1.5 * best.Tolerance);
        if (channel.IsGhi && !_alerts.ContainsKey(AlertKind.Soiling))
        {
            Set(AlertKind.Drift, drift, now, () =>
                Invariant($"It has moved by {100 * best.LongChange:+0;-0} % against {best.Reference}. ")
                + "Clean it, and check its calibration.");
        }
    }

    /// <param name="size">The fault over the size that raises the alert; NaN leaves the alert as it is.</param>
    private void Set(AlertKind kind, double size, DateTimeOffset now, Func<string> message, bool isSetAside = false)
    {
        if (size >= 1 && !_alerts.ContainsKey(kind))
            _alerts[kind] = new(kind, channel.Sensor, channel.Variable, now, message()) { IsSetAside = isSetAside };
        else if (size < ClearingShare)
            _alerts.Remove(kind);
    }
}
