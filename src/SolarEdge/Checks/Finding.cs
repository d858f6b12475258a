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
internal sealed record Finding(Verdict Verdict, string Part, string Text)
{
    /// <summary>Its line on a terminal, on which a device's words stay text.</summary>
    public override string ToString()
    {
        string verdict = Verdict switch { Verdict.Ok => "ok", Verdict.Unsure => "unsure", _ => "FAILED" };
        return UserText.Printable($"{verdict,-7} {Part}: {Text.TrimEnd('.')}.");
    }
}
