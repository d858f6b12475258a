using System.Net;
using System.Net.Sockets;
using System.Text;

namespace SolarEdge.Testing;

/// <summary>An MQTT 3.1.1 client on loopback that does only what it is told, and so can stall or send too much.</summary>
public sealed class RawMqttClient : IDisposable
{
    public const byte ConnAck = 0x20, PubAck = 0x40, SubAck = 0x90;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(180);

    private readonly TcpClient _tcp = new() { ReceiveBufferSize = 4096, NoDelay = true };
    private readonly Queue<(byte Type, byte[] Body)> _overtaking = [];
    private NetworkStream _stream = null!;

    /// <summary>Whether the broker had a session for it.</summary>
    public bool Resumed { get; private set; }

    /// <returns>Null if the broker hangs up.</returns>
    public static Task<RawMqttClient?> ConnectAsync(int port, string id = "", bool clean = true) =>
        ConnectAsync(port, [.. Text("MQTT"), 4, (byte)(clean ? 2 : 0), 0, 0, .. Text(id)]);

    /// <param name="login">The body of its CONNECT, which may be of another version.</param>
    public static async Task<RawMqttClient?> ConnectAsync(int port, byte[] login)
    {
        var client = new RawMqttClient();
        await client._tcp.ConnectAsync(IPAddress.Loopback, port);
        client._stream = client._tcp.GetStream();
        await client.SendAsync(0x10, login);
        if (await client.ReceiveAsync() is (ConnAck, [var resumed, 0, ..]))
        {
            client.Resumed = resumed == 1;
            return client;
        }
        client.Dispose();
        return null;
    }

    public static byte[] Text(string text) => [(byte)(text.Length >> 8), (byte)text.Length, .. Encoding.ASCII.GetBytes(text)];

    public static byte[] Header(byte type, int length)
    {
        List<byte> header = [type];
        for (; length >= 0x80; length >>= 7)
            header.Add((byte)(length | 0x80));
        return [.. header, (byte)length];
    }

    /// <returns>Whether it was acknowledged.</returns>
    public async Task<bool> PublishAsync(string topic, byte[] payload, bool retain = false)
    {
        await SendAsync((byte)(retain ? 0x33 : 0x32), [.. Text(topic), 0, 1], payload);
        return await AwaitAsync(PubAck);
    }

    /// <summary>At QoS 1, though it never acknowledges a message.</summary>
    public async Task<bool> SubscribeAsync(params IEnumerable<string> filters)
    {
        await SendAsync(0x82, [0, 1, .. filters.SelectMany(filter => (byte[])[.. Text(filter), 1])]);
        return await AwaitAsync(SubAck);
    }

    /// <param name="withheld">How many bytes the header claims beyond those that are sent.</param>
    public async Task SendAsync(byte type, byte[] head, byte[]? payload = null, int withheld = 0)
    {
        try
        {
            await _stream.WriteAsync((byte[])[.. Header(type, head.Length + (payload?.Length ?? 0) + withheld), .. head]);
            await _stream.WriteAsync(payload).AsTask().WaitAsync(Patience);
        }
        catch (IOException)
        {
            // The next read tells.
        }
    }

    /// <returns>Null once the broker has hung up.</returns>
    public async Task<(byte Type, byte[] Body)?> ReceiveAsync() =>
        _overtaking.TryDequeue(out var packet) ? packet : await ReadPacketAsync();

    public void Dispose() => _tcp.Dispose();

    /// <summary>Messages may come before an acknowledgement.</summary>
    private async Task<bool> AwaitAsync(byte type)
    {
        while (await ReadPacketAsync() is { } packet)
        {
            if (packet.Type == type)
                return true;
            _overtaking.Enqueue(packet);
        }
        return false;
    }

    private async Task<(byte Type, byte[] Body)?> ReadPacketAsync()
    {
        try
        {
            byte type = (await ReadAsync(1))[0], next;
            int length = 0, shift = 0;
            do
            {
                next = (await ReadAsync(1))[0];
                (length, shift) = (length | ((next & 0x7f) << shift), shift + 7);
            }
            while (next >= 0x80);
            return (type, await ReadAsync(length));
        }
        catch (IOException)
        {
            return null;
        }
    }

    private async Task<byte[]> ReadAsync(int count)
    {
        byte[] bytes = new byte[count];
        await _stream.ReadExactlyAsync(bytes).AsTask().WaitAsync(Patience);
        return bytes;
    }
}
