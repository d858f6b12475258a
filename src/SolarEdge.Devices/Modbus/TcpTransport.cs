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
            return new TcpTransport(new NetworkStream(socket, ownsSocket: true));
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
}
