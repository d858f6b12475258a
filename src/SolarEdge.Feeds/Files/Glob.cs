namespace SolarEdge.Feeds.Files;

/// <summary>Expands a path with *, ? and **. Wildcards pass over hidden files, unfinished downloads and indexes.</summary>
public static class Glob
{
    /// <summary>Ends the descent into a loop of symbolic links.</summary>
    private const int MaxDepth = 12;

    private static readonly string[] PassedOver =
        [".tmp", ".part", ".partial", ".filepart", ".crdownload", ".idx", ".index", ".md5", ".sha256", "~"];

    private static readonly EnumerationOptions Options = new() { MatchType = MatchType.Simple };

    public static IEnumerable<string> Files(string pattern) => File.Exists(pattern)
        ? [pattern]
        : Expand("/", Path.GetFullPath(pattern).Split('/', StringSplitOptions.RemoveEmptyEntries), 0);

    /// <summary>The folder before the first wildcard.</summary>
    public static string Root(string pattern) =>
        Path.GetDirectoryName(pattern.IndexOfAny(['*', '?']) is >= 0 and var at ? pattern[..(at + 1)] : pattern) ?? "/";

    private static IEnumerable<string> Expand(string folder, string[] parts, int depth)
    {
        if (depth > MaxDepth || !Directory.Exists(folder))
            return [];
        return parts switch
        {
            [] => [],
            ["**"] => Expand(folder, ["**", "*"], depth),
            ["**", .. var rest] => Expand(folder, rest, depth)
                .Concat(Directory.EnumerateDirectories(folder, "*", Options).SelectMany(sub => Expand(sub, parts, depth + 1))),
            [var name] => Directory.EnumerateFiles(folder, name, Options)
                .Where(path => !PassedOver.Any(end => path.EndsWith(end, StringComparison.OrdinalIgnoreCase))),
            [var name, .. var rest] when name.IndexOfAny(['*', '?']) < 0 => Expand(Path.Combine(folder, name), rest, depth),
            [var name, .. var rest] =>
                Directory.EnumerateDirectories(folder, name, Options).SelectMany(sub => Expand(sub, rest, depth)),
        };
    }
}
