using System.Text.Json;

namespace SolarEdge.Formats.Controllers;

/// <summary>The mean power by inverter and by array, as it is published on MQTT and HTTP.</summary>
internal static class SplitJson
{
    public static byte[] Write(Forecast forecast, PowerSplit split) => JsonMessage.About(forecast, json =>
    {
        json.WriteString("start", Timestamp.Format(forecast.Start));
        json.WriteNumber("step_minutes", forecast.Step.TotalMinutes);
        json.WriteString("unit", "kW");
        WriteParts(json, "inverters", split.Inverters);
        WriteParts(json, "arrays", split.Arrays);
    });

    private static void WriteParts(Utf8JsonWriter json, string name, IReadOnlyDictionary<string, float[]> parts)
    {
        json.WriteStartObject(name);
        foreach (var (id, powerKw) in parts.OrderBy(part => part.Key, StringComparer.Ordinal))
            json.WriteRounded(id, powerKw.Select(kw => JsonMessage.Watts(kw) / 1000.0));
        json.WriteEndObject();
    }
}
