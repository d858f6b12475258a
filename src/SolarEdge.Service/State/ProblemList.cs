namespace SolarEdge.Service.State;

internal enum Severity
{
    /// <summary>Forecasts or data are being lost.</summary>
    Error,

    /// <summary>Forecasts go on, but may be worse than they could be.</summary>
    Warning,
}

/// <summary>Something that the operator should know of, in plain sentences. It must hold no secret.</summary>
/// <param name="Kind">A fixed name in snake case. Alert rules rely on it, so it never changes.</param>
/// <param name="Subject">The sensor or source, where a kind can have several.</param>
internal sealed record Problem(string Kind, string? Subject, Severity Severity, string Message, string Remedy)
{
    public DateTimeOffset? Since { get; init; }

    /// <summary>Whether an alert keeps the subject's values out of forecasts and learning.</summary>
    public bool IsSetAside { get; init; }
}

/// <summary>The active problems. Any thread may raise or clear one, and the status and the metrics then show it.</summary>
internal sealed class ProblemList(TimeProvider clock)
{
    /// <summary>Subjects may come from outside, as a topic's last level does.</summary>
    private const int MostOfAKind = 16;

    private readonly List<Entry> _entries = [];
    private readonly Lock _lock = new();

    public Problem[] Active
    {
        get
        {
            lock (_lock)
            {
                DropExpired();
                return [.. _entries.Select(entry => entry.Problem)];
            }
        }
    }

    /// <summary>Raising a kind and subject again renews its words, and keeps the time at which it began.</summary>
    /// <param name="lifetime">For an event, which nothing will clear.</param>
    public void Raise(Problem problem, TimeSpan? lifetime = null)
    {
        lock (_lock)
        {
            DropExpired();
            var since = Remove(problem.Kind, problem.Subject)?.Since ?? problem.Since ?? clock.GetUtcNow();
            if (_entries.FindAll(entry => entry.Problem.Kind == problem.Kind) is { Count: >= MostOfAKind } alike)
                _entries.Remove(alike[0]);
            _entries.Add(new(problem with { Since = since }, clock.GetTimestamp(), lifetime));
        }
    }

    public void Clear(string kind, string? subject = null)
    {
        lock (_lock)
            Remove(kind, subject);
    }

    private Problem? Remove(string kind, string? subject)
    {
        var found = _entries.Find(entry => entry.Problem.Kind == kind && entry.Problem.Subject == subject);
        return found is not null && _entries.Remove(found) ? found.Problem : null;
    }

    private void DropExpired() => _entries.RemoveAll(entry => clock.GetElapsedTime(entry.Raised) > entry.Lifetime);

    private sealed record Entry(Problem Problem, long Raised, TimeSpan? Lifetime);
}
