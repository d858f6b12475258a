namespace SolarEdge.Service.Loop;

/// <summary>Logs the forecast's health when it changes, and not while it stays.</summary>
internal sealed partial class HealthLog(ILogger log)
{
    private HashSet<string> _standing = [];

    public void Update(IReadOnlyList<string> reasons)
    {
        if (_standing.SetEquals(reasons))
            return;
        _standing = [.. reasons];
        if (reasons.Count == 0)
            LogGood();
        else
            LogDegraded(UserText.Printable(string.Join(", ", reasons)), HealthTable.Explain(reasons));
    }

    [LoggerMessage(16, LogLevel.Warning, "The forecast is degraded ({Reasons}). {Explanation}")]
    private partial void LogDegraded(string reasons, string explanation);

    [LoggerMessage(17, LogLevel.Information, "The forecast's health is good again.", EventName = LogEvent.Recovery + "OfHealth")]
    private partial void LogGood();
}
