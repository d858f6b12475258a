using System.IO.Compression;

namespace SolarEdge.Compatibility.Tests.Fixtures;

/// <summary>A folder of Releases: what a released version was given, and what it was seen to do.</summary>
internal sealed class Release(string version)
{
    private static readonly string Root = Path.Combine(AppContext.BaseDirectory, "Releases");

    /// <summary>The folder of the release that is being recorded, as the script `record` names it.</summary>
    private static readonly string? Recording = Environment.GetEnvironmentVariable("SOLAREDGE_RECORD");

    public static IEnumerable<string> Versions =>
        Directory.GetFiles(Root, "gateway.toml", SearchOption.AllDirectories).Select(site => Directory.GetParent(site)!.Name);

    private bool IsBeingRecorded => Path.GetFileName(Recording) == version;

    public string PathOf(string name) => Path.Combine(IsBeingRecorded ? Recording! : Path.Combine(Root, version), name);

    /// <summary>The lines that the release gave. While it is being recorded, a file that is absent gets those seen now.</summary>
    public string[] Recorded(string name, IEnumerable<string> seen)
    {
        if (AwaitsRecording(name))
            Write(PathOf($"recorded/{name}"), seen);
        using var file = File.OpenRead(PathOf($"recorded/{name}"));
        using var text = new StreamReader(IsGzip(name) ? new GZipStream(file, CompressionMode.Decompress) : file);
        string[] lines = text.ReadToEnd().Split('\n', StringSplitOptions.RemoveEmptyEntries);
        Assert.NotEmpty(lines);
        return lines;
    }

    /// <summary>Every recorded line must still be seen. More lines may be, and more words at a line's end.</summary>
    public void AssertKept(string name, IReadOnlyCollection<string> seen)
    {
        string[] lost = Lost(name, seen);
        Assert.True(lost.Length == 0, Complaint(name, lost));
    }

    /// <summary>The same for a running service, which fills in some of its answers in the background.</summary>
    public async Task AssertKeptAsync(string name, Func<Task<IReadOnlyCollection<string>>> look)
    {
        if (AwaitsRecording(name))
        {
            await look();
            await Task.Delay(TimeSpan.FromSeconds(10));
        }
        string[] lost = [];
        await Eventually.TrueAsync(async () => (lost = Lost(name, await look())).Length == 0, () => Complaint(name, lost));
    }

    private static bool IsGzip(string name) => name.EndsWith(".gz", StringComparison.Ordinal);

    private static void Write(string path, IEnumerable<string> lines)
    {
        using var file = File.Create(path);
        using var text = new StreamWriter(IsGzip(path) ? new GZipStream(file, CompressionLevel.SmallestSize) : file);
        foreach (string line in lines)
            text.WriteLine(line);
    }

    private bool AwaitsRecording(string name) => IsBeingRecorded && !File.Exists(PathOf($"recorded/{name}"));

    private string[] Lost(string name, IReadOnlyCollection<string> seen) =>
    [
        .. Recorded(name, seen.Distinct().Order(StringComparer.Ordinal)).Except(seen)
            .Where(line => !seen.Any(longer => longer.StartsWith(line + ' ', StringComparison.Ordinal))),
    ];

    private string Complaint(string name, string[] lost) =>
        $"{lost.Length} lines of {version}'s {name} no longer hold:\n{string.Join('\n', lost.Take(40))}";
}
