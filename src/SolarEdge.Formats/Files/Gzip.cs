using System.Buffers;
using System.Buffers.Binary;
using System.IO.Compression;

namespace SolarEdge.Formats;

/// <summary>Gzip of messages in memory.</summary>
internal static class Gzip
{
    public static byte[] Pack(byte[] plain, CompressionLevel level)
    {
        var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, level))
            gzip.Write(plain);
        return packed.ToArray();
    }

    /// <summary>It stops once past the limit, so a result longer than that is incomplete and must be refused.</summary>
    /// <exception cref="InvalidDataException">It is damaged.</exception>
    public static ReadOnlyMemory<byte> Unpack(byte[] packed, int maxBytes)
    {
        using var gzip = new GZipStream(new MemoryStream(packed), CompressionMode.Decompress);
        // The trailer's length is only a hint. Believed up to the limit, it saves growing the buffer by doubling.
        uint stated = packed.Length >= 4 ? BinaryPrimitives.ReadUInt32LittleEndian(packed.AsSpan(^4)) : 0;
        var plain = new ArrayBufferWriter<byte>((int)Math.Min(stated, maxBytes) + 1);
        while (plain.WrittenCount <= maxBytes && gzip.Read(plain.GetSpan()) is > 0 and int count)
            plain.Advance(count);
        return plain.WrittenMemory;
    }
}
