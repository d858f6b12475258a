namespace SolarEdge.Service.Loop;

/// <summary>Logs each alert once when it is raised and once when it clears, also across a change of engine.</summary>
internal sealed class AlertLog(ILogger log)
{
    private IReadOnlyList<Alert> _standing = [];

    public void Update(IReadOnlyList<Alert> alerts)
    {
        foreach (Alert alert in alerts.ExceptBy(_standing.Select(KeyOf), KeyOf))
            log.AlertRaised(QualityCsv.NameOf(alert.Kind), UserText.Printable(alert.Sensor), alert.Variable, alert.Message);
        foreach (Alert alert in _standing.ExceptBy(alerts.Select(KeyOf), KeyOf))
        {
            (string kind, string sensor) = (QualityCsv.NameOf(alert.Kind), UserText.Printable(alert.Sensor));
            log.AlertCleared(kind, sensor, alert.Variable);
        }
        _standing = alerts;
    }

    private static (AlertKind, string, string) KeyOf(Alert alert) => (alert.Kind, alert.Sensor, alert.Variable);
}
