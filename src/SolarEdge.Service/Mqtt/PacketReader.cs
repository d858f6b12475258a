using System.Buffers.Binary;
using System.Net.Sockets;
using MQTTnet.Adapter;
using MQTTnet.Channel;
using MQTTnet.Exceptions;
using MQTTnet.Formatter;
using MQTTnet.Packets;

namespace SolarEdge.Service.Mqtt;

/// <summary>
/// Reads a connection's packets (MQTT 5, sections 2.1 and 3.3). MQTTnet would set aside whatever a header claims, up to
/// 256 MiB and before any login, and then copy it. Here it decodes only what is small, and a large payload is read once.
/// </summary>
/// <param name="turn">Shared by the broker's connections, which hold one large message among them. The uplink has none.</param>
internal sealed class PacketReader(
    IMqttChannel channel, MqttPacketFormatterAdapter formatter, Topics? topics = null, SemaphoreSlim? turn = null)
{
    /// <summary>Ample for a login with a last will, or a list of subscriptions.</summary>
    public const int SmallPacketBytes = 64 * 1024;

    /// <summary>Well over the largest product, so that an oversized one arrives and is refused with a reason.</summary>
    public const int LargePacketBytes = 4 * ProductJson.MaxBytes;

    private const int PublishType = 3, QosFlags = 0b0110;

    /// <summary>For a large message to arrive while others wait. It is real time, whatever the service's clock does.</summary>
    public static readonly TimeSpan LongestTurn = TimeSpan.FromMinutes(2);

    private readonly byte[] _byte = new byte[1];
    private MqttPacket? _latest;
    private int _holdsTurn;

    public bool TakesLargeMessages { get; set; }

    public int MostMessageBytes => TakesLargeMessages ? LargePacketBytes : SmallPacketBytes;

    public bool LatestIsLarge { get; private set; }

    /// <summary>The length of the latest packet, without a large payload.</summary>
    public int HeadBytes { get; private set; }

    private bool IsUplink => turn is null;

    /// <summary>The next packet, or null at the connection's end.</summary>
    /// <param name="isDoneWithLatest">False while the packet before may still be in use, which a large one must not be.</param>
    /// <exception cref="InvalidDataException">It is over a limit.</exception>
    public async Task<MqttPacket?> ReadAsync(bool isDoneWithLatest, CancellationToken cancellation)
    {
        // MQTTnet holds on to a connection's last packet for as long as it waits for the next.
        if (isDoneWithLatest)
            PacketWeight.Empty(_latest);
        _latest = null;
        Release();
        try
        {
            byte flags = await ReadByteAsync(cancellation);
            int length = await ReadLengthAsync([], cancellation);
            int most = flags >> 4 == PublishType ? MostMessageBytes : SmallPacketBytes;
            // MQTT 3.1.1 cannot ask a broker to drop a vast message, and hanging up on one would only bring it again.
            if (length > most && !(IsUplink && flags >> 4 == PublishType))
                throw new InvalidDataException($"This client may send {most / 1024} KiB at most.");
            LatestIsLarge = length > SmallPacketBytes;
            return _latest = LatestIsLarge
                ? await ReadLargeAsync(flags, length, cancellation)
                : Decode(flags, await ReadBytesAsync(length, cancellation));
        }
        catch (Exception error) when (error is EndOfStreamException or OperationCanceledException or ObjectDisposedException)
        {
            Release();
            return null;
        }
        catch (Exception error) when (error is IOException or SocketException)
        {
            Release();
            throw new MqttCommunicationException(error);
        }
    }

    /// <summary>Lets another connection read a large message.</summary>
    public void Release()
    {
        if (Interlocked.Exchange(ref _holdsTurn, 0) == 1)
            turn!.Release();
    }

    private async Task<MqttPacket> ReadLargeAsync(byte flags, int length, CancellationToken cancellation)
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        if (turn is not null)
        {
            await turn.WaitAsync(cancellation);
            _holdsTurn = 1;
            deadline.CancelAfter(LongestTurn);
        }
        byte[] topicLength = await ReadBytesAsync(2, deadline.Token);
        List<byte> head = [.. topicLength];
        await ExtendAsync(BinaryPrimitives.ReadUInt16BigEndian(topicLength) + ((flags & QosFlags) == 0 ? 0 : 2));
        int left;
        bool hasProperties = formatter.ProtocolVersion == MqttProtocolVersion.V500;
        if (IsUplink && hasProperties)
        {
            // Hanging up on vast properties would only bring the message again, and the uplink has no use for any.
            List<byte> propertiesLength = [];
            int propertyBytes = await ReadLengthAsync(propertiesLength, deadline.Token);
            if ((left = length - head.Count - propertiesLength.Count - propertyBytes) < 0)
                throw new MqttCommunicationException("The packet is malformed.");
            await SkipAsync(propertyBytes, deadline.Token);
            head.Add(0);
        }
        else
        {
            if (hasProperties)
                await ExtendAsync(await ReadLengthAsync(head, deadline.Token));
            left = length - head.Count;
        }
        var publish = (MqttPublishPacket)Decode(flags, [.. head]);

        // One byte over the limit is all that it takes to refuse a product, and the uplink has use for nothing else so large.
        int kept = IsUplink || topics!.IsProduct(publish.Topic) ? Math.Min(left, ProductJson.MaxBytes + 1) : left;
        publish.PayloadSegment = await ReadBytesAsync(kept, deadline.Token);
        await SkipAsync(left - kept, deadline.Token);
        return publish;

        async Task ExtendAsync(int count)
        {
            if (!IsUplink && head.Count + count > SmallPacketBytes)
                throw new InvalidDataException($"A message's topic and properties may have {SmallPacketBytes / 1024} KiB.");
            head.AddRange(await ReadBytesAsync(count, deadline.Token));
        }
    }

    private MqttPacket Decode(byte flags, byte[] body)
    {
        HeadBytes = body.Length;
        var received = new ReceivedMqttPacket(flags, body, body.Length + 2);
        MqttPacket? packet;
        try
        {
            if (formatter.ProtocolVersion == MqttProtocolVersion.Unknown)
                formatter.DetectProtocolVersion(received);
            packet = formatter.Decode(received);
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            throw new MqttCommunicationException(error);
        }
        return packet ?? throw new MqttCommunicationException("The packet is malformed.");
    }

    /// <summary>Seven bits at a time, the lowest first, in four bytes at most.</summary>
    private async Task<int> ReadLengthAsync(List<byte> read, CancellationToken cancellation)
    {
        for (int shift = 0, length = 0; shift < 28; shift += 7)
        {
            read.Add(await ReadByteAsync(cancellation));
            length |= (read[^1] & 0x7f) << shift;
            if (read[^1] < 0x80)
                return length;
        }
        throw new InvalidDataException("Its length is not one of MQTT. Check the port, and whether it needs TLS.");
    }

    private async Task<byte> ReadByteAsync(CancellationToken cancellation)
    {
        await FillAsync(_byte, 1, cancellation);
        return _byte[0];
    }

    private async Task<byte[]> ReadBytesAsync(int count, CancellationToken cancellation)
    {
        byte[] bytes = new byte[count];
        await FillAsync(bytes, count, cancellation);
        return bytes;
    }

    private async Task SkipAsync(int count, CancellationToken cancellation)
    {
        for (byte[] unwanted = new byte[Math.Min(count, SmallPacketBytes)]; count > 0; count -= unwanted.Length)
            await FillAsync(unwanted, Math.Min(count, unwanted.Length), cancellation);
    }

    private async Task FillAsync(byte[] buffer, int count, CancellationToken cancellation)
    {
        for (int filled = 0, read; filled < count; filled += read)
        {
            if ((read = await channel.ReadAsync(buffer, filled, count - filled, cancellation)) <= 0)
                throw new EndOfStreamException();
        }
    }
}
