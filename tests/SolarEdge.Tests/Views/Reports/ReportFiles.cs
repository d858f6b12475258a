using SolarEdge.Formats;
using SolarEdge.Tests.Commands;
using static System.FormattableString;

namespace SolarEdge.Tests.Views.Reports;

/// <summary>Made-up inputs near Paris, in June, when local time is two hours ahead of UTC.</summary>
public abstract class ReportFiles : IDisposable
{
    private protected const string Site = "[site]\nid = \"s\"\nlatitude = 48.7\nlongitude = 2.2\ntime_zone = \"Europe/Paris\"\n";
    private protected const string Hostile = "<img src=x onerror=a()>\"'&amp;]]>.csv";

    private protected static readonly DateTimeOffset June = new(2020, 6, 1, 0, 0, 0, TimeSpan.Zero);

    protected ReportFiles() => Folder.Write("site.toml", Site);

    protected ScratchFolder Folder { get; } = new();

    public void Dispose()
    {
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    private protected static string Step(DateTimeOffset start, int minutes = 60) =>
        $"{Timestamp.Format(start)},{Timestamp.Format(start.AddMinutes(minutes))}";

    private protected void Write(string name, string header, IEnumerable<FormattableString> rows) =>
        Folder.Write(name, string.Join('\n', [header, .. rows.Select(Invariant)]));

    /// <summary>Words with an extension are files in the folder, and HOSTILE is the one of that name.</summary>
    private protected Task<Invocation> Run(string line) => Invocation.Of(
    [
        .. $"{line} --site site.toml".Split(' ').Select(word => word == "HOSTILE" ? Hostile : word)
            .Select(word => word.Contains('.') ? Folder.PathOf(word) : word),
    ]);

    private protected async Task<DrawnPage> Report(string line, params string[] links)
    {
        var run = await Run($"{line} --report r.html");
        Assert.True(run.Status == 0, run.Error);
        return new(Folder.PathOf("r.html"), links);
    }
}
