using SolarEdge.Feeds.Web;

namespace SolarEdge.Feeds.Solcast;

/// <summary>A Solcast reply that another program saves, and so pays for. It is sent whenever it has changed.</summary>
public sealed class SolcastFile(string name, string path, TimeProvider clock) : IFeedSource
{
    /// <summary>Home Assistant's cache keeps years of history, at about 2 MB a site and year.</summary>
    private const int MaxBytes = 64 << 20;

    private RunFingerprint? _sent;

    public string Name => name;

    public TimeSpan UntilNextPoll => TimeSpan.FromMinutes(1);

    public IAsyncEnumerable<FeedResult> PollAsync(IReadOnlyList<FeedSite> sites, CancellationToken cancellation) =>
        Poll(sites).ToAsyncEnumerable();

    private IEnumerable<FeedResult> Poll(IReadOnlyList<FeedSite> sites)
    {
        try
        {
            var file = InputFile.Open(path);
            var run = file.Read(text =>
            {
                try
                {
                    return SolcastReply.Read(Bounded(text), name, clock.GetUtcNow());
                }
                catch (InputException problem)
                {
                    throw problem.At(file.Name);
                }
            });
            (var before, _sent) = (_sent, new RunFingerprint(run));
            return _sent.Repeats(before) ? [] : sites.Select(site => new FeedProduct(site, run));
        }
        catch (InputException problem)
        {
            return [new FeedProblem(name, null, problem.Message)];
        }
    }

    private static MemoryStream Bounded(Stream text)
    {
        var whole = new MemoryStream();
        Span<byte> buffer = stackalloc byte[4096];
        while (whole.Length <= MaxBytes && text.Read(buffer) is > 0 and int count)
            whole.Write(buffer[..count]);
        whole.Position = 0;
        return whole.Length <= MaxBytes
            ? whole
            : throw new InputException($"It is larger than {MaxBytes >> 20} MiB.", "Name a saved reply.");
    }
}
