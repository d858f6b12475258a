using System.Net;
using System.Net.Sockets;
using MQTTnet.Adapter;
using MQTTnet.Diagnostics.Logger;
using MQTTnet.Formatter;
using MQTTnet.Server;
using SolarEdge.Service.Access;

namespace SolarEdge.Service.Mqtt;

/// <summary>
/// Accepts the embedded broker's connections. MQTTnet's own listener sends no certificate chain, and bounds neither the
/// connections, nor the handshake, nor the size of a packet.
/// </summary>
internal sealed class BrokerListener(
    IPEndPoint listen, ServerTls? tls, BrokerGate gate, Topics topics, AccessLog log, TimeProvider clock) : IMqttServerAdapter
{
    internal const int MostRemoteConnections = 256;

    /// <summary>They are counted apart, so that other machines cannot lock out the gateway itself.</summary>
    internal const int MostLocalConnections = 128;

    private readonly TcpListener _listener = new(listen);
    private readonly CancellationTokenSource _stop = new();
    private readonly ClientMemory _memory = new();
    private readonly SemaphoreSlim _largePacketTurn = new(1);
    private Task _accepting = Task.CompletedTask;
    private int _remoteConnections;
    private int _localConnections;

    public Func<IMqttChannelAdapter, Task> ClientHandler { get; set; } = _ => Task.CompletedTask;

    /// <summary>Once started, this holds the port that was chosen for port 0.</summary>
    public IPEndPoint Address { get; private set; } = listen;

    public Task StartAsync(MqttServerOptions options, IMqttNetLogger logger)
    {
        _listener.Start();
        Address = (IPEndPoint)_listener.LocalEndpoint;
        _accepting = AcceptAsync(options, logger, _stop.Token);
        return Task.CompletedTask;
    }

    public async Task StopAsync()
    {
        await _stop.CancelAsync();
        await _accepting;
        _listener.Stop();
    }

    public void Dispose()
    {
        if (!_stop.IsCancellationRequested)
            _stop.Cancel();
        _listener.Dispose();
        _stop.Dispose();
    }

    private async Task AcceptAsync(MqttServerOptions options, IMqttNetLogger logger, CancellationToken stop)
    {
        while (!stop.IsCancellationRequested)
        {
            try
            {
                var socket = await _listener.AcceptSocketAsync(stop);
                _ = Task.Run(() => ServeAsync(socket, options, logger, stop), CancellationToken.None);
            }
            catch (Exception error) when (error is OperationCanceledException or SocketException or ObjectDisposedException)
            {
                // A client gave up before it was accepted, or descriptors ran out: the pause keeps that from spinning.
                await Task.Delay(100, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
        }
    }

    private async Task ServeAsync(Socket socket, MqttServerOptions options, IMqttNetLogger logger, CancellationToken stop)
    {
        bool? isRemote = null;
        try
        {
            var (peer, local) = ((IPEndPoint)socket.RemoteEndPoint!, (IPEndPoint)socket.LocalEndPoint!);
            isRemote = !Peers.IsThisMachine(peer.Address, local.Address);
            var (holder, most) = isRemote.Value
                ? ("Other machines hold", MostRemoteConnections)
                : ("The gateway itself holds", MostLocalConnections);
            if (Interlocked.Increment(ref isRemote.Value ? ref _remoteConnections : ref _localConnections) > most)
            {
                log.Refused("an MQTT connection", peer.Address, $"{holder} {most} already.");
                return;
            }
            socket.NoDelay = true;
            // Without it, a client that asks for no MQTT keep-alive and then loses power would hold its place for good.
            socket.SetSocketOption(SocketOptionLevel.Socket, SocketOptionName.KeepAlive, true);
            await using var plain = new NetworkStream(socket, ownsSocket: true);
            if ((tls is null ? (Stream)plain : await tls.AcceptAsync(plain, peer.Address, stop)) is not { } stream)
                return;
            using var channel = new StreamChannel(stream, peer, local);
            var writer = new MqttBufferWriter(options.WriterBufferSize, options.WriterBufferSizeMax);
            using var packets = new MqttChannelAdapter(channel, new MqttPacketFormatterAdapter(writer), logger);
            var reader = new PacketReader(channel, packets.PacketFormatterAdapter, topics, _largePacketTurn);
            using var connection = new BrokerConnection(packets, reader, gate, _memory, socket.Dispose, log, clock);
            await ClientHandler(connection);
        }
        catch (Exception error) when (error is IOException or SocketException or ObjectDisposedException)
        {
            // The client left.
        }
        finally
        {
            socket.Dispose();
            if (isRemote is not null)
                Interlocked.Decrement(ref isRemote.Value ? ref _remoteConnections : ref _localConnections);
        }
    }
}
