using SolarEdge.Feeds;
using SolarEdge.Feeds.Polling;

namespace SolarEdge.Configuration;

/// <summary>What `feed` does: for which sites, from which sources, and to which broker.</summary>
internal sealed record FeedFile(IReadOnlyList<FeedSite> Sites, IReadOnlyList<Feed> Feeds, UplinkSettings? Uplink)
{
    public PublishSettings Publish { get; init; } = new();

    /// <summary>What is unwise, but no mistake.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];
}

internal sealed record PublishSettings(bool Gzip = false, bool Retain = true);
