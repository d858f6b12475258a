using System.Text.Json;
using SolarEdge.Physics;

namespace SolarEdge.Service.Status;

/// <summary>The reply of api/schemas/status.json.</summary>
internal static class StatusJson
{
    public static byte[] Write(ServiceStatus status) => JsonParts.About(status.SiteFile.Site.Id, json =>
    {
        json.WriteString("version", ServiceStatus.Version);
        json.Time("now", status.Now);
        json.Time("started", status.Started);
        WriteSite(json, status.SiteFile, status.Now);
        json.WriteBoolean("healthy", status.IsHealthy);
        json.Time("issued", status.Issued);
        json.Object(HealthJson.Key, status.HealthReasons, json.WriteHealth);
        json.WriteBoolean("relearning", status.IsRelearning);
        WriteInputs(json, status);
        WriteParts(json, status);
        json.Objects("problems", status.Problems, problem =>
        {
            json.WriteString("kind", problem.Kind);
            json.WriteString("subject", problem.Subject);
            json.WriteString("severity", StatusText.Name(problem.Severity));
            json.Time("since", problem.Since);
            json.WriteString("message", problem.Message);
            json.WriteString("remedy", problem.Remedy);
            json.WriteBoolean("set_aside", problem.IsSetAside);
        });
    });

    private static void WriteSite(Utf8JsonWriter json, SiteFile siteFile, DateTimeOffset now)
    {
        var site = siteFile.Site;
        json.WriteBoolean("simulated", siteFile.IsSimulated);
        json.WriteString("time_zone", site.TimeZone.Id);
        json.Object("location", site.Location, location =>
        {
            json.WriteNumber("latitude", location.LatitudeDeg);
            json.WriteNumber("longitude", location.LongitudeDeg);
        });
        json.Number("sun_elevation_deg", 90 - SolarPosition.At(site.Location, now).ZenithDeg, decimals: 1);
        json.Object("plant", site.Plant?.PartsAt(now), plant =>
        {
            json.Number("dc_kw", plant.Arrays.Sum(array => array.DcKw));
            json.Number("ac_kw", plant.AcLimitKw);
        });
        json.WriteBoolean("has_battery", siteFile.Battery is not null);
        json.WriteString("method", siteFile.Forecast.Method);
        json.Number("horizon_hours", siteFile.Forecast.Horizon.TotalHours);
    }

    private static void WriteInputs(Utf8JsonWriter json, ServiceStatus status)
    {
        json.Objects("sensors", status.Sensors, sensor =>
        {
            json.WriteString("id", sensor.Sensor.Id);
            json.WriteString("variable", sensor.Sensor.Quantity);
            json.WriteString("unit", StatusText.Unit(sensor.Sensor.Quantity));
            json.WriteString("state", StatusText.Name(sensor.State));
            json.Number("value", sensor.Value, decimals: 4);
            json.Number("age_seconds", sensor.Age?.TotalSeconds, decimals: 0);
            json.Texts("flags", StatusText.Flags(sensor.Flags));
            json.WriteString("error", sensor.Error);
        });
        json.Objects("sources", status.Sources, source =>
        {
            json.WriteString("source", source.Source);
            json.WriteString("kind", source.Kind);
            json.Number("age_seconds", source.Age?.TotalSeconds, decimals: 0);
            json.WriteString("state", StatusText.Name(source.State));
        });
    }

    private static void WriteParts(Utf8JsonWriter json, ServiceStatus status)
    {
        json.Object("uplink", status.Uplink, uplink =>
        {
            json.WriteString("address", $"{status.SiteFile.Uplink}");
            json.WriteBoolean("connected", uplink.IsConnected);
            json.WriteString("error", uplink.Error);
        });
        json.WriteStartObject("store");
        json.WriteBoolean("ok", status.StoreError is null);
        json.WriteString("error", status.StoreError);
        json.WriteEndObject();
        json.WriteStartObject("queue");
        json.WriteNumber("depth", status.QueueDepth);
        json.WriteNumber("capacity", Inbox.Capacity);
        json.WriteEndObject();
    }
}
