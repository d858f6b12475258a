using SolarEdge.Forecasting.Quality.Alerts;
using SolarEdge.Forecasting.Quality.Checks;

namespace SolarEdge.Forecasting.Quality;

/// <summary>One channel with the checks that watch it.</summary>
internal sealed class Instrument : IPersistent
{
    private readonly SiteSky _sky;
    private readonly Resolution _resolution = new();
    private readonly StepCheck _step;
    private readonly StuckCheck _stuck;
    private readonly LineCheck _line;
    private readonly RangeCheck _range;
    private readonly FaultWatch? _faults;
    private readonly bool _seeksSpikes;
    private readonly double _low, _high;

    public Instrument(string sensor, string variable, SiteSky sky, Action<Revision> revised)
    {
        _sky = sky;
        Channel = new(sensor, variable, sky.Plant, revised);
        (_low, _high, _) = PhysicalLimits.Of(variable, sky) ?? (double.MinValue, double.MaxValue, "");
        (_step, _range, Witness) = (new(Channel), new(Channel), new(Channel));
        (_stuck, _line) = (new(Channel, _resolution, sky.Plant), new(Channel, _resolution));
        _seeksSpikes = variable is Variables.Ghi or Variables.Poa or Variables.PowerKw;
        if (Channel.IsGhi || (Channel.IsPower && sky.Plant is not null))
            (Watch, _faults) = (new(Channel, _range, sky), new(Channel));
    }

    public Channel Channel { get; }

    public WitnessCheck Witness { get; }

    /// <summary>Null unless the variable has a clear-sky value: GHI, or a described plant's power.</summary>
    public SensorWatch? Watch { get; }

    /// <summary>From when on the sensor has been wrong, while it is set aside.</summary>
    public long? RejectsSince => _faults?.RejectsSince ?? Watch?.RejectsSince;

    public IEnumerable<Alert> Alerts => _faults?.Alert is { } fault ? [fault] : Watch?.Alerts ?? [];

    /// <summary>The checks that need no other row.</summary>
    public FailedChecks CheckAlone(double value, RowSky sky)
    {
        bool isPossible = value >= _low && value <= _high
            && (!Channel.FollowsSun || value <= 0 || value <= PhysicalLimits.SunlitLimit(Channel.Variable, sky.Period, _sky));
        return !isPossible ? FailedChecks.PhysicalLimit : Channel.IsIrradiance ? _range.Check(value, sky) : FailedChecks.None;
    }

    /// <summary>Adds the channel's next row, and flags it and those before it.</summary>
    public void Add(long serial, double value, RowSky sky)
    {
        double clear = !Channel.IsPower || sky.ClearWm2 <= 0 ? sky.ClearWm2
            : _sky.Plant?.ClearPower.Mean(sky.Period) ?? sky.ClearWm2 * Channel.Peak / 1000;
        Channel.Add(new() { Serial = serial, Period = sky.Period, Value = value, Clear = clear });
        ref Row row = ref Channel[0];
        row.Failed = CheckAlone(value, sky);
        bool isInRange = value >= _low && value <= _high;
        if (isInRange)
        {
            row.Failed |= _step.Check();
            if (Channel.Unbroken > 1)
                _resolution.Add(Channel[1].Value, value);
        }
        _stuck.Check();
        if (Channel.FollowsSun)
            _line.Check();
        if (_seeksSpikes)
            SpikeCheck.Check(Channel);
        // Before the comparison with other sensors, since the hours compared must include what it rejected.
        if (isInRange)
            Watch?.Add(row, sky);
        row.Failed |= Witness.Check(row);
        _faults?.Add(row, sky);
        if (RejectsSince is not { } since)
            return;
        row.Failed |= FailedChecks.SetAside;
        for (int age = 1; age < Channel.Count && Channel[age].Period.End > since
            && !Channel[age].Failed.HasFlag(FailedChecks.SetAside); age++)
            Channel.Flag(age, FailedChecks.SetAside);
    }

    public void Persist(StateStream state) => state.Parts(Channel, _resolution, _stuck, _line, _range, Witness, Watch, _faults);
}
