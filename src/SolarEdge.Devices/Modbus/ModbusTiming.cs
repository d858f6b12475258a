namespace SolarEdge.Devices.Modbus;

/// <summary>
/// How long to wait for a device. These are times on the wire, so they run on the system's clock even in a simulation.
/// </summary>
public sealed record ModbusTiming
{
    /// <summary>For a connection, and for each reply. Inverters and their loggers often take more than a second.</summary>
    public TimeSpan Timeout { get; init; } = TimeSpan.FromSeconds(3);

    /// <summary>A new connection is left alone this long, for a device that does not listen at once.</summary>
    public TimeSpan ConnectDelay { get; init; }

    /// <summary>A unit that has failed them all gets a single one, until it answers again.</summary>
    public int Attempts { get; init; } = 3;

    /// <summary>The bus is left alone this long before a retry, so that a late reply can pass.</summary>
    public TimeSpan Recovery { get; init; } = TimeSpan.FromMilliseconds(100);
}
