using static System.FormattableString;

namespace SolarEdge.Forecasting.Quality.Alerts;

/// <summary>
/// Finds, within hours, a pyranometer or a meter that cannot be right whatever the weather, and names the likely cause. A
/// wrong scale or sign sets the sensor aside. So does a run of rows that other checks have rejected one by one.
/// </summary>
internal sealed class FaultWatch(Channel channel) : IPersistent
{
    private const double HighSunWm2 = 200;

    /// <summary>A thousandth of a bright hour and of a very dull one. No inverter runs on so little.</summary>
    private const double HighestThousandth = 0.0018, LowestThousandth = 0.00003;

    private const FailedChecks Frozen = FailedChecks.Stuck | FailedChecks.Interpolated | FailedChecks.MissingCode;
    private const FailedChecks Dark =
        FailedChecks.TooDark | FailedChecks.Redundancy | FailedChecks.AgainstPower | FailedChecks.AgainstSatellite;

    private Hour _hour;
    private (Symptom Symptom, int Hours, long Since, double Mean) _run;
    private int _soundHours;
    private bool _wasEverSound;

    private enum Symptom
    {
        None,
        Thousandth,
        TooHigh,
        Negative,
        Frozen,
        Dark,
    }

    public Alert? Alert { get; private set; }

    /// <summary>From when on all rows are rejected; null if they are not, or if other checks reject them.</summary>
    public long? RejectsSince { get; private set; }

    /// <summary>Takes a row with the flags of the other checks.</summary>
    public void Add(in Row row, RowSky sky)
    {
        if (Alert?.Kind is AlertKind.Scale or AlertKind.Sign && _run.Symptom != Symptom.TooHigh && row.Passed
            && row.Value > 0.02 * channel.Nominal)
        {
            (Alert, RejectsSince, _run, _hour) = (null, null, default, default);
        }
        if (sky.ClearWm2 < HighSunWm2)
            return;
        long seconds = row.Period.Seconds;
        _hour.Start = _hour.Seconds == 0 ? row.Period.Start : _hour.Start;
        _hour.Seconds += seconds;
        _hour.Energy += row.Value * seconds;
        _hour.Clear += row.Clear * seconds;
        _hour.FrozenSeconds += (row.Failed & Frozen) != 0 ? seconds : 0;
        _hour.DarkSeconds += (row.Failed & Dark) != 0 ? seconds : 0;
        if (_hour.Seconds >= Period.Hour)
            Judge(row.Period.End);
    }

    public void Persist(StateStream state)
    {
        state.Value(ref _hour).Value(ref _run).Value(ref _soundHours).Value(ref _wasEverSound);
        RejectsSince = state.Pass(RejectsSince);
        Alert = Alert.PersistedIfAny(Alert, state);
    }

    private void Judge(long now)
    {
        (Hour hour, _hour) = (_hour, default);
        double index = hour.Energy / hour.Clear;
        // A dead meter's offset is tiny too, but does not follow the sun.
        bool repeats = Math.Abs((hour.Energy / hour.Seconds / _run.Mean) - 1) < 1e-3;
        Symptom symptom = 4 * hour.FrozenSeconds > 3 * hour.Seconds ? Symptom.Frozen
            : index < -0.03 ? Symptom.Negative
            : index > (channel.IsPower ? 3 : 1.9) ? Symptom.TooHigh
            : index is > LowestThousandth and < HighestThousandth && !repeats ? Symptom.Thousandth
            : 4 * hour.DarkSeconds > 3 * hour.Seconds ? Symptom.Dark
            : Symptom.None;
        int hours = (int)(hour.Seconds / Period.Hour);
        if (symptom == Symptom.None)
        {
            _wasEverSound |= index > 0.1;
            // Under thick cloud, a reading that is several times too high looks sound.
            _soundHours += Math.Abs(index) > HighestThousandth ? hours : 0;
            if (Alert is not null && _soundHours < (_run.Symptom == Symptom.TooHigh ? 8 : 2))
                return;
            (Alert, RejectsSince, _run) = (null, null, default);
            return;
        }
        _soundHours = 0;
        _run = symptom == _run.Symptom ? _run with { Hours = _run.Hours + hours } : (symptom, hours, hour.Start, 0);
        _run.Mean = hour.Energy / hour.Seconds;
        // A shifted clock leaves half of each day dark. Snow can leave a thousandth, but seldom for long.
        int needed = symptom == Symptom.Dark ? 10
            : symptom == Symptom.Frozen || (symptom == Symptom.Thousandth && _wasEverSound) ? 6 : 3;
        if (_run.Hours < needed || Alert is not null)
            return;
        (AlertKind kind, string message) = Describe(symptom, index);
        var raised = DateTimeOffset.FromUnixTimeSeconds(now);
        Alert = new(kind, channel.Sensor, channel.Variable, raised, message) { IsSetAside = true };
        RejectsSince = symptom is Symptom.Frozen or Symptom.Dark ? null : _run.Since - (3 * Period.Hour);
    }

    private (AlertKind, string) Describe(Symptom symptom, double index) => symptom switch
    {
        Symptom.Thousandth => (AlertKind.Scale, "It reads about 1,000 times too low. Check its unit and its scale: "
            + (channel.IsPower ? "these look like MW, where kW are expected."
                : "these look like kW/m², where W/m² are expected.")),
        Symptom.TooHigh =>
            (AlertKind.Scale, Invariant($"It reads {index:#,0.#} times what a clear sky gives. Check its unit and ")
            + (channel.IsPower ? "its scale, as W in place of kW, and dc_kw and ac_kw in the site file."
                : "its calibration factor.")),
        Symptom.Negative => (AlertKind.Sign, "It reads negative by day. Set its scale to -1, or turn "
            + (channel.IsPower ? "its current transformer round." : "its wires round.")),
        Symptom.Frozen => (AlertKind.Stuck, "It has repeated one value, or a straight line, for hours. Check the sensor, and the "
            + "logger or program that passes its values on."),
        _ => (AlertKind.Dark,
            "It has been dark for hours in daylight. Look for snow, leaves or a cover on it, and check its cable."),
    };

    private struct Hour
    {
        public long Start, Seconds, FrozenSeconds, DarkSeconds;
        public double Energy, Clear;
    }
}
