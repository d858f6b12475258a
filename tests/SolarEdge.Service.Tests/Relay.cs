using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;

namespace SolarEdge.Service.Tests;

/// <summary>A link to a port on loopback. It can die as a mobile link does, swallowing all that is sent without a word.</summary>
internal sealed class Relay : IDisposable
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly ConcurrentQueue<TcpClient> _ends = new();
    private volatile bool _isStalled;
    private volatile int _connections;

    public Relay(int targetPort)
    {
        _listener.Start();
        _ = Task.Run(async () =>
        {
            while (true)
            {
                var near = await _listener.AcceptTcpClientAsync();
                var far = new TcpClient();
                await far.ConnectAsync(IPAddress.Loopback, targetPort);
                _ends.Enqueue(near);
                _ends.Enqueue(far);
                _connections++;
                _ = Task.WhenAll(CarryAsync(near.GetStream(), far.GetStream()), CarryAsync(far.GetStream(), near.GetStream()));
            }
        });
    }

    public int Port => ((IPEndPoint)_listener.LocalEndpoint).Port;

    public int Connections => _connections;

    public void Stall() => _isStalled = true;

    /// <summary>Resets the connections, and carries new ones.</summary>
    public void Restore()
    {
        while (_ends.TryDequeue(out var end))
            end.Dispose();
        _isStalled = false;
    }

    public void Dispose()
    {
        _listener.Dispose();
        Restore();
    }

    private async Task CarryAsync(NetworkStream from, NetworkStream to)
    {
        byte[] buffer = new byte[16384];
        while (await from.ReadAsync(buffer) is > 0 and int count)
        {
            if (!_isStalled)
                await to.WriteAsync(buffer.AsMemory(0, count));
        }
    }
}
