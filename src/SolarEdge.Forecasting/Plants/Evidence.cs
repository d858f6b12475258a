namespace SolarEdge.Forecasting.Plants;

/// <summary>What the site itself says about power being held back. No forecast has a part in it.</summary>
internal sealed class Evidence(PlantResponse plant) : IPersistent
{
    /// <summary>A hindrance that lasts less of a row than this takes no more than a meter's error from it.</summary>
    private const float MinShare = 0.01f;

    /// <summary>Chargers taper before 100 %, and some batteries never report it.</summary>
    private const float FullSocPercent = 97;

    private const double FullPowerShare = 0.97;
    private const long LateSeconds = 15 * Period.Minute;
    private const long PlateauSeconds = 2 * Period.Hour;

    private readonly RecentValues _curtailed = new(), _outage = new(), _soc = new(), _powerKw = new();
    private double _batteryCapKw = double.NaN;

    public void Add(string variable, Period period, double value) => (variable switch
    {
        Variables.Curtailed => _curtailed,
        Variables.Outage => _outage,
        Variables.BatterySoc => _soc,
        Variables.PowerKw => _powerKw,
        _ => null,
    })?.Add(period, value);

    /// <summary>Whether more may yet be learned about a row: evidence is on its way, or a plateau may be starting.</summary>
    public bool IsAwaited(Period row, long now)
    {
        bool IsLate(RecentValues values) => values.KnownUntil < row.End && values.KnownUntil > row.Start - Period.Day;
        return (now <= row.End + LateSeconds && (IsLate(_curtailed) || IsLate(_outage) || IsLate(_soc)))
            || (now <= row.End + PlateauSeconds && IsBatteryFull(row));
    }

    /// <param name="sunlitKw">What the pyranometer says that the plant could give; NaN without one.</param>
    public Hindrance Judge(Period row, double powerKw, double sunlitKw)
    {
        // A state is carried over a short silence only for short rows: in a file, an empty cell after a 1 is no evidence.
        long hold = row.Seconds < SunTable.SlotSeconds ? LateSeconds : 0;
        if (_outage.MaxOrLast(row, hold) > MinShare)
            return Hindrance.Outage;
        // Some inverters call their own clipping throttling, but at full power nothing is held back.
        if (_curtailed.MaxOrLast(row, hold) > MinShare && powerKw < FullPowerShare * plant.AcLimitKw)
            return Hindrance.Curtailed;
        if (!IsBatteryFull(row))
            return Hindrance.None;

        // A full battery alone proves nothing: most plants then export freely.
        bool followsLoad = sunlitKw > 0.15 * plant.RatedKw && powerKw < 0.7 * sunlitKw;
        bool isOff = powerKw < 0.002 * plant.RatedKw && plant.ClearPower.Mean(row) > 0.2 * plant.RatedKw;
        bool isAtCap = Math.Abs(powerKw - _batteryCapKw) <= 0.02 * _batteryCapKw;
        return followsLoad || isOff || isAtCap ? Hindrance.FullBattery : Hindrance.None;
    }

    /// <summary>Learns the feed-in cap from power that stays flat, with the battery full, while the sun moves on.</summary>
    public void WatchForCap(Period row, double powerKw)
    {
        if (!IsBatteryFull(row))
            return;
        var window = Period.Before(row.End, Math.Max(Period.Hour, Math.Min(3 * row.Seconds, PlateauSeconds + row.Seconds)));
        if (!(_soc.Over(window).Min >= FullSocPercent) || float.IsNaN(_powerKw.Over(window.Part(0, 4)).Max))
            return;
        (float lowKw, float meanKw, float highKw) = _powerKw.Over(window);
        double sunChange =
            Math.Abs(Math.Log(plant.ClearPower.Mean(window.Part(3, 4)) / plant.ClearPower.Mean(window.Part(0, 4))));
        bool isFlat = highKw - lowKw <= 0.01 * meanKw && sunChange > 0.05;
        if (isFlat && meanKw > 0.02 * plant.RatedKw && meanKw < 0.95 * plant.AcLimitKw)
            _batteryCapKw = meanKw;
        else if (lowKw > 1.05 * _batteryCapKw && powerKw > 1.05 * _batteryCapKw)
            _batteryCapKw = double.NaN;
    }

    public void Persist(StateStream state) => state.Parts(_curtailed, _outage, _soc, _powerKw).Value(ref _batteryCapKw);

    private bool IsBatteryFull(Period row) => _soc.MaxOrLast(row, LateSeconds) >= FullSocPercent;
}
