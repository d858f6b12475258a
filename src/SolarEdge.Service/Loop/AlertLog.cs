namespace SolarEdge.Service.Loop;

/// <summary>
/// Logs each alert when it is raised, when its input is set aside or taken back, and when it clears. A change of engine
/// repeats none of that.
/// </summary>
internal sealed class AlertLog(ILogger log)
{
    private IReadOnlyList<Alert> _standing = [];

    public void Update(IReadOnlyList<Alert> alerts)
    {
        foreach (Alert alert in alerts.DistinctBy(KeyOf))
        {
            var before = _standing.FirstOrDefault(other => KeyOf(other) == KeyOf(alert));
            if (before?.IsSetAside == alert.IsSetAside)
                continue;
            string use = alert.IsSetAside ? "Its values are set aside. " : before is null ? "" : "Its values are in use again. ";
            log.AlertRaised(QualityCsv.NameOf(alert.Kind), NameOf(alert), alert.Variable, use + alert.Message);
        }
        foreach (Alert alert in _standing.ExceptBy(alerts.Select(KeyOf), KeyOf))
            log.AlertCleared(QualityCsv.NameOf(alert.Kind), NameOf(alert), alert.Variable);
        _standing = alerts;
    }

    private static string NameOf(Alert alert) => alert.Sensor.Length == 0 ? "the plant" : UserText.Printable(alert.Sensor);

    private static (AlertKind, AlertSubject, string, string) KeyOf(Alert alert) =>
        (alert.Kind, alert.Subject, alert.Sensor, alert.Variable);
}
