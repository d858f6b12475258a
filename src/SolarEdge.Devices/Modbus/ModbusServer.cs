using System.Net;
using System.Net.Sockets;

namespace SolarEdge.Devices.Modbus;

/// <summary>
/// A read-only Modbus TCP server. It answers to every unit id, with the same registers as holding and as input.
/// </summary>
public sealed class ModbusServer : IAsyncDisposable
{
    internal const int MaxConnections = 16;

    private readonly TcpListener _listener;
    private readonly Func<ushort[]> _registers;
    private readonly CancellationTokenSource _stop = new();
    private readonly Task _accepting;

    /// <summary>Starts listening.</summary>
    /// <param name="listen">Port 0 takes any that is free.</param>
    /// <param name="registers">All registers from address 0. It is called once a request, so each reply is of one moment.</param>
    /// <exception cref="SocketException">The address is in use or not allowed.</exception>
    public ModbusServer(IPEndPoint listen, Func<ushort[]> registers)
    {
        _registers = registers;
        _listener = new TcpListener(listen);
        _listener.Start();
        LocalEndPoint = (IPEndPoint)_listener.LocalEndpoint;
        _accepting = Task.Run(AcceptAsync);
    }

    public IPEndPoint LocalEndPoint { get; }

    public async ValueTask DisposeAsync()
    {
        await _stop.CancelAsync();
        await _accepting;
        _listener.Dispose();
        _stop.Dispose();
    }

    private async Task AcceptAsync()
    {
        List<(Socket Socket, Task Served)> connections = [];
        while (!_stop.IsCancellationRequested)
        {
            try
            {
                Socket socket = await _listener.AcceptSocketAsync(_stop.Token);
                connections.RemoveAll(connection => connection.Served.IsCompleted);
                // A controller that loses power leaves its connection open, so the oldest makes way for a newcomer.
                if (connections.Count == MaxConnections)
                {
                    connections[0].Socket.Dispose();
                    connections.RemoveAt(0);
                }
                connections.Add((socket, Task.Run(() => ServeAsync(socket))));
            }
            catch (Exception error) when (error is OperationCanceledException or SocketException)
            {
                // A client gave up before it was accepted, or descriptors ran out: the pause keeps that from spinning.
                await Task.Delay(100, _stop.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
        }
        await Task.WhenAll(connections.Select(connection => connection.Served));
    }

    private async Task ServeAsync(Socket socket)
    {
        try
        {
            socket.NoDelay = true;
            await using var stream = new NetworkStream(socket);
            while (true)
            {
                TcpFrame request = await TcpFrame.ReadAsync(stream, _stop.Token);
                await stream.WriteAsync((request with { Body = Answer(request.Body) }).ToBytes(), _stop.Token);
            }
        }
        catch (Exception error) when (error
            is IOException or SocketException or InvalidDataException or OperationCanceledException or ObjectDisposedException)
        {
            // The client left, was dropped, or does not speak Modbus.
        }
        finally
        {
            socket.Dispose();
        }
    }

    private byte[] Answer(byte[] request)
    {
        if (Pdu.ParseRequest(request, out RegisterRange range) is { } refusal)
            return Pdu.Refusal(request[0], refusal);
        ushort[] registers = _registers();
        return range.Start + range.Count <= registers.Length
            ? Pdu.Reply(range.Table, registers.AsSpan(range.Start, range.Count))
            : Pdu.Refusal(request[0], ExceptionCode.IllegalDataAddress);
    }
}
