using System.Buffers;
using System.Net;
using System.Net.Security;
using System.Security.Cryptography.X509Certificates;
using MQTTnet.Channel;
using SolarEdge.Service.Access;

namespace SolarEdge.Service.Mqtt;

/// <summary>
/// A client's bytes. MQTTnet sets aside as much memory as a packet's header claims, up to 256 MiB and before any login, so
/// this follows the headers (MQTT 5, section 2.1) and hangs up on one that claims too much.
/// </summary>
internal sealed class BoundedChannel(Stream stream, IPEndPoint peer, IPEndPoint local, AccessLog log) : IMqttChannel
{
    /// <summary>Ample for a login with a last will, or a list of subscriptions.</summary>
    public const int SmallPacketBytes = 64 * 1024;

    private const int MostLengthBytes = 4;

    private int _headerBytes;
    private int _length;
    private int _bodyLeft;

    public int MaxPacketBytes { get; set; } = SmallPacketBytes;

    public X509Certificate2 ClientCertificate => null!;

    public EndPoint RemoteEndPoint => peer;

    public EndPoint LocalEndPoint => local;

    public bool IsSecureConnection => stream is SslStream;

    public Task ConnectAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task DisconnectAsync(CancellationToken cancellationToken) => stream.DisposeAsync().AsTask();

    public async Task<int> ReadAsync(byte[] buffer, int offset, int count, CancellationToken cancellationToken)
    {
        int read = await stream.ReadAsync(buffer.AsMemory(offset, count), cancellationToken);
        Follow(buffer.AsSpan(offset, read));
        return read;
    }

    public async Task WriteAsync(ReadOnlySequence<byte> buffer, bool isEndOfPacket, CancellationToken cancellationToken)
    {
        foreach (var segment in buffer)
            await stream.WriteAsync(segment, cancellationToken);
    }

    public void Dispose() => stream.Dispose();

    private void Follow(ReadOnlySpan<byte> bytes)
    {
        while (!bytes.IsEmpty)
        {
            int body = Math.Min(_bodyLeft, bytes.Length);
            _bodyLeft -= body;
            if (body == 0)
                TakeHeaderByte(bytes[0]);
            bytes = bytes[Math.Max(body, 1)..];
        }
    }

    private void TakeHeaderByte(byte next)
    {
        // The first is the packet's type; then come seven bits of its length at a time, the lowest first.
        if (_headerBytes++ == 0)
            return;
        _length |= (next & 0x7f) << (7 * (_headerBytes - 2));
        bool continues = next >= 0x80;
        if (_length > MaxPacketBytes || (continues && _headerBytes > MostLengthBytes))
        {
            log.Refused("an MQTT packet", peer.Address, $"This client may send {MaxPacketBytes / 1024} KiB at most.");
            throw new IOException("The packet is too large.");
        }
        if (!continues)
            (_bodyLeft, _headerBytes, _length) = (_length, 0, 0);
    }
}
