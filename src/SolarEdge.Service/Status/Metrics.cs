using SolarEdge.Service.Sensors;

namespace SolarEdge.Service.Status;

/// <summary>
/// The status for Prometheus. The site file bounds the sensors, the engine the sources, and the problem list the rest.
/// </summary>
internal static class Metrics
{
    public static ReadOnlyMemory<byte> Write(ServiceStatus status, IReadOnlyList<TrackRecord> records)
    {
        var page = new Exposition();
        AddService(page, status);
        AddHealth(page, status.HealthReasons);
        AddSensors(page, status.Sensors);
        AddSources(page, status);
        AddProblems(page, status.Problems);
        AddScores(page, records);
        return page.Utf8;
    }

    private static void AddService(Exposition page, ServiceStatus status)
    {
        page.Gauge("solaredge_info", "The site and the version.")
            .Add(1, ("site", status.SiteFile.Site.Id), ("version", ServiceStatus.Version));
        page.Gauge("solaredge_healthy", "Whether forecasts are being issued, as /healthz.").Add(status.IsHealthy);
        page.Gauge("solaredge_relearning", "Whether the older history is still being learned.").Add(status.IsRelearning);
        page.Gauge("solaredge_forecast_issued_timestamp_seconds", "When the latest forecast was made, by the gateway's clock.")
            .Add(status.Issued?.ToUnixTimeSeconds());
        page.Gauge("solaredge_forecast_age_seconds", "Time since the latest forecast.").Add(Seconds(status.ForecastAge));
        page.Summary(
            "solaredge_forecast_duration_seconds", "Time spent making forecasts.", status.Totals.Forecasting.TotalSeconds,
            status.Totals.Forecasts);
        page.Gauge("solaredge_uplink_connected", "Whether the outside broker is connected.");
        if (status.Uplink is { } uplink)
            page.Add(uplink.IsConnected);
        page.Gauge("solaredge_store_ok", "Whether the store takes writes.").Add(status.StoreError is null);
        page.Gauge("solaredge_queue_depth", "Inputs that wait for the forecast loop.").Add(status.QueueDepth);
        page.Gauge("solaredge_queue_capacity", "The depth beyond which measurements are dropped.").Add(Inbox.Capacity);
        page.Counter("solaredge_internal_faults_total", "Faults of the service's own.").Add(status.Totals.Faults);
        page.Gauge("solaredge_heap_bytes", "Managed memory in use.").Add(GC.GetTotalMemory(forceFullCollection: false));
        page.Gauge("process_resident_memory_bytes", "Resident memory.").Add(Environment.WorkingSet);
        page.Counter("process_cpu_seconds_total", "User and system time.").Add(Environment.CpuUsage.TotalTime.TotalSeconds);
        page.Gauge("process_start_time_seconds", "When the service started.").Add(status.Started.ToUnixTimeSeconds());
    }

    private static void AddHealth(Exposition page, IReadOnlyList<string>? reasons)
    {
        if (reasons is null)
            return;
        page.Gauge("solaredge_forecast_degraded", "Whether the latest forecast is degraded.").Add(reasons.Count > 0);
        page.Gauge("solaredge_forecast_health_reason", "Whether the latest forecast is degraded for this reason.");
        foreach (string reason in HealthTable.Entries.Select(entry => entry.Reason).Union(reasons))
            page.Add(reasons.Contains(reason), ("reason", reason));
    }

    private static void AddSensors(Exposition page, IReadOnlyList<SensorStatus> sensors)
    {
        page.Gauge("solaredge_sensor_value", "The last value that was read, in the variable's unit.");
        foreach (var sensor in sensors)
            page.Add(sensor.Value, ("sensor", sensor.Sensor.Id), ("variable", sensor.Sensor.Quantity));
        page.Gauge("solaredge_sensor_age_seconds", "Time since the last value.");
        foreach (var sensor in sensors)
            page.Add(Seconds(sensor.Age), ("sensor", sensor.Sensor.Id));
        page.Gauge("solaredge_sensor_state", "1 for the state that the sensor is in.");
        foreach (var sensor in sensors)
        {
            foreach (var state in Enum.GetValues<SensorState>())
                page.Add(sensor.State == state, ("sensor", sensor.Sensor.Id), ("state", StatusText.Name(state)));
        }
        page.Gauge("solaredge_sensor_flag", "Whether the sensor's latest minute failed the check.");
        foreach (var sensor in sensors.Where(sensor => sensor.Sensor.IsForEngine))
        {
            foreach (var (check, name) in QualityCsv.Checks)
                page.Add(sensor.Flags.HasFlag(check), ("sensor", sensor.Sensor.Id), ("check", name));
        }
    }

