using System.Buffers.Binary;
using System.Text;
using static SolarEdge.Storage.Recovery.PageFile;

namespace SolarEdge.Storage.Recovery;

/// <summary>Reads the rows on one page of a b-tree, whatever has become of the pages above it.</summary>
internal static class PageRows
{
    private const byte IndexInterior = 2, IndexLeaf = 10, TableLeaf = 13;
    private const int MostColumns = 8, MostRowBytes = 64 << 20;

    /// <summary>An index's rows have no id. A value is null, a long, a double, a string or bytes.</summary>
    public static IEnumerable<(long? Id, object?[] Values)> Of(PageFile file, byte[] page)
    {
        if (page[0] is not (IndexInterior or IndexLeaf or TableLeaf))
            yield break;
        int pointers = page[0] == IndexInterior ? 12 : 8;
        int end = Math.Min(pointers + 2 * BinaryPrimitives.ReadUInt16BigEndian(page.AsSpan(3)), PageBytes);
        for (int pointer = pointers; pointer < end; pointer += 2)
        {
            if (TryCell(file, page, BinaryPrimitives.ReadUInt16BigEndian(page.AsSpan(pointer))) is { } row)
                yield return row;
        }
    }

    private static (long?, object?[])? TryCell(PageFile file, byte[] page, int at)
    {
        at += page[0] == IndexInterior ? 4 : 0;
        long length = Varint(page, ref at);
        long? id = page[0] == TableLeaf ? Varint(page, ref at) : null;
        if (length is <= 0 or > MostRowBytes || length > file.Count * PageBytes)
            return null;

        const int leastLocal = (PageBytes - 12) * 32 / 255 - 23;
        int mostLocal = id is null ? (PageBytes - 12) * 64 / 255 - 23 : PageBytes - 35;
        if (length <= mostLocal)
            return at + length <= PageBytes && Record(page.AsSpan(at, (int)length)) is { } values ? (id, values) : null;
        int local = leastLocal + (int)(length - leastLocal) % (PageBytes - 4);
        local = local <= mostLocal ? local : leastLocal;
        if (at + local + 4 > PageBytes)
            return null;

        byte[] record = new byte[length], overflow = new byte[PageBytes];
        page.AsSpan(at, local).CopyTo(record);
        long next = Word(page, at + local);
        for (int filled = local; filled < length; filled += PageBytes - 4, next = Word(overflow, 0))
        {
            if (!file.TryRead(next, overflow))
                return null;
            overflow.AsSpan(4, Math.Min(PageBytes - 4, record.Length - filled)).CopyTo(record.AsSpan(filled));
        }
        return Record(record) is { } whole ? (id, whole) : null;
    }

    /// <summary>Null unless the types in its header account for each of its bytes.</summary>
    private static object?[]? Record(ReadOnlySpan<byte> record)
    {
        int at = 0;
        long headerBytes = Varint(record, ref at), body = headerBytes;
        List<object?> values = [];
        while (at < headerBytes && values.Count < MostColumns)
        {
            long type = Varint(record, ref at);
            long size = type switch { < 5 => type, 5 => 6, 6 or 7 => 8, 8 or 9 => 0, 10 or 11 => -1, _ => (type - 12) / 2 };
            if (size < 0 || size > record.Length - body)
                return null;
            var bytes = record.Slice((int)body, (int)size);
            values.Add(type switch
            {
                0 => null,
                < 7 => Integer(bytes),
                7 => BinaryPrimitives.ReadDoubleBigEndian(bytes),
                8 or 9 => type - 8,
                _ => type % 2 == 0 ? bytes.ToArray() : (object)Encoding.UTF8.GetString(bytes),
            });
            body += size;
        }
        return at == headerBytes && body == record.Length ? [.. values] : null;
    }

    private static long Integer(ReadOnlySpan<byte> bytes)
    {
        long value = (sbyte)bytes[0];
        foreach (byte next in bytes[1..])
            value = (value << 8) | next;
        return value;
    }

    /// <summary>-1 if it runs off the end, or is longer than any length or id of ours.</summary>
    private static long Varint(ReadOnlySpan<byte> bytes, ref int at)
    {
        long value = 0;
        for (int count = 0; count < 8 && at < bytes.Length; count++)
        {
            value = (value << 7) | (bytes[at] & 0x7FL);
            if (bytes[at++] < 0x80)
                return value;
        }
        return -1;
    }
}
