using SolarEdge.Forecasting;
using SolarEdge.Forecasting.Model;
using SolarEdge.Formats;

namespace SolarEdge.Configuration;

/// <summary>A stretch of one site's past that a prior is fitted to. The paths are full.</summary>
internal sealed record SiteHistory(
    string Id, string SitePath, string MeasurementsPath, string? ProductsPath, Interval Span, EngineOptions Options);

/// <summary>Reads the list of histories that `fit-prior` takes.</summary>
internal static class HistoryList
{
    /// <param name="dataFolder">What the list's paths are relative to; null for the list's own folder.</param>
    public static IReadOnlyList<SiteHistory> Read(string path, string? dataFolder)
    {
        string folder = Path.GetFullPath(dataFolder ?? Path.GetDirectoryName(Path.GetFullPath(path))!);
        var problems = new Problems(UserText.Printable(path), "list of histories", "Its keys are described in docs/commands.md.");
        var root = new Section("", TomlTree.Parse(SiteFileReader.ReadText(path), problems), problems);
        SiteHistory[] histories = [.. root.Tables("history").Select(table => ReadHistory(table.Id, table.Section, folder))];
        root.ReportUnknownAndMissingKeys();
        problems.ThrowIfAny();
        return histories;
    }

    private static SiteHistory ReadHistory(string id, Section table, string folder)
    {
        string? PathOf(string key, bool required) =>
            table.Text(key, "a file's path", required) is { } path ? Path.Combine(folder, path) : null;
        DateTimeOffset TimeOf(string key)
        {
            DateTimeOffset time = default;
            if (table.Text(key, Timestamp.Rule, required: true) is { } text && !Timestamp.TryParse(text, out time))
                table.Refuse(key, $"Give {Timestamp.Rule}, in quotes.");
            return time;
        }

        var span = new Interval(TimeOf("from"), TimeOf("to"));
        if (span.End <= span.Start && span.End != default)
            table.Refuse("to", "Give a time after from.");
        var options = new EngineOptions
        {
            Origin = span.Start,
            Targets = [table.Choice("variable", [Variables.Ghi, Variables.PowerKw]) ?? Variables.Ghi],
            Step = table.Duration("step", TimeSpan.FromMinutes(5), TimeSpan.FromDays(1), TimeSpan.FromMinutes(15)),
            Horizon = table.Duration("horizon", TimeSpan.FromMinutes(5), TimeSpan.FromDays(16), TimeSpan.FromHours(72)),
        };
        return new(id, PathOf("site", true) ?? "", PathOf("measurements", true) ?? "", PathOf("products", false), span, options);
    }
}
