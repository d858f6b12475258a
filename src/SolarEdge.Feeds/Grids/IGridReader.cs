using SolarEdge.Feeds.Runs;

namespace SolarEdge.Feeds.Grids;

/// <summary>Decodes one format for one list of sites.</summary>
internal interface IGridReader
{
    /// <summary>What a run needs in order to give GHI, to follow the word "Add".</summary>
    string RadiationFields { get; }

    /// <exception cref="Formats.InputException">The rest of the file cannot be read.</exception>
    IEnumerable<Finding> Read(PlainFile file);
}

/// <summary>One thing found in a file: a field of a run, a finished product, or a problem that spoils only a part.</summary>
internal readonly record struct Finding(Field? Field, FeedResult? Result)
{
    public static implicit operator Finding(Field field) => new(field, null);

    public static implicit operator Finding(FeedResult result) => new(null, result);
}
