using SolarEdge.Service.Sensors;

namespace SolarEdge.Service.Status;

/// <summary>The service at one moment, from which both the status and the metrics are written.</summary>
/// <param name="ForecastAge">On the clock that never steps.</param>
/// <param name="HealthReasons">Of the latest forecast; null if there is none.</param>
internal sealed record ServiceStatus(
    SiteFile SiteFile,
    DateTimeOffset Now,
    DateTimeOffset Started,
    bool IsHealthy,
    DateTimeOffset? Issued,
    TimeSpan? ForecastAge,
    IReadOnlyList<string>? HealthReasons,
    bool IsRelearning,
    IReadOnlyList<SensorStatus> Sensors,
    IReadOnlyList<SourceStatus> Sources,
    UplinkState? Uplink,
    string? StoreError,
    int QueueDepth,
    Totals Totals)
{
    public static string Version { get; } = typeof(ServiceStatus).Assembly.GetName().Version!.ToString(3);

    /// <summary>Errors first.</summary>
    public IReadOnlyList<Problem> Problems { get; init; } = [];
}

/// <summary>Gathers the status from what has been published. It reads neither the engine nor the store.</summary>
internal sealed class StatusReporter(
    SiteFile siteFile, ServiceMonitor monitor, LatestForecast forecasts, Inbox inbox, TimeProvider clock)
{
    public ServiceStatus Read()
    {
        var (latest, engine) = (forecasts.Latest, monitor.Engine);
        var status = new ServiceStatus(
            siteFile, clock.GetUtcNow(), monitor.Started, latest?.IsHealthy(clock) ?? false, latest?.Forecast.Issued,
            latest is null ? null : clock.GetElapsedTime(latest.Timestamp), latest?.Forecast.HealthReasons,
            monitor.IsRelearning, monitor.Sensors.Read(),
            [.. engine.Sources.Select(source => source with { Age = source.Age + clock.GetElapsedTime(engine.Timestamp) })],
            monitor.Uplink, monitor.StoreError, inbox.Reader.Count, monitor.Totals);
        Problem[] problems = [.. Diagnosis.Of(status, engine.Alerts), .. monitor.Problems.Active];
        return status with
        {
            Problems = [.. Enum.GetValues<Severity>().SelectMany(level => problems.Where(problem => problem.Severity == level))],
        };
    }
}
