using System.Net.Sockets;
using System.Text;

namespace SolarEdge.Testing;

/// <summary>Stands in for systemd's end of NOTIFY_SOCKET.</summary>
public sealed class NotifySocket : IDisposable
{
    private readonly ScratchFolder _folder = new();
    private readonly Socket _socket = new(AddressFamily.Unix, SocketType.Dgram, ProtocolType.Unspecified);

    public NotifySocket(bool isAbstract = false)
    {
        string path = _folder.PathOf("notify");
        Address = isAbstract ? $"@{path}" : path;
        _socket.Bind(new UnixDomainSocketEndPoint(isAbstract ? $"\0{path}" : path));
    }

    public string Address { get; }

    public bool IsEmpty => _socket.Available == 0;

    public async Task<string> NextAsync()
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(90));
        byte[] datagram = new byte[256];
        return Encoding.ASCII.GetString(datagram, 0, await _socket.ReceiveAsync(datagram, patience.Token));
    }

    public void Dispose()
    {
        _socket.Dispose();
        _folder.Dispose();
    }
}
