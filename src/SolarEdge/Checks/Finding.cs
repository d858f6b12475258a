namespace SolarEdge.Checks;

internal enum Verdict
{
    Ok,

    /// <summary>It could not be confirmed, but may well be right.</summary>
    Unsure,
    Failed,
}

/// <summary>What `check` learned of one part of a site.</summary>
/// <param name="Text">What was seen and, unless all is well, what to try.</param>
internal sealed record Finding(Verdict Verdict, string Part, string Text);
