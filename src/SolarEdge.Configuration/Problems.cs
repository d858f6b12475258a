using SolarEdge.Formats;

namespace SolarEdge.Configuration;

/// <summary>Everything that is wrong with one TOML file, so that it can be mended in one go.</summary>
internal sealed class Problems(string fileName, string kind, string remedy)
{
    private const int MaxListed = 100;

    private readonly List<(int Line, string Text)> _found = [];
    private readonly List<string> _warnings = [];

    public IReadOnlyList<string> Warnings => _warnings;

    public void Warn(int line, string text) => _warnings.Add($"{fileName}:{line}: {text}");

    public void Add(int line, string text) => _found.Add((line, text));

    public void ThrowIfAny()
    {
        if (_found.Count == 0)
            return;
        var lines = _found.OrderBy(problem => problem.Line).Take(MaxListed)
            .Select(problem => $"\n  {fileName}:{problem.Line}: {UserText.Printable(problem.Text)}");
        throw new InputException(
            $"The {kind} has {(_found.Count == 1 ? "1 problem" : $"{_found.Count} problems")}:{string.Concat(lines)}",
            remedy);
    }
}
