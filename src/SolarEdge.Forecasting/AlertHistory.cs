namespace SolarEdge.Forecasting;

/// <summary>Each alert that an engine has raised, and when it cleared, if it did.</summary>
public sealed class AlertHistory
{
    private readonly List<(Alert Alert, DateTimeOffset? Cleared)> _alerts = [];
    private IReadOnlyList<Alert> _standing = [];

    public IReadOnlyList<(Alert Alert, DateTimeOffset? Cleared)> Alerts => _alerts;

    /// <param name="standing">An engine's <see cref="Engine.Alerts"/>.</param>
    public void Update(IReadOnlyList<Alert> standing, DateTimeOffset now)
    {
        if (ReferenceEquals(standing, _standing))
            return;
        foreach (Alert cleared in _standing.Except(standing))
            _alerts[_alerts.LastIndexOf((cleared, null))] = (cleared, now);
        foreach (Alert raised in standing.Except(_standing))
        {
            // One alert can hide another for a time.
            int earlier = _alerts.FindLastIndex(entry => entry.Alert == raised);
            if (earlier >= 0)
                _alerts[earlier] = (raised, null);
            else
                _alerts.Add((raised, null));
        }
        _standing = standing;
    }
}
