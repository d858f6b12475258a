using SolarEdge.Devices.Gpio;
using SolarEdge.Devices.Modbus;

namespace SolarEdge.Service.Sensors;

/// <summary>The site's Modbus buses, with the timing that the site file gives each sensor.</summary>
internal sealed class SensorBuses(IEnumerable<SensorSettings> sensors, ModbusTiming defaults, GpioPins pins) : IDisposable
{
    private readonly ModbusBuses _buses = new(defaults, pins);

    /// <summary>Any sensor may be the one that opens its bus, so the longest delay holds for them all.</summary>
    private readonly Dictionary<string, TimeSpan> _connectDelays = sensors
        .Select(sensor => sensor.Source).OfType<ModbusSource>().GroupBy(NameOf)
        .ToDictionary(bus => bus.Key, bus => bus.Max(source => source.ConnectDelay));

    /// <summary>Sources with the same name share a wire, and so can only be read in turn.</summary>
    public static string NameOf(SensorSource source) =>
        source is ModbusSource modbus ? modbus.Endpoint.ToString() : source.GetType().Name;

    public ushort[] Read(ModbusSource source, RegisterRange range, CancellationToken cancel)
    {
        var timing = defaults with
        {
            Timeout = source.Timeout ?? defaults.Timeout,
            ConnectDelay = _connectDelays.GetValueOrDefault(NameOf(source), source.ConnectDelay),
        };
        return _buses.ClientFor(source.Endpoint, source.Serial).Read(source.Unit, range, timing, cancel);
    }

    public void Dispose() => _buses.Dispose();
}
