using SolarEdge.Forecasting.Model;
using SolarEdge.Physics;

namespace SolarEdge.Feeds;

/// <summary>Something that makes products for sites: a web service, a file or a watched folder.</summary>
public interface IFeedSource
{
    string Name { get; }

    /// <summary>How long to wait after a poll before the next one.</summary>
    TimeSpan UntilNextPoll { get; }

    /// <summary>Whether polls count against an allowance, so that their pace must hold across restarts.</summary>
    bool HasCallLimit => false;

    /// <summary>
    /// What is new since the last poll, made as it is asked for. Trouble is a <see cref="FeedProblem"/>, not an exception,
    /// so that the other sites and files go on.
    /// </summary>
    IAsyncEnumerable<FeedResult> PollAsync(IReadOnlyList<FeedSite> sites, CancellationToken cancellation);
}

/// <summary>A site for which products are made.</summary>
public sealed record FeedSite(string Id, Location Location);

public abstract record FeedResult;

public sealed record FeedProduct(FeedSite Site, Product Product) : FeedResult;

/// <param name="Site">Null if it concerns the whole source.</param>
/// <param name="Message">The cause and the remedy. The same trouble gives the same words, so that it is logged once.</param>
public sealed record FeedProblem(string Source, FeedSite? Site, string Message) : FeedResult;
