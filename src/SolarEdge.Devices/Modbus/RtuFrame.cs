using System.Buffers.Binary;

namespace SolarEdge.Devices.Modbus;

/// <summary>Modbus RTU frames: a unit id, a protocol data unit and a checksum.</summary>
internal static class RtuFrame
{
    public const int MaxLength = Overhead + Pdu.MaxLength;
    private const int Overhead = 3;

    public static byte[] Wrap(byte unit, ReadOnlySpan<byte> pdu)
    {
        byte[] frame = [unit, .. pdu, 0, 0];
        BinaryPrimitives.WriteUInt16LittleEndian(frame.AsSpan(^2), Crc(frame.AsSpan(..^2)));
        return frame;
    }

    /// <summary>Finds the protocol data unit that answers a request, or returns null if it has not come.</summary>
    /// <remarks>
    /// The standard parts frames by silences, which USB adapters do not keep. Searching by content instead also steps over
    /// line noise, an adapter's echo of the request, and another unit's late reply.
    /// </remarks>
    public static byte[]? FindReply(ReadOnlySpan<byte> received, byte unit, RegisterRange range)
    {
        for (ReadOnlySpan<byte> rest = received; rest.Length > Overhead; rest = rest[1..])
        {
            bool isRefusal = rest[1] == ((byte)range.Table | Pdu.ExceptionFlag);
            bool isAnswer = rest[1] == (byte)range.Table && rest[2] == range.ReplyBytes;
            int length = Overhead + 2 + (isAnswer ? rest[2] : 0);
            // The checksum of a frame with its own checksum appended is zero.
            if (rest[0] == unit && (isAnswer || isRefusal) && rest.Length >= length && Crc(rest[..length]) == 0)
                return rest[1..(length - 2)].ToArray();
        }
        return null;
    }

    private static ushort Crc(ReadOnlySpan<byte> bytes)
    {
        const int ReflectedPolynomial = 0xA001;
        int crc = 0xFFFF;
        foreach (byte value in bytes)
        {
            crc ^= value;
            for (int bit = 0; bit < 8; bit++)
                crc = (crc & 1) == 1 ? crc >> 1 ^ ReflectedPolynomial : crc >> 1;
        }
        return (ushort)crc;
    }
}
