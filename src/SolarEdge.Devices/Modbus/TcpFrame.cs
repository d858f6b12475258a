using System.Buffers.Binary;

namespace SolarEdge.Devices.Modbus;

/// <summary>A protocol data unit behind the seven-byte header of Modbus TCP.</summary>
internal readonly record struct TcpFrame(ushort Transaction, byte Unit, byte[] Body)
{
    public const int HeaderLength = 7;

    public byte[] ToBytes() => [(byte)(Transaction >> 8), (byte)Transaction, 0, 0, 0, (byte)(Body.Length + 1), Unit, .. Body];

    /// <summary>A frame whose body is still to be filled.</summary>
    /// <exception cref="InvalidDataException">The stream does not hold Modbus TCP, and cannot be used further.</exception>
    public static TcpFrame OfHeader(ReadOnlySpan<byte> header)
    {
        int protocol = BinaryPrimitives.ReadUInt16BigEndian(header[2..]);
        int bodyLength = BinaryPrimitives.ReadUInt16BigEndian(header[4..]) - 1;
        if (protocol != 0 || bodyLength is < 1 or > Pdu.MaxLength)
            throw new InvalidDataException("the reply is not Modbus TCP; check the port, or try modbus-rtu-tcp:// for a gateway");
        return new(BinaryPrimitives.ReadUInt16BigEndian(header), header[6], new byte[bodyLength]);
    }

    /// <inheritdoc cref="OfHeader" path="/exception"/>
    public static async Task<TcpFrame> ReadAsync(Stream stream, CancellationToken cancel)
    {
        byte[] header = new byte[HeaderLength];
        await stream.ReadExactlyAsync(header, cancel);
        var frame = OfHeader(header);
        await stream.ReadExactlyAsync(frame.Body, cancel);
        return frame;
    }
}
