namespace SolarEdge.Views.Reports;

/// <summary>Writes a command's warnings, and keeps the first few for its report.</summary>
/// <param name="paths">Inputs. The report gets mailed, so it names them without their folders.</param>
internal sealed class ReportWarnings(TextWriter error, params string?[] paths)
{
    private const int MaxKept = 10;

    public List<string> Kept { get; } = [];

    public void Add(string text)
    {
        error.WriteLine($"warning: {text}");
        foreach (string? path in paths)
        {
            if (path is not null)
                text = text.Replace(UserText.Printable(path), Path.GetFileName(path), StringComparison.Ordinal);
        }
        if (Kept.Count <= MaxKept)
            Kept.Add(Kept.Count < MaxKept ? text : "The command gave more warnings than these.");
    }
}
