namespace SolarEdge.Feeds.Files;

/// <summary>Which files a source reads, and when.</summary>
/// <param name="Patterns">Full paths, in which * and ? match within a name and ** matches any depth of folders.</param>
public sealed record FileSelection(IReadOnlyList<string> Patterns)
{
    /// <summary>Files are still arriving: matching none is then normal.</summary>
    public bool Watched { get; init; }

    /// <summary>How long a file must stay unchanged before it counts as fully written.</summary>
    public TimeSpan Settle { get; init; }

    /// <summary>How long a run must get no further file before it is sent.</summary>
    public TimeSpan Quiet { get; init; }

    public TimeSpan Poll { get; init; } = TimeSpan.FromSeconds(30);

    /// <summary>Files written longer ago are passed over.</summary>
    public TimeSpan MaxAge { get; init; } = TimeSpan.MaxValue;
}
