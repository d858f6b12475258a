namespace SolarEdge.Feeds.NetCdf;

/// <summary>
/// Walks the header of a classic file (CDF-1, 2 or 5) before the library does. The library trusts the header's counts, and
/// reads the missing end of a file as zeros, which would pass for darkness.
/// </summary>
internal sealed class ClassicHeader(Stream stream, int version)
{
    private static readonly int[] TypeBytes = [1, 1, 2, 4, 4, 8, 1, 2, 4, 8, 8];

    private readonly long _length = stream.Length;

    /// <exception cref="InputException">It is not netCDF, or is damaged or cut short.</exception>
    public static void Check(Stream stream)
    {
        Span<byte> magic = stackalloc byte[4];
        stream.Position = 0;
        stream.ReadAtLeast(magic, magic.Length, throwOnEndOfStream: false);
        if (magic.StartsWith("CDF"u8) && magic[3] is 1 or 2 or 5)
            new ClassicHeader(stream, magic[3]).Walk();
        else
            throw new InputException("This is not a netCDF file.", "Check that the download did not save an error page.");
    }

    private static InputException Damaged() => new("The file is damaged or cut short.", "Fetch it again.");

    private static double Padded(double bytes) => Math.Ceiling(bytes / 4) * 4;

    private void Walk()
    {
        long records = Size();
        long[] dimensions = List(() => Named(Size));
        SkipAttributes();
        var variables = List(() => Named(() =>
        {
            long[] shape = Repeat(Count(LibNetCdf.MaxDimensions), () => dimensions[Count(dimensions.Length - 1)]);
            SkipAttributes();
            double bytes = shape.Aggregate((double)ValueBytes(), (size, length) => size * Math.Max(length, 1));
            _ = Number(version == 5 ? 8 : 4);
            return (InRecords: shape is [0, ..], Bytes: bytes, Begin: Number(version == 1 ? 4 : 8));
        }));
        var inRecords = variables.Where(variable => variable.InRecords).ToList();
        double recordBytes = inRecords.Count == 1 ? inRecords[0].Bytes : inRecords.Sum(variable => Padded(variable.Bytes));
        if (variables.Any(v => v.Begin + v.Bytes + (v.InRecords ? (records - 1) * recordBytes : 0) > _length))
            throw Damaged();
    }

    private void SkipAttributes() => List(() => Named(() => Skip((double)ValueBytes() * Size())));

    private T Named<T>(Func<T> read)
    {
        Skip(Count(LibNetCdf.MaxNameBytes - 1));
        return read();
    }

    private T[] List<T>(Func<T> read)
    {
        _ = Number(4);
        return Repeat(Count(ushort.MaxValue), read);
    }

    private static T[] Repeat<T>(int count, Func<T> read) => [.. Enumerable.Range(0, count).Select(_ => read())];

    private long Skip(double bytes) =>
        stream.Position + bytes <= _length ? stream.Position += (long)Padded(bytes) : throw Damaged();

    private int ValueBytes() =>
        Number(4) is >= 1 and var type && type <= (version == 5 ? 11 : 6) ? TypeBytes[type - 1] : throw Damaged();

    private int Count(int max) => Size() is var count && count <= max ? (int)count : throw Damaged();

    private long Size() => Number(version == 5 ? 8 : 4);

    private long Number(int bytes)
    {
        long number = 0;
        for (int i = 0; i < bytes; i++)
            number = (number << 8) + (stream.ReadByte() is >= 0 and var next ? next : throw Damaged());
        return number >= 0 ? number : throw Damaged();
    }
}
