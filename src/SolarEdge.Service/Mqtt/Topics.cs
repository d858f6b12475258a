using MQTTnet;
using MQTTnet.Protocol;

namespace SolarEdge.Service.Mqtt;

/// <summary>A site's topics, and the messages that the service sends on them. Both brokers use the same.</summary>
internal sealed class Topics(string siteId)
{
    public const string Online = "online";
    public const string Offline = "offline";

    private readonly string _productPrefix = $"solaredge/{siteId}/products/";

    public string Forecast { get; } = $"solaredge/{siteId}/forecast";

    public string ForecastHistory { get; } = $"solaredge/{siteId}/forecast/history";

    public string Status { get; } = $"solaredge/{siteId}/status";

    public string Evcc { get; } = $"solaredge/{siteId}/evcc";

    public string Emhass { get; } = $"solaredge/{siteId}/emhass";

    public string Energy { get; } = $"solaredge/{siteId}/energy";

    public string Split { get; } = $"solaredge/{siteId}/split";

    public string BatteryPlan { get; } = $"solaredge/{siteId}/battery-plan";

    public string HomeAssistantPrefix { get; } = $"solaredge/{siteId}/home-assistant/";

    public string ProductFilter => _productPrefix + "+";

    public string Product(string source) => _productPrefix + source;

    public static string SourceOf(string productTopic) => productTopic[(productTopic.LastIndexOf('/') + 1)..];

    /// <summary>NATS refuses a dot in a topic, and RabbitMQ takes it for a slash. No source's name holds a tilde.</summary>
    public static string WithoutDotsInSource(string productTopic) =>
        productTopic[..(productTopic.LastIndexOf('/') + 1)] + SourceOf(productTopic).Replace('.', '~');

    public bool IsProduct(string? topic) =>
        topic is not null && topic.StartsWith(_productPrefix, StringComparison.Ordinal)
            && topic.IndexOf('/', _productPrefix.Length) < 0;

    /// <summary>Whether it looks like a product's topic, but has another site's id or a wrong level.</summary>
    public bool IsMisaddressedProduct(string topic) =>
        !IsProduct(topic) && topic.TrimStart('/').Split('/') is var levels
            && levels[0].Equals("solaredge", StringComparison.OrdinalIgnoreCase)
            && levels.Skip(1).Take(2).Any(level => level is "products" or "product");

    /// <summary>Whether the service alone may publish there.</summary>
    public bool IsOwn(string? topic) =>
        topic == Forecast || topic == ForecastHistory || topic == Status || topic == Evcc || topic == Emhass || topic == Energy
            || topic == Split || topic == BatteryPlan || topic?.StartsWith(HomeAssistantPrefix, StringComparison.Ordinal) == true;

    public static MqttApplicationMessage Message(string topic, byte[] payload) => Retained(topic).WithPayload(payload).Build();

    public MqttApplicationMessage ForecastMessage(IssuedForecast latest) => Message(Forecast, latest.Message);

    public MqttApplicationMessage StatusMessage(string status) => Retained(Status).WithPayload(status).Build();

    private static MqttApplicationMessageBuilder Retained(string topic) => new MqttApplicationMessageBuilder()
        .WithTopic(topic).WithRetainFlag().WithQualityOfServiceLevel(MqttQualityOfServiceLevel.AtLeastOnce);
}
