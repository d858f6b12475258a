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

    public string Status { get; } = $"solaredge/{siteId}/status";

    public string ProductFilter => _productPrefix + "+";

    public string Product(string source) => _productPrefix + source;

    public bool IsProduct(string? topic) =>
        topic is not null && topic.StartsWith(_productPrefix, StringComparison.Ordinal)
            && topic.IndexOf('/', _productPrefix.Length) < 0;

    public MqttApplicationMessage ForecastMessage(PostedForecast posted) =>
        Retained(Forecast).WithPayload(posted.Message).Build();

    public MqttApplicationMessage StatusMessage(string status) => Retained(Status).WithPayload(status).Build();

    private static MqttApplicationMessageBuilder Retained(string topic) => new MqttApplicationMessageBuilder()
        .WithTopic(topic).WithRetainFlag().WithQualityOfServiceLevel(MqttQualityOfServiceLevel.AtLeastOnce);
}
