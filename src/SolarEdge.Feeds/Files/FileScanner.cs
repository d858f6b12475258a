namespace SolarEdge.Feeds.Files;

/// <summary>
/// Finds the files that are new or changed, and fully written. It lists rather than subscribes, since network mounts send
/// no events, and it remembers only files that are still there.
/// </summary>
internal sealed class FileScanner(FileSelection selection, TimeProvider time)
{
    private const int MaxFiles = 200_000;

    private Dictionary<string, Sighting> _seen = [];
    private HashSet<string> _reported = [];

    /// <summary>Files to read, in the order of their paths, and the problems that the previous scan did not have.</summary>
    public (List<(string Path, DateTimeOffset Written)> Ready, List<string> Problems) Scan()
    {
        var now = time.GetUtcNow();
        Dictionary<string, Sighting> seen = [];
        HashSet<string> problems = [];
        foreach (string pattern in selection.Patterns)
        {
            if (List(pattern, seen, now) is { } problem)
                problems.Add(problem);
        }
        // A mount that is away for a while must not make its files new.
        if (problems.Count > 0)
        {
            foreach (var (path, sighting) in _seen.Take(MaxFiles))
                seen.TryAdd(path, sighting);
        }
        List<string> fresh = [.. problems.Except(_reported)];
        (_seen, _reported) = (seen, problems);
        return ([.. seen.Where(file => !file.Value.Read && now - file.Value.Since >= selection.Settle)
            .OrderBy(file => file.Key, StringComparer.Ordinal).Select(file => (file.Key, file.Value.Since))], fresh);
    }

    public void MarkRead(string path) => _seen[path] = _seen[path] with { Read = true };

    private string? List(string pattern, Dictionary<string, Sighting> seen, DateTimeOffset now)
    {
        string name = UserText.Printable(pattern);
        bool matched = false;
        try
        {
            foreach (string path in Glob.Files(pattern))
            {
                matched = true;
                var file = new FileInfo(path);
                if (file.LinkTarget is not null)
                    file = file.ResolveLinkTarget(returnFinalTarget: true) as FileInfo;
                if (file is not { Exists: true } || now - file.LastWriteTimeUtc > selection.MaxAge)
                    continue;
                if (seen.Count >= MaxFiles)
                    return $"More than {MaxFiles} files match {name}, and the rest are not read. Delete old ones.";
                seen[path] = Sight(path, file, now);
            }
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
        {
            return $"{name} cannot be listed: {UserText.Printable(problem.Message)} Check the folder and its permissions.";
        }
        return matched ? null
            : !Directory.Exists(Glob.Root(pattern)) ? $"There is no folder for {name}. Check the path."
            : selection.Watched ? null
            : $"No file matches {name}. Check the path.";
    }

    private Sighting Sight(string path, FileInfo file, DateTimeOffset now)
    {
        DateTimeOffset written = file.LastWriteTimeUtc;
        if (!_seen.TryGetValue(path, out var before))
            return new(file.Length, written, written < now ? written : now, Read: false);
        return before.Bytes == file.Length && before.Written == written ? before : new(file.Length, written, now, Read: false);
    }

    /// <param name="Since">From when it is known to be unchanged, by our clock: a file server's may run ahead.</param>
    private readonly record struct Sighting(long Bytes, DateTimeOffset Written, DateTimeOffset Since, bool Read);
}
