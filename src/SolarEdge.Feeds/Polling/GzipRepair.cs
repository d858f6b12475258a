using System.IO.Compression;

namespace SolarEdge.Feeds.Polling;

/// <summary>A gzip reader never gets past a part that a power failure cut short, so what is appended after it is lost.</summary>
internal static class GzipRepair
{
    /// <summary>A blank line, which does no harm if it is left behind.</summary>
    private static ReadOnlySpan<byte> Probe => " \t  \t\t   \t\t\t \t\n"u8;

    /// <summary>Replaces a damaged file by its whole lines, and keeps it as FILE.damaged-1, or with the next number.</summary>
    public static void MakeAppendable(string path)
    {
        // A pipe has no length either.
        if (new FileInfo(path) is not { Exists: true, Length: > 0 } || ReadsPastItsEnd(path))
            return;
        string mended = path + ".mended";
        using (var file = File.Create(mended))
        {
            using (var gzip = new GZipStream(file, CompressionLevel.Optimal, leaveOpen: true))
            using (var damaged = File.OpenRead(path))
            {
                var line = new MemoryStream();
                Unpack(damaged, part =>
                {
                    int whole = part.LastIndexOf((byte)'\n') + 1;
                    if (whole > 0)
                    {
                        line.WriteTo(gzip);
                        line.SetLength(0);
                        gzip.Write(part[..whole]);
                    }
                    line.Write(part[whole..]);
                });
            }
            file.Flush(flushToDisk: true);
        }
        string aside = Enumerable.Range(1, int.MaxValue).Select(n => $"{path}.damaged-{n}").First(name => !Path.Exists(name));
        File.Replace(mended, path, aside);
    }

    /// <summary>Tried by appending, since a reader takes the zeros that a power failure can leave for the file's end.</summary>
    private static bool ReadsPastItsEnd(string path)
    {
        using var file = new FileStream(path, FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite);
        long length = file.Seek(0, SeekOrigin.End);
        try
        {
            using (var gzip = new GZipStream(file, CompressionLevel.Optimal, leaveOpen: true))
                gzip.Write(Probe);
            file.Position = 0;
            byte[] tail = [];
            return Unpack(file, part => tail = [.. Last(tail), .. Last(part)]) && tail.AsSpan().EndsWith(Probe);
        }
        finally
        {
            file.SetLength(length);
        }

        static ReadOnlySpan<byte> Last(ReadOnlySpan<byte> bytes) => bytes[Math.Max(bytes.Length - Probe.Length, 0)..];
    }

    /// <returns>False if it ended at damage.</returns>
    private static bool Unpack(Stream file, Action<ReadOnlySpan<byte>> take)
    {
        using var gzip = new GZipStream(file, CompressionMode.Decompress, leaveOpen: true);
        Span<byte> buffer = stackalloc byte[4096];
        try
        {
            while (gzip.Read(buffer) is > 0 and int count)
                take(buffer[..count]);
            return true;
        }
        catch (InvalidDataException)
        {
            return false;
        }
    }
}
