using SolarEdge.Devices;

namespace SolarEdge.Configuration;

/// <summary>A kind of Modbus device, with the registers of each quantity that it gives.</summary>
/// <param name="Name">As written in the site file.</param>
internal sealed record DeviceProfile(string Name, SerialSettings Serial, IReadOnlyDictionary<string, SensorProfile> Quantities)
{
    /// <summary>The unit id with which it leaves the factory.</summary>
    public byte Unit { get; init; } = 1;

    /// <summary>For a connection and for each reply; null for the default.</summary>
    public TimeSpan? Timeout { get; init; }

    public TimeSpan ConnectDelay { get; init; }

    public DeviceIdentity? Identity { get; init; }
}
