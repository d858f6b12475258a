using SolarEdge.Devices.Gpio;

namespace SolarEdge.Devices.Modbus;

/// <summary>One client for each bus: a serial line has one master, and many TCP devices accept only one connection.</summary>
public sealed class ModbusBuses(ModbusTiming timing, GpioPins? pins = null) : IDisposable
{
    private readonly Dictionary<string, (ModbusClient Client, SerialSettings? Serial)> _buses = [];
    private readonly Lock _lock = new();

    /// <param name="serialDefaults">For the settings that a serial endpoint leaves open.</param>
    /// <exception cref="ModbusException">The serial port is already in use with other settings.</exception>
    public ModbusClient ClientFor(ModbusEndpoint endpoint, SerialSettings serialDefaults)
    {
        SerialSettings? serial = (endpoint as ModbusRtuEndpoint)?.SettingsOver(serialDefaults);
        string address = endpoint.ToString();
        lock (_lock)
        {
            if (!_buses.TryGetValue(address, out var bus))
                _buses[address] = bus = (Create(endpoint, serialDefaults), serial);
            return bus.Serial == serial
                ? bus.Client
                : throw new ModbusException(
                    $"the port already runs at {bus.Serial}, not {serial}; give all its devices the same settings");
        }
    }

    public void Dispose()
    {
        foreach (var bus in _buses.Values)
            bus.Client.Dispose();
    }

    private ModbusClient Create(ModbusEndpoint endpoint, SerialSettings serialDefaults) => endpoint switch
    {
        ModbusTcpEndpoint tcp => new ModbusClient(tcp, timing),
        ModbusRtuEndpoint rtu => OpenSerial(rtu, rtu.SettingsOver(serialDefaults)),
        _ => throw new ArgumentException($"No transport for {endpoint}.", nameof(endpoint)),
    };

    private ModbusClient OpenSerial(ModbusRtuEndpoint port, SerialSettings settings)
    {
        DirectionPin? direction = port.Direction is { } line
            ? new(pins ?? throw new InvalidOperationException("A direction pin needs GPIO."), line, settings.CharacterTime)
            : null;
        return new ModbusClient(port.Device, settings, direction, timing);
    }
}
