using System.IO.Compression;
using System.Text;

namespace SolarEdge.Feeds.Polling;

/// <summary>
/// Writes a replay file for each site. Products wait in a temporary file, so that any number can be put in the order in
/// which they became known.
/// </summary>
/// <param name="path">In it, <see cref="SitePlaceholder"/> stands for a site's id. "-" is standard output.</param>
/// <param name="records">True to add to the files after each poll; false to replace them at <see cref="Flush"/>.</param>
internal sealed class ReplaySink(string path, bool records, TextWriter standardOutput, string?[] inputs)
    : IProductSink, IDisposable
{
    public const string SitePlaceholder = "{site}";

    private readonly List<(string Site, DateTimeOffset Available, long Offset, int Length)> _waiting = [];
    private readonly HashSet<string> _endWhole = [];
    private readonly FileStream _spool = new(
        Path.GetTempFileName(), FileMode.Open, FileAccess.ReadWrite, FileShare.None, 4096, FileOptions.DeleteOnClose);

    /// <summary>Finds out before any call is spent whether the files can be written.</summary>
    public void Check(IEnumerable<FeedSite> sites)
    {
        foreach (string file in path == "-" ? [] : sites.Select(site => Path.GetFullPath(FileOf(site.Id))))
        {
            string name = $"--out \"{UserText.Printable(file)}\"";
            if (Directory.Exists(file) || !Directory.Exists(Path.GetDirectoryName(file)))
                throw new InputException($"{name} cannot be written.", "Name a file in a folder that exists.");
            if (inputs.Any(input => input is not null && Path.GetFullPath(input) == file))
                throw new InputException($"{name} is also an input.", "Name another file.");
        }
    }

    public Task SendAsync(FeedProduct product, CancellationToken cancellation)
    {
        byte[] line = ProductJson.Write(product.Product);
        lock (_waiting)
        {
            _waiting.Add((product.Site.Id, product.Product.Available, _spool.Seek(0, SeekOrigin.End), line.Length));
            _spool.Write(line);
        }
        return Task.CompletedTask;
    }

    public void EndPoll()
    {
        if (records)
            Flush();
    }

    /// <summary>A site without products keeps the file that it has.</summary>
    public void Flush()
    {
        lock (_waiting)
        {
            foreach (var site in _waiting.OrderBy(item => item.Available).GroupBy(item => item.Site))
            {
                void WriteLines(TextWriter writer)
                {
                    foreach (var (_, _, offset, length) in site)
                    {
                        byte[] line = new byte[length];
                        _spool.Position = offset;
                        _spool.ReadExactly(line);
                        writer.WriteLine(Encoding.UTF8.GetString(line));
                    }
                }

                if (records && path != "-")
                    Append(FileOf(site.Key), WriteLines);
                else
                    OutputFile.Write(FileOf(site.Key), standardOutput, inputs, WriteLines);
            }
            _waiting.Clear();
            _spool.SetLength(0);
        }
    }

    public void Dispose() => _spool.Dispose();

    private string FileOf(string site) => path.Replace(SitePlaceholder, site);

    private void Append(string file, Action<TextWriter> write)
    {
        bool compress = file.EndsWith(".gz", StringComparison.OrdinalIgnoreCase);
        // The check reads the whole file, so it is made only at the start and after a write that failed.
        if (compress && !_endWhole.Remove(file))
            GzipRepair.MakeAppendable(file);
        Append(file, compress, write);
        _endWhole.Add(file);
    }

    private static void Append(string file, bool compress, Action<TextWriter> write)
    {
        using var stream = new FileStream(file, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.ReadWrite);
        if (stream is { CanSeek: true, Length: > 0 })
        {
            // A line that a power cut left unfinished must not spoil the next.
            stream.Seek(-1, SeekOrigin.End);
            if (stream.ReadByte() != '\n' && !compress)
                stream.WriteByte((byte)'\n');
        }
        using var writer = new StreamWriter(compress ? new GZipStream(stream, CompressionLevel.Optimal) : stream);
        write(writer);
    }
}
