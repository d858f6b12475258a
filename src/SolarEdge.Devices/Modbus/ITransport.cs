using SolarEdge.Devices.Modbus.Lines;

namespace SolarEdge.Devices.Modbus;

/// <summary>An open connection to a bus, with its framing. It stays usable after silence, and after no other failure.</summary>
internal interface ITransport : IDisposable
{
    /// <summary>Sends one request, and returns the protocol data unit that answers it.</summary>
    /// <exception cref="TimeoutException">Nothing came.</exception>
    byte[] Exchange(byte unit, RegisterRange range, Deadline deadline);
}
