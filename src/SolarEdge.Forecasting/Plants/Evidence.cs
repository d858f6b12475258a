namespace SolarEdge.Forecasting.Plants;

/// <summary>What the site itself says about power being held back. No forecast has a part in it.</summary>
internal sealed class Evidence : IPersistent
{
    /// <summary>A hindrance that lasts less of a row than this takes no more than a meter's error from it.</summary>
    private const float MinShare = 0.01f;

    private const double FullPowerShare = 0.97;
    private const long LateSeconds = 15 * Period.Minute;
    private const long PlateauSeconds = 2 * Period.Hour;

    /// <summary>Many inverters have a state for throttling, and never use it. One that has used it lately is believed.</summary>
    private const long TrustSeconds = 14 * Period.Day;

    private readonly RecentValues _curtailed = new(), _outage = new(), _soc = new(), _powerKw = new();
    private readonly PlantResponse _plant;
    private readonly ExportCeiling _ceiling;
    private double _batteryCapKw = double.NaN;
    private long _flaggedUntil = long.MinValue / 2, _flaggedSince;
    private string _flagSensor = "";

    public Evidence(PlantResponse plant, ExportLimit? exportLimit) => (_plant, _ceiling) = (plant, new(exportLimit, plant, _soc));

    /// <summary>Stands while curtailment has been reported without a break for a week.</summary>
    public Alert? Alert => _flaggedUntil - _flaggedSince > 7 * Period.Day
        ? PlantAlerts.StuckFlag(_flagSensor, _flaggedSince + (7 * Period.Day)) : null;

    public void Add(string sensor, string variable, Period period, double value)
    {
        _flagSensor = variable == Variables.Curtailed ? sensor : _flagSensor;
        ValuesOf(variable)?.Add(period, value);
    }

    /// <summary>Whether more may yet be learned about a row: evidence is on its way, or a plateau may be starting.</summary>
    public bool IsAwaited(Period row, long now)
    {
        bool IsLate(RecentValues values) => values.KnownUntil < row.End && values.KnownUntil > row.Start - Period.Day;
        return (now <= row.End + LateSeconds && (IsLate(_curtailed) || IsLate(_outage) || IsLate(_soc)))
            || (now <= row.End + PlateauSeconds && IsBatteryFull(row));
    }

    public bool IsOutageReported(Period row) => _outage.MaxOrLast(row, HoldSeconds(row)) > MinShare;

    /// <summary>Why a row is only a lower bound of what the plant could give, if it is.</summary>
    /// <param name="sunlitKw">What the pyranometer says that the plant could give; NaN without one.</param>
    /// <param name="clearKw">What it would give under a clear sky.</param>
    public Hindrance Judge(Period row, double powerKw, double sunlitKw, double clearKw)
    {
        float curtailed = _curtailed.MaxOrLast(row, HoldSeconds(row));
        // Some inverters call their own clipping throttling, but at full power nothing is held back.
        if (curtailed > MinShare && powerKw < FullPowerShare * _plant.AcLimitKw)
            return Hindrance.Curtailed;
        bool isFlagTrusted = curtailed <= MinShare && row.End < _flaggedUntil + TrustSeconds;
        if (!isFlagTrusted && _ceiling.MayHoldBack(row, powerKw, clearKw))
            return IsBatteryFull(row) ? Hindrance.FullBattery : Hindrance.Curtailed;
        if (!IsBatteryFull(row) || _ceiling.IsAbove(powerKw))
            return Hindrance.None;

        // A full battery alone proves nothing: most plants then export freely.
        bool followsLoad = sunlitKw > 0.15 * _plant.RatedKw && powerKw < 0.7 * sunlitKw;
        bool isOff = powerKw < 0.002 * _plant.RatedKw && _plant.ClearPower.Mean(row) > 0.2 * _plant.RatedKw;
        bool isAtCap = Math.Abs(powerKw - _batteryCapKw) <= 0.02 * _batteryCapKw;
        return followsLoad || isOff || isAtCap ? Hindrance.FullBattery : Hindrance.None;
    }

    /// <summary>Learns the site's ceiling, and a feed-in cap from power that stays flat with the battery full.</summary>
    public void Watch(Period row, double powerKw, double clearKw)
    {
        _ceiling.Watch(row, powerKw, clearKw);
        if (_curtailed.Over(row).Max > MinShare)
            (_flaggedSince, _flaggedUntil) = (_flaggedUntil < row.Start - Period.Day ? row.Start : _flaggedSince, row.End);
        else if (_curtailed.Over(row).Max <= MinShare)
            _flaggedSince = row.End;
        if (!IsBatteryFull(row))
            return;
        var window = Period.Before(row.End, Math.Max(Period.Hour, Math.Min(3 * row.Seconds, PlateauSeconds + row.Seconds)));
        if (!(_soc.Over(window).Min >= ExportCeiling.FullSocPercent) || float.IsNaN(_powerKw.Over(window.Part(0, 4)).Max))
            return;
        (float lowKw, float meanKw, float highKw) = _powerKw.Over(window);
        double sunChange =
            Math.Abs(Math.Log(_plant.ClearPower.Mean(window.Part(3, 4)) / _plant.ClearPower.Mean(window.Part(0, 4))));
        bool isFlat = highKw - lowKw <= 0.01 * meanKw && sunChange > 0.05;
        if (isFlat && meanKw > 0.02 * _plant.RatedKw && meanKw < 0.95 * _plant.AcLimitKw)
            _batteryCapKw = meanKw;
        else if (lowKw > 1.05 * _batteryCapKw && powerKw > 1.05 * _batteryCapKw)
            _batteryCapKw = double.NaN;
    }

    public void Persist(StateStream state)
    {
        state.Parts(_curtailed, _outage, _soc, _powerKw, _ceiling).Value(ref _batteryCapKw);
        _flagSensor = state.Value(ref _flaggedSince).Value(ref _flaggedUntil).Text(_flagSensor);
    }

    /// <summary>A state is carried over a short silence only for short rows: in a file, an empty cell is no evidence.</summary>
    private static long HoldSeconds(Period row) => row.Seconds < SunTable.SlotSeconds ? LateSeconds : 0;

    private RecentValues? ValuesOf(string variable) => variable switch
    {
        Variables.Curtailed => _curtailed,
        Variables.Outage => _outage,
        Variables.BatterySoc => _soc,
        Variables.PowerKw => _powerKw,
        _ => null,
    };

    private bool IsBatteryFull(Period row) => _ceiling.IsBatteryFull(row);
}
