using System.Text.Json;

namespace SolarEdge.Formats.Controllers;

/// <summary>Home Assistant's MQTT discovery, in the form with one message a sensor, which old versions read too.</summary>
/// <param name="Prefix">Home Assistant's discovery prefix.</param>
/// <param name="StatePrefix">What comes before a sensor's key in the topic of its state.</param>
/// <param name="StatusTopic">Holds online or offline.</param>
/// <param name="Expiry">A state that is not renewed in this time becomes unavailable.</param>
public sealed record HomeAssistantDiscovery(
    string Prefix, string SiteId, string StatePrefix, string StatusTopic, TimeSpan Expiry, string Version)
{
    /// <summary>Home Assistant says "online" here when it starts.</summary>
    public string BirthTopic => $"{Prefix}/status";

    public string CurveTopic => StatePrefix + "curve";

    internal string HealthReasonsTopic => StatePrefix + "health_reasons";

    /// <summary>A node id may hold no dot. Doubling the underscore keeps the sites "a.b" and "a_-b" apart.</summary>
    private string NodeId =>
        "solaredge_" + SiteId.Replace("_", "__", StringComparison.Ordinal).Replace(".", "_-", StringComparison.Ordinal);

    public string ConfigPrefix => $"{Prefix}/sensor/{NodeId}/";

    public string ConfigTopic(HomeAssistantSensor sensor) => $"{ConfigPrefix}{sensor.Key}/config";

    public string StateTopic(HomeAssistantSensor sensor) => StatePrefix + sensor.Key;

    public byte[] Config(HomeAssistantSensor sensor) => JsonText.Write(json =>
    {
        json.WriteStartObject();
        json.WriteString("name", sensor.Name);
        json.WriteString("unique_id", $"{NodeId}_{sensor.Key}");
        json.WriteString("state_topic", StateTopic(sensor));
        json.WriteString("availability_topic", StatusTopic);
        json.WriteNumber("expire_after", (int)Expiry.TotalSeconds);
        if (sensor == HomeAssistantSensors.Health)
            DescribeHealth(json);
        else
            DescribeAmount(json, sensor);

        json.WriteStartObject("device");
        json.WriteStartArray("identifiers");
        json.WriteStringValue(NodeId);
        json.WriteEndArray();
        json.WriteString("name", $"Solar forecast {SiteId}");
        json.WriteString("model", "solaredge");
        json.WriteString("sw_version", Version);
        json.WriteEndObject();

        json.WriteStartObject("origin");
        json.WriteString("name", "solaredge");
        json.WriteString("sw_version", Version);
        json.WriteEndObject();
        json.WriteEndObject();
    });

    private void DescribeHealth(Utf8JsonWriter json)
    {
        json.WriteString("device_class", "enum");
        json.WriteStartArray("options");
        json.WriteStringValue(HealthTable.Good);
        json.WriteStringValue(HealthTable.Degraded);
        json.WriteEndArray();
        json.WriteString("json_attributes_topic", HealthReasonsTopic);
    }

    private void DescribeAmount(Utf8JsonWriter json, HomeAssistantSensor sensor)
    {
        json.WriteString("device_class", sensor.IsEnergy ? "energy" : "power");
        json.WriteString("unit_of_measurement", sensor.IsEnergy ? "kWh" : "W");
        // With a state class, a forecast of energy would be taken for a meter, and summed.
        if (!sensor.IsEnergy)
            json.WriteString("state_class", "measurement");
        if (sensor == HomeAssistantSensors.PowerNow)
            json.WriteString("json_attributes_topic", CurveTopic);
    }
}
