using SolarEdge.Devices.Modbus.Lines;

namespace SolarEdge.Devices.Modbus;

internal sealed class TcpTransport(ILine line) : ITransport
{
    private ushort _transaction;

    public static ITransport Open(ModbusTcpEndpoint endpoint, TimeSpan timeout, CancellationToken cancel)
    {
        var line = SocketLine.Connect(endpoint.Host, endpoint.Port, timeout, cancel);
        // The gateway keeps the silences on its own line.
        return endpoint.RtuFrames ? new RtuTransport(line, TimeSpan.Zero) : new TcpTransport(line);
    }

    public byte[] Exchange(byte unit, RegisterRange range, Deadline deadline)
    {
        var request = new TcpFrame(++_transaction, unit, Pdu.Request(range));
        line.Write(request.ToBytes());
        while (true)
        {
            TcpFrame reply = ReadFrame(deadline);
            // A serial gateway may pass on one unit's late reply under the number of the next request.
            if (reply.Transaction == request.Transaction && reply.Unit == unit)
                return reply.Body;
            deadline.ThrowIfPassed();
        }
    }

    public void Dispose() => line.Dispose();

    private TcpFrame ReadFrame(Deadline deadline)
    {
        byte[] header = new byte[TcpFrame.HeaderLength];
        int begun = deadline.Read(line, header);
        Fill(header.AsSpan(begun), deadline);
        var frame = TcpFrame.OfHeader(header);
        Fill(frame.Body, deadline);
        return frame;
    }

    private void Fill(Span<byte> rest, Deadline deadline)
    {
        try
        {
            while (!rest.IsEmpty)
                rest = rest[deadline.Read(line, rest)..];
        }
        catch (TimeoutException error)
        {
            throw new InvalidDataException("the reply broke off; check the network, and that this port speaks Modbus TCP", error);
        }
    }
}
