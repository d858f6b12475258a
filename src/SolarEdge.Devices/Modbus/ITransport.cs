namespace SolarEdge.Devices.Modbus;

/// <summary>An open connection to a bus, with its framing. One that has failed is disposed of and opened anew.</summary>
internal interface ITransport : IDisposable
{
    /// <summary>Sends one request, and returns the protocol data unit that answers it.</summary>
    Task<byte[]> ExchangeAsync(byte unit, RegisterRange range, CancellationToken deadline);
}
