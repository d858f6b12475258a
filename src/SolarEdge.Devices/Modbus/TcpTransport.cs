using System.Net.Sockets;

namespace SolarEdge.Devices.Modbus;

internal sealed class TcpTransport(Stream stream) : ITransport
{
    private ushort _transaction;

    public static async Task<ITransport> OpenAsync(ModbusTcpEndpoint endpoint, CancellationToken deadline)
    {
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        try
        {
            await socket.ConnectAsync(endpoint.Host, endpoint.Port, deadline);
            var stream = new NetworkStream(socket, ownsSocket: true);
            // The gateway keeps the silences on its own line.
            return endpoint.RtuFrames ? new RtuTransport(stream, TimeSpan.Zero, () => Discard(socket)) : new TcpTransport(stream);
        }
        catch
        {
            socket.Dispose();
            throw;
        }
    }

    public async Task<byte[]> ExchangeAsync(byte unit, RegisterRange range, CancellationToken deadline)
    {
        var request = new TcpFrame(++_transaction, unit, Pdu.Request(range));
        await stream.WriteAsync(request.ToBytes(), deadline);
        while (true)
        {
            TcpFrame reply = await TcpFrame.ReadAsync(stream, deadline);
            // A serial gateway may pass on one unit's late reply under the number of the next request.
            if (reply.Transaction == request.Transaction && reply.Unit == unit)
                return reply.Body;
        }
    }

    public void Dispose() => stream.Dispose();

    private static void Discard(Socket socket)
    {
        Span<byte> stale = stackalloc byte[RtuFrame.MaxLength];
        for (int left = socket.Available; left > 0 && socket.Receive(stale) is > 0 and int count;)
            left -= count;
    }
}
