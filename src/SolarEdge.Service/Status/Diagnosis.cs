using SolarEdge.Service.Sensors;

namespace SolarEdge.Service.Status;

/// <summary>The problems that follow from the status itself, and so need no raising or clearing.</summary>
internal static class Diagnosis
{
    /// <summary>One lost reply or one spike is nobody's problem.</summary>
    private static readonly TimeSpan FailingPatience = TimeSpan.FromMinutes(1), FlaggedPatience = TimeSpan.FromMinutes(5);

    /// <summary>The engine remembers a source that was given up, and its warning must not stand for ever.</summary>
    private static readonly TimeSpan Retirement = TimeSpan.FromDays(14);

    public static IEnumerable<Problem> Of(ServiceStatus status, IReadOnlyList<Alert> alerts)
    {
        Problem?[] problems =
        [
            OfForecasts(status), OfQueue(status), .. status.Sensors.Select(sensor => OfSensor(sensor, status.Now)),
            .. alerts.Select(AlertProblem.Of), .. status.Sources.Select(source => OfSource(source, status.Now)),
            .. (status.HealthReasons ?? []).Select(HealthTable.Of).Select(OfHealth),
        ];
        return problems.OfType<Problem>();
    }

    private static Problem? OfForecasts(ServiceStatus status) => status.IsHealthy ? null : new(
        "forecast_stopped", null, Severity.Error,
        status.ForecastAge is not { } age ? "No forecast has been issued."
            : age > ForecastHealth.Overdue ? $"No forecast has been issued for {Duration.InWords(age)}."
            : "The clock has jumped, so the latest forecast is not of the present.",
        "If it lasts five more minutes, read the service's log and restart it.")
    { Since = status.Issued };

    private static Problem? OfQueue(ServiceStatus status) => status.QueueDepth < Inbox.Capacity / 2 ? null : new(
        "queue_filling", null, Severity.Error, "Inputs come faster than they are taken in, and will be dropped.",
        "Check the gateway's load and its disk.");

    private static Problem? OfSensor(SensorStatus status, DateTimeOffset now)
    {
        string id = UserText.Printable(status.Sensor.Id);
        Problem? problem = status.State switch
        {
            SensorState.Failing when status.Value is null || now - status.Since >= FailingPatience => new(
                "sensor_failing", id, Severity.Error, $"Sensor {id} gives no value: {status.Error}",
                "Check its power, its wiring and its entry in the site file. Forecasts go on without it."),
            SensorState.Flagged when now - status.Since >= FlaggedPatience => new(
                "sensor_flagged", id, Severity.Warning,
                $"The values of sensor {id} are left out, because they are {StatusText.Faults(status.Flags)}.",
                "Check that it is clean, level and unshaded, and check its scale in the site file."),
            _ => null,
        };
        return problem is null ? null : problem with { Since = status.Since };
    }

    private static Problem? OfSource(SourceStatus source, DateTimeOffset now)
    {
        if (source.State == InputState.Fresh || source.Age > Retirement)
            return null;
        string name = UserText.Printable(source.Source);
        string silence = source.Age is { } age ? $"last delivered {Duration.InWords(age)} ago" : "has sent nothing usable";
        string effect = source.State == InputState.Stale ? "is overdue" : "nothing from it is in the forecast";
        return new(
            "source_overdue", name, Severity.Warning, $"The {source.Kind} source {name} {silence}, and {effect}.",
            "Check the feed that sends it, and the uplink.")
        { Since = now - source.Age };
    }

    private static Problem OfHealth(HealthEntry entry) => new(entry.Reason, null, Severity.Warning, entry.Cause, entry.Remedy);
}
