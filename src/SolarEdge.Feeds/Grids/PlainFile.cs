using System.IO.Compression;

namespace SolarEdge.Feeds.Grids;

/// <summary>A file that can be read at any offset: the file itself, or a temporary copy with its gzip undone.</summary>
internal sealed class PlainFile : IDisposable
{
    private const long MaxExpandedBytes = 8L << 30;

    private readonly bool _temporary;

    private PlainFile(string path, bool temporary) => (Path, _temporary) = (path, temporary);

    public string Path { get; }

    public static PlainFile Open(string path)
    {
        // A pipe has no length either, and opening it would block.
        var file = new FileInfo(path);
        if (((file.ResolveLinkTarget(returnFinalTarget: true) as FileInfo) ?? file).Length == 0)
            throw new InputException("The file is empty.", "Fetch it again.");
        var itself = new PlainFile(System.IO.Path.GetFullPath(path), temporary: false);
        using var stream = itself.OpenRead();
        Span<byte> head = stackalloc byte[4];
        stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false);
        if (head.StartsWith("BZh"u8))
            throw new InputException("The file is compressed with bzip2.", "Unpack it with bunzip2.");
        if (head.StartsWith("PK\x03\x04"u8))
            throw new InputException("The file is a zip archive.", "Unpack it with unzip.");
        stream.Position = 0;
        return head is [0x1f, 0x8b, ..] ? Expand(stream) : itself;
    }

    public FileStream OpenRead() => new(Path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);

    public void Dispose()
    {
        if (_temporary)
            File.Delete(Path);
    }

    private static PlainFile Expand(Stream packed)
    {
        var plain = new PlainFile(System.IO.Path.GetTempFileName(), temporary: true);
        try
        {
            using var gzip = new GZipStream(packed, CompressionMode.Decompress);
            using var copy = File.OpenWrite(plain.Path);
            byte[] buffer = new byte[1 << 16];
            for (int count; (count = gzip.Read(buffer)) > 0;)
            {
                if (copy.Position > MaxExpandedBytes)
                    throw new InputException("The file expands to more than 8 GiB.", "Unpack it with gunzip.");
                copy.Write(buffer, 0, count);
            }
            return plain;
        }
        catch (Exception problem)
        {
            plain.Dispose();
            if (problem is InvalidDataException)
                throw new InputException("The gzip data is damaged.", "Fetch the file again.");
            throw;
        }
    }
}
