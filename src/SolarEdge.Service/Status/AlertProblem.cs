namespace SolarEdge.Service.Status;

/// <summary>An alert as a problem: a heading of one line, with the alert's own message as the remedy.</summary>
internal static class AlertProblem
{
    public static Problem Of(Alert alert)
    {
        string? id = alert.Sensor.Length == 0 ? null : UserText.Printable(alert.Sensor);
        var (prefix, name) = alert.Subject switch
        {
            AlertSubject.WeatherSource => ("source", $"The weather source {id}"),
            AlertSubject.SatelliteSource => ("source", $"The satellite source {id}"),
            AlertSubject.Plant => ("plant", id is null ? "The plant" : $"Inverter {id}"),
            _ => ("sensor", $"Sensor {id}"),
        };
        string use = alert.IsSetAside ? "Its values are set aside." : "Its values are not set aside.";
        string kind = $"{prefix}_{QualityCsv.NameOf(alert.Kind)}";
        return new(kind, id, Severity.Warning, $"{name} {Sign(alert.Kind)}. {use}", alert.Message)
        {
            Since = alert.Since,
            IsSetAside = alert.IsSetAside,
        };
    }

    private static string Sign(AlertKind kind) => kind switch
    {
        AlertKind.Drift => "seems to drift",
        AlertKind.Soiling => "seems to be dirty",
        AlertKind.Tilt => "seems to be out of level",
        AlertKind.Shade => "seems to be shaded",
        AlertKind.Clock => "seems to be out of step with the sun",
        AlertKind.Offset => "seems to have an offset",
        AlertKind.Scale => "seems to have the wrong unit or scale",
        AlertKind.Sign => "seems to have the wrong sign",
        AlertKind.Stuck => "gives the same values again and again",
        AlertKind.Dark => "shows far too little light",
        AlertKind.Battery => "seems to count a battery's power too",
        AlertKind.Silent => "has stopped reporting",
        AlertKind.Capacity => "seems to have changed in capacity",
        AlertKind.Standstill => "gives nothing in good light",
        AlertKind.Outage => "reports a fault or cannot be reached",
        _ => "needs attention",
    };
}
