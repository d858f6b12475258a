using SolarEdge.Configuration;

namespace SolarEdge.Service.Status;

/// <summary>The service at one moment, from which both the status and the metrics are written.</summary>
/// <param name="ForecastAge">On the clock that never steps.</param>
internal sealed record ServiceStatus(
    SiteFile SiteFile,
    DateTimeOffset Now,
    DateTimeOffset Started,
    bool IsHealthy,
    DateTimeOffset? Issued,
    TimeSpan? ForecastAge,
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

/// <summary>Gathers the status from what has been posted. It reads neither the engine nor the store.</summary>
internal sealed class StatusReporter(SiteFile siteFile, Vitals vitals, ForecastBoard board, Inbox inbox, TimeProvider clock)
{
    public ServiceStatus Read()
    {
        var (posted, engine) = (board.Latest, vitals.Engine);
        var status = new ServiceStatus(
            siteFile, clock.GetUtcNow(), vitals.Started, posted?.IsHealthy(clock) ?? false, posted?.Forecast.Issued,
            posted is null ? null : clock.GetElapsedTime(posted.Timestamp), vitals.IsRelearning, vitals.Sensors.Read(),
            [.. engine.Sources.Select(source => source with { Age = source.Age + clock.GetElapsedTime(engine.Timestamp) })],
            vitals.Uplink, vitals.StoreError, inbox.Reader.Count, vitals.Totals);
        Problem[] problems = [.. Diagnosis.Of(status, engine.Alerts), .. vitals.Problems.Standing];
        return status with
        {
            Problems = [.. Enum.GetValues<Severity>().SelectMany(level => problems.Where(problem => problem.Severity == level))],
        };
    }
}
