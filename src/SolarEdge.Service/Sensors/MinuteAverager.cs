using SolarEdge.Devices;

namespace SolarEdge.Service.Sensors;

/// <summary>
/// Averages all sensors' samples over each minute of the clock. A sensor without samples yields nothing. The engine takes
/// rows of one variable as redundant, so power and the evidence about it become one row each, for the whole plant.
/// Each of several inverters has variables of its own beside those.
/// </summary>
internal sealed class MinuteAverager(SiteFile site, IMeasurementSink sink, TimeProvider clock)
{
    /// <summary>The sensor under whose name the plant's rows are stored.</summary>
    public const string Plant = "plant";

    public static readonly TimeSpan Period = TimeSpan.FromMinutes(1);

    private readonly Dictionary<(string Sensor, string Variable), (double Sum, int Count)> _samples = [];
    private readonly Lock _lock = new();
    private DateTimeOffset _start;

    /// <summary>The name under which a sensor's samples reach the engine.</summary>
    public static string NameOf(SensorSettings sensor) => sensor.IsOfPlant ? Plant : sensor.Id;

    public void Add(SensorSettings sensor, SensorReading reading)
    {
        lock (_lock)
        {
            Advance();
            Count(sensor.Quantity, reading.Value);
            if (reading.State is { } state)
            {
                Count(Variables.Curtailed, state == InverterState.Throttled ? 1 : 0);
                Count(Variables.Outage, state == InverterState.Fault ? 1 : 0);
            }
        }

        void Count(string variable, double value)
        {
            var (sum, count) = _samples.GetValueOrDefault((sensor.Id, variable));
            _samples[(sensor.Id, variable)] = (sum + value, count + 1);
        }
    }

    /// <summary>Submits the open minute if the clock is past it.</summary>
    public void Advance()
    {
        lock (_lock)
        {
            // Read under the lock, or two pollers could pass each other and seem to set the clock back.
            long ticks = clock.GetUtcNow().UtcTicks;
            var start = new DateTimeOffset(ticks - ticks % Period.Ticks, TimeSpan.Zero);
            if (start == _start)
                return;

            // When the clock is set back, the open minute lies in the future, and is dropped.
            List<Measurement> minute = start > _start ? Close(new Interval(_start, _start + Period)) : [];
            _start = start;
            _samples.Clear();
            if (minute.Count > 0)
                sink.Submit(minute);
        }
    }

    /// <summary>Power comes last, so that the engine knows by then whether to learn from it.</summary>
    private List<Measurement> Close(Interval interval)
    {
        List<Measurement> rows = [];
        foreach (var sensor in site.Sensors.Where(sensor => sensor.IsForEngine && !sensor.IsOfPlant))
            Put(sensor.Id, sensor.Quantity, Mean(sensor, sensor.Quantity));
        SensorSettings[] parts = site.InverterSensorsAt(interval.Start);
        if (site.Site.Plant is { Inverters.Count: > 1 })
        {
            foreach (var inverter in parts.GroupBy(part => site.InverterOf(part)?.Id).Where(group => group.Key is not null))
            {
                Put(inverter.Key!, Variables.InverterOutage, inverter.Max(part => Mean(part, Variables.Outage)));
                Put(inverter.Key!, Variables.InverterKw, SummedKw(inverter));
            }
        }
        // One source's word is enough: an inverter that runs freely says nothing of its throttled neighbour.
        var inUse = site.Sensors.Where(sensor => site.IsInUse(sensor, interval.Start));
        foreach (string evidence in SensorTables.States)
            Put(Plant, evidence, inUse.Max(sensor => Mean(sensor, evidence)));
        // Beside a meter, a few inverters may be read just for their states.
        bool isPartial = site.HasMeter && site.ReadsSomeInvertersAt(interval.Start);
        Put(Plant, Variables.PowerKw, MeteredKw() ?? (isPartial ? null : SummedKw(parts)));
        return rows;

        void Put(string sensor, string variable, double? value)
        {
            if (value is { } known)
                rows.Add(new(sensor, variable, interval, known));
        }
    }

    private double? MeteredKw() =>
        site.Sensors.Where(sensor => sensor.IsMeter).Average(meter => Mean(meter, Variables.PowerKw));

    /// <summary>A sum that lacks an inverter would look like a cloud, so it is no total at all.</summary>
    private double? SummedKw(IEnumerable<SensorSettings> sensors)
    {
        List<double?> parts = [.. sensors.Select(part => Mean(part, part.Quantity))];
        return parts.Count > 0 && !parts.Contains(null) ? parts.Sum() : null;
    }

    private double? Mean(SensorSettings sensor, string variable) =>
        _samples.TryGetValue((sensor.Id, variable), out var samples) ? samples.Sum / samples.Count : null;
}
