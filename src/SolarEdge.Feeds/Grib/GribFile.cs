using System.Buffers.Binary;
using static SolarEdge.Feeds.Grib.GribChecks;

namespace SolarEdge.Feeds.Grib;

/// <summary>
/// Splits a file into messages of one field each. Doing so here lets unwanted fields go unread, and keeps damaged ones from
/// ecCodes, which trusts the lengths and counts that it is given.
/// </summary>
internal sealed class GribFile(Stream stream)
{
    private const int MaxSectionBytes = 256 << 20;

    private readonly long _length = stream.Length;
    private readonly Queue<(byte Discipline, Section[] Sections)> _fields = [];
    private long _next;

    /// <summary>Where the latest message starts; negative until one is found.</summary>
    public long Offset { get; private set; } = -1;

    /// <summary>The next field that may be of use, or null at the end. After a failure, reading can go on.</summary>
    /// <exception cref="InputException">A message is damaged, cut short or of a kind that is not read.</exception>
    public byte[]? Next()
    {
        while (_fields.Count == 0)
        {
            if (!FindMessage())
                return null;
            if (Read(Offset, 8)[7] == 2)
                SplitEdition2();
            else if (ReadEdition1() is { } message)
                return message;
        }
        var (discipline, sections) = _fields.Dequeue();
        byte[][] parts = [.. sections.Select(section => Read(section.Offset, section.Length))];
        CheckEdition2(grid: parts[1], product: parts[2], packing: parts[3], bitmap: parts[4], data: parts[5]);
        byte[] head = [.. "GRIB"u8, 0, 0, discipline, 2, .. new byte[8]];
        byte[] whole = [.. head, .. parts[0], .. parts[1], .. parts[2], .. parts[3], .. parts[4], .. parts[5], .. "7777"u8];
        BinaryPrimitives.WriteInt64BigEndian(whole.AsSpan(8), whole.Length);
        return whole;
    }

    /// <summary>Passes over padding and bulletin headers, and over the remains of a damaged message.</summary>
    private bool FindMessage()
    {
        Span<byte> block = stackalloc byte[4096];
        while (_next + 4 <= _length)
        {
            stream.Position = _next;
            int count = stream.ReadAtLeast(block, block.Length, throwOnEndOfStream: false);
            int at = block[..count].IndexOf("GRIB"u8);
            _next += at < 0 ? Math.Max(count - 3, 1) : at + 4;
            if (at >= 0 && (_next + 4 > _length || Read(_next, 4)[3] is 1 or 2))
            {
                Offset = _next - 4;
                return true;
            }
        }
        return false;
    }

    private byte[]? ReadEdition1()
    {
        const int LargeMessage = 0x800000, LargeUnit = 120;
        long length = Unsigned(Read(Offset, 8), 5, 3), at = Offset + 8;
        byte[] product = NextSection();
        if (product.Length < 28)
            throw GribMessage.Damaged("its product section is too short");
        byte[] grid = (product[7] & 0x80) != 0 ? NextSection() : [], bitmap = (product[7] & 0x40) != 0 ? NextSection() : [];
        long dataLength = Unsigned(Read(at, 3), 1, 3);
        // ECMWF counts a message of over 8 MiB in units of 120 bytes, and puts the excess in the data section's length.
        if (length >= LargeMessage && dataLength < LargeUnit)
        {
            length = ((length - LargeMessage) * LargeUnit) - dataLength + 4;
            dataLength = Offset + length - 4 - at;
        }
        long end = End(length);
        if (dataLength < 11 || at + dataLength > end)
            throw GribMessage.Damaged("its sections do not add up");
        _next = end + 4;
        if (GribParameters.OfEdition1(centre: product[4], table: product[3], number: product[8]) is null)
            return null;
        byte[] message = Read(Offset, length);
        CheckEdition1(grid, bitmap, message.AsSpan((int)(at - Offset), (int)dataLength));
        return message;

        byte[] NextSection()
        {
            byte[] section = Read(at, Unsigned(Read(at, 3), 1, 3));
            at += section.Length;
            return section;
        }
    }

    /// <summary>A message may repeat its later sections, as NCEP's do for the two components of the wind.</summary>
    private void SplitEdition2()
    {
        const byte PreviousBitmap = 254;
        byte[] head = Read(Offset, 16);
        long end = End(BinaryPrimitives.ReadInt64BigEndian(head.AsSpan(8)));
        var latest = new Section[8];
        int previous = 0;
        for (long at = Offset + 16, length; at < end; at += length)
        {
            byte[] start = Read(at, 6);
            length = Unsigned(start, 1, 4);
            int number = start[4];
            bool inOrder = number == previous + 1 || (previous, number) is (1, 3) or (7, 2 or 3 or 4);
            int shortest = number switch { 1 => 21, 2 or 7 => 5, 5 => 12, 6 => 6, _ => 14 };
            if (!inOrder || number > 7 || length < shortest || at + length > end)
                throw GribMessage.Damaged("its sections do not add up");
            if (number != 6 || start[5] != PreviousBitmap || latest[6].Length == 0)
                latest[number] = new(at, length);
            previous = number;
            if (number == 7 && IsWanted(head[6], Read(latest[1].Offset, 7), Read(latest[4].Offset, 11)))
                _fields.Enqueue((head[6], [latest[1], .. latest[3..]]));
        }
        if (previous != 7)
            throw GribMessage.Damaged("it has no data section");
        _next = end + 4;
    }

    private static bool IsWanted(byte discipline, byte[] identification, byte[] product) =>
        ProductBytes(Unsigned(product, 8, 2)) is not null
        && GribParameters.OfEdition2(Unsigned(identification, 6, 2), discipline, product[9], product[10]) is not null;

    /// <summary>Where the end mark of a message of this length stands.</summary>
    private long End(long length) =>
        length >= 20 && Read(Offset + Math.Min(length, _length + 1) - 4, 4).AsSpan().SequenceEqual("7777"u8)
        ? Offset + length - 4
        : throw GribMessage.Damaged("its end mark is missing");

    private byte[] Read(long offset, long count)
    {
        if (offset + count > _length)
            throw new InputException("The file is cut short within a GRIB message.", "Fetch it again.");
        if (count > MaxSectionBytes)
            throw GribMessage.Damaged("it claims more than 256 MiB");
        byte[] bytes = new byte[count];
        stream.Position = offset;
        stream.ReadExactly(bytes);
        return bytes;
    }

    private readonly record struct Section(long Offset, long Length);
}
