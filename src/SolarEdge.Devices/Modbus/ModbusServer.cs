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
    private readonly Func<RegisterRange, ushort[]?> _read;
    private readonly Func<IPAddress, IPAddress, bool>? _admits;
    private readonly TimeSpan _idleTimeout;
    private readonly TimeProvider _clock;
    private readonly CancellationTokenSource _stop = new();
    private readonly Task _accepting;
    private long _requests;

    /// <summary>Starts listening.</summary>
    /// <param name="listen">Port 0 takes any that is free.</param>
    /// <param name="registers">All registers from address 0. It is called once a request, so each reply is of one moment.</param>
    /// <exception cref="SocketException">The address is in use or not allowed.</exception>
    public ModbusServer(IPEndPoint listen, Func<ushort[]> registers)
        : this(listen, range => Slice(registers(), range), Timeout.InfiniteTimeSpan, TimeProvider.System)
    {
    }

    /// <summary>Starts listening.</summary>
    /// <param name="read">
    /// The registers asked for, or null if there are none such. It is called once a request, from several threads. If it
    /// throws a <see cref="DeviceException"/>, the client is told of a device failure.
    /// </param>
    /// <param name="idleTimeout">A connection that completes no request for this long is closed.</param>
    /// <param name="admits">Whether to serve a client, from its address and the one that it called. Null serves all.</param>
    /// <exception cref="SocketException">The address is in use or not allowed.</exception>
    public ModbusServer(
        IPEndPoint listen, Func<RegisterRange, ushort[]?> read, TimeSpan idleTimeout, TimeProvider clock,
        Func<IPAddress, IPAddress, bool>? admits = null)
    {
        (_read, _idleTimeout, _clock, _admits) = (read, idleTimeout, clock, admits);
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

    private static ushort[]? Slice(ushort[] registers, RegisterRange range) =>
        range.Start + range.Count <= registers.Length ? registers[range.Start..(range.Start + range.Count)] : null;

    private async Task AcceptAsync()
    {
        List<Connection> connections = [];
        while (!_stop.IsCancellationRequested)
        {
            try
            {
                Socket socket = await _listener.AcceptSocketAsync(_stop.Token);
                // Before it can take the place of a client that is served.
                var (peer, local) = ((IPEndPoint)socket.RemoteEndPoint!, (IPEndPoint)socket.LocalEndPoint!);
                if (_admits?.Invoke(peer.Address, local.Address) == false)
                {
                    socket.Dispose();
                    continue;
                }
                connections.RemoveAll(connection => connection.Served.IsCompleted);
                // A controller that loses power leaves its connection open, so the longest silent makes way.
                if (connections.Count == MaxConnections)
                {
                    var quietest = connections.MinBy(connection => connection.LastRequest)!;
                    quietest.Socket.Dispose();
                    connections.Remove(quietest);
                }
                var accepted = new Connection(socket) { LastRequest = Interlocked.Increment(ref _requests) };
                accepted.Served = Task.Run(() => ServeAsync(accepted));
                connections.Add(accepted);
            }
            catch (Exception error) when (error is OperationCanceledException or SocketException)
            {
                // A client gave up before it was accepted, or descriptors ran out: the pause keeps that from spinning.
                await Task.Delay(100, _stop.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
        }
        await Task.WhenAll(connections.Select(connection => connection.Served));
    }

    private async Task ServeAsync(Connection connection)
    {
        Socket socket = connection.Socket;
        try
        {
            using var idle = new CancellationTokenSource(_idleTimeout, _clock);
            using var end = CancellationTokenSource.CreateLinkedTokenSource(idle.Token, _stop.Token);
            socket.NoDelay = true;
            await using var stream = new NetworkStream(socket);
            while (true)
            {
                TcpFrame request = await TcpFrame.ReadAsync(stream, end.Token);
                idle.CancelAfter(_idleTimeout);
                connection.LastRequest = Interlocked.Increment(ref _requests);
                await stream.WriteAsync((request with { Body = Answer(request.Body) }).ToBytes(), end.Token);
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
        try
        {
            return _read(range) is { } registers
                ? Pdu.Reply(range.Table, registers)
                : Pdu.Refusal(request[0], ExceptionCode.IllegalDataAddress);
        }
        catch (DeviceException)
        {
            return Pdu.Refusal(request[0], ExceptionCode.DeviceFailure);
        }
    }

    private sealed class Connection(Socket socket)
    {
        public Socket Socket => socket;

        public Task Served { get; set; } = Task.CompletedTask;

        /// <summary>Its place in the order of all connections and requests.</summary>
        public long LastRequest { get; set; }
    }
}
