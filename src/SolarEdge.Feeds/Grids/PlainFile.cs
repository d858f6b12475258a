using System.IO.Compression;

namespace SolarEdge.Feeds.Grids;

/// <summary>A file that can be read at any offset: the file itself, or a temporary copy with its compression undone.</summary>
internal sealed class PlainFile : IDisposable
{
    private const long MaxExpandedBytes = 8L << 30;
    private const int MaxMembers = 10_000;

    private readonly bool _temporary;

    private PlainFile(string path, bool temporary) => (Path, _temporary) = (path, temporary);

    public string Path { get; }

    /// <summary>The one file that a path holds, or each of a zip archive by name. Open each before taking the next.</summary>
    /// <exception cref="InputException">It is empty, or packed in a way that is not read.</exception>
    public static IEnumerable<(string? Member, Func<PlainFile> Open)> ContentsOf(string path)
    {
        // A pipe has no length either, and opening it would block.
        var file = new FileInfo(path);
        if (((file.ResolveLinkTarget(returnFinalTarget: true) as FileInfo) ?? file).Length == 0)
            throw new InputException("The file is empty.", "Fetch it again.");
        var itself = new PlainFile(System.IO.Path.GetFullPath(path), temporary: false);
        using var stream = itself.OpenRead();
        byte[] head = new byte[6];
        stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false);
        stream.Position = 0;
        if (head is not [(byte)'P', (byte)'K', 3, 4, ..])
        {
            yield return (null, () => head switch
            {
                [0x1f, 0x8b, ..] => Expand("gzip", take => Copy(new GZipStream(stream, CompressionMode.Decompress), take)),
                [(byte)'B', (byte)'Z', (byte)'h', ..] => Expand("bzip2", take => Bzip2.Unpack(stream, take)),
                [0xfd, (byte)'7', (byte)'z', (byte)'X', (byte)'Z', 0] => throw NotRead("xz"),
                [0x28, 0xb5, 0x2f, 0xfd, ..] => throw NotRead("zstd"),
                _ => itself,
            });
            yield break;
        }
        using var archive = OpenZip(stream);
        // macOS adds a hidden twin of each file.
        foreach (var entry in archive.Entries.Where(entry => entry.Length > 0 && !entry.Name.StartsWith('.')))
            yield return (entry.FullName, () => Expand("zip", take => Unzip(entry, take)));
    }

    public FileStream OpenRead() => new(Path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);

    public void Dispose()
    {
        if (_temporary)
            File.Delete(Path);
    }

    private static InputException NotRead(string format) =>
        new($"The file is compressed with {format}, which is not read.", $"Unpack it with un{format}.");

    private static InputException Damaged(string format) =>
        new($"The {format} data is damaged or cut short.", "Fetch the file again.");

    private static ZipArchive OpenZip(Stream stream)
    {
        try
        {
            var archive = new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true);
            if (archive.Entries.Count > MaxMembers || archive.Entries.Sum(entry => (double)entry.Length) > MaxExpandedBytes)
                throw new InputException($"The archive holds more than {MaxMembers} files or 8 GiB.", "Unpack it with unzip.");
            return archive;
        }
        catch (InvalidDataException)
        {
            throw Damaged("zip");
        }
    }

    /// <summary>.NET does not compare a member with its checksum, and GRIB has none: damage would be read as values.</summary>
    private static void Unzip(ZipArchiveEntry entry, Action<ReadOnlySpan<byte>> take)
    {
        if (entry.IsEncrypted)
            throw new InputException("It is protected by a password.", "Unpack it with unzip.");
        uint checksum = 0;
        Copy(entry.Open(), bytes =>
        {
            checksum = Crc32.Append(checksum, bytes);
            take(bytes);
        });
        if (checksum != entry.Crc32)
            throw new InvalidDataException();
    }

    private static void Copy(Stream unpacking, Action<ReadOnlySpan<byte>> take)
    {
        using (unpacking)
        {
            byte[] buffer = new byte[1 << 16];
            while (unpacking.Read(buffer) is > 0 and int count)
                take(buffer.AsSpan(0, count));
        }
    }

    private static PlainFile Expand(string format, Action<Action<ReadOnlySpan<byte>>> unpack)
    {
        var plain = new PlainFile(System.IO.Path.GetTempFileName(), temporary: true);
        try
        {
            using var copy = File.OpenWrite(plain.Path);
            unpack(bytes =>
            {
                if (copy.Position > MaxExpandedBytes)
                    throw new InputException("The file expands to more than 8 GiB.", "Unpack it first.");
                copy.Write(bytes);
            });
            return plain;
        }
        catch (Exception problem)
        {
            plain.Dispose();
            if (problem is InvalidDataException)
                throw Damaged(format);
            throw;
        }
    }
}