    private static void AddSources(Exposition page, ServiceStatus status)
    {
        page.Gauge("solaredge_source_age_seconds", "Time since the source's latest product arrived.");
        foreach (var source in status.Sources)
            page.Add(Seconds(source.Age), ("source", source.Source), ("kind", source.Kind));
        page.Gauge("solaredge_source_state", "1 for the state that the source is in.");
        foreach (var source in status.Sources)
        {
            foreach (var state in Enum.GetValues<InputState>())
                page.Add(
                    source.State == state, ("source", source.Source), ("kind", source.Kind), ("state", StatusText.Name(state)));
        }
        page.Counter("solaredge_products_total", "New products, by what became of them.")
            .Add(status.Totals.ProductsAccepted, ("result", "accepted"))
            .Add(status.Totals.ProductsRefused, ("result", "refused"));
    }

    private static void AddProblems(Exposition page, IReadOnlyList<Problem> problems)
    {
        page.Gauge("solaredge_problems", "How many problems stand.");
        foreach (var severity in Enum.GetValues<Severity>())
            page.Add(problems.Count(problem => problem.Severity == severity), ("severity", StatusText.Name(severity)));
        page.Gauge("solaredge_problem", "1 for each problem that stands.");
        // A weather and a satellite source may share a name, and a repeated series would spoil the scrape.
        foreach (var problem in problems.DistinctBy(problem => $"{problem.Kind} {problem.Subject}"))
        {
            page.Add(
                1, ("kind", problem.Kind), ("subject", problem.Subject ?? ""), ("severity", StatusText.Name(problem.Severity)));
        }
        page.Gauge("solaredge_inputs_set_aside", "How many inputs an alert keeps out of forecasts and learning.")
            .Add(problems.Where(problem => problem.IsSetAside).DistinctBy(problem => problem.Subject).Count());
    }

    private static void AddScores(Exposition page, IReadOnlyList<TrackRecord> records)
    {
        Add("solaredge_score_steps", "Daylight steps scored in the last week.", grades => grades.Count);
        Add("solaredge_score_bias", "Forecast minus measured, in the variable's unit.", grades => grades.Bias);
        Add("solaredge_score_mae", "Mean absolute error, in the variable's unit.", grades => grades.Mae);
        Add("solaredge_score_crps", "Mean CRPS, in the variable's unit.", grades => grades.Crps);
        Add("solaredge_score_mae_ratio", "Mean absolute error over the measured mean.", grades => grades.RelativeMae);
        Add("solaredge_score_skill_ratio", "1 - CRPS / that of climatology.", grades => grades.Skill);
        Add("solaredge_score_coverage_ratio", "The share of outcomes from P10 to P90; ideally 0.8.", grades => grades.Coverage);

        void Add(string name, string help, Func<Grades, double> score)
        {
            page.Gauge(name, help);
            foreach (var record in records.Where(record => record.Overall is not null))
            {
                page.Add(score(record.Overall!), ("variable", record.Variable), ("lead", "all"));
                // The last group ends at the longest lead so far, so its label would change as a new site's record grows.
                foreach (var lead in record.Leads.SkipLast(1))
                {
                    string edge = Duration.Format(TimeSpan.FromMinutes(lead.UpToMinutes));
                    page.Add(score(lead.Grades), ("variable", record.Variable), ("lead", edge));
                }
            }
        }
    }

    private static double? Seconds(TimeSpan? length) => length is { } known ? Math.Round(known.TotalSeconds) : null;
}
