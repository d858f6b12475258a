using Microsoft.Extensions.Logging;

namespace SolarEdge.Feeds.Polling;

/// <summary>Logs a source's problems: each when it first comes, and once a day while it lasts.</summary>
internal sealed class ProblemLog(string source, TimeProvider clock, ILogger log)
{
    private const int MaxRemembered = 10_000;

    private readonly HashSet<(string? Site, string Message)> _logged = [];
    private long _since;

    public void Report(FeedProblem problem)
    {
        if (_logged.Count is 0 or >= MaxRemembered || clock.GetElapsedTime(_since).TotalDays >= 1)
        {
            _logged.Clear();
            _since = clock.GetTimestamp();
        }
        if (_logged.Add((problem.Site?.Id, problem.Message)))
            log.FeedFailed(problem.Site is { } site ? $"{problem.Source} for {site.Id}" : problem.Source, problem.Message);
    }

    /// <summary>The source has delivered without a problem.</summary>
    public void Clear()
    {
        if (_logged.Count > 0)
            log.FeedRecovered(source);
        _logged.Clear();
    }
}
