using MQTTnet;
using MQTTnet.Protocol;
using SolarEdge.Feeds;
using SolarEdge.Service.Mqtt;

namespace SolarEdge.Service.Feeding;

/// <summary>A product as an MQTT message.</summary>
internal static class ProductMessage
{
    /// <summary>The engine compares a run with what was measured for this long after its last step.</summary>
    private static readonly TimeSpan Hindsight = TimeSpan.FromDays(1);

    public static MqttApplicationMessage Of(FeedProduct item, PublishSettings settings, DateTimeOffset now)
    {
        var message = new MqttApplicationMessageBuilder()
            .WithTopic(new Topics(item.Site.Id).Product(item.Product.Source))
            .WithPayload(Payload.Of(ProductJson.Write(item.Product), settings.Gzip))
            .WithQualityOfServiceLevel(MqttQualityOfServiceLevel.AtLeastOnce);
        // A new gateway then has weather at once. The expiry removes the run of a source that has been given up.
        if (settings.Retain && item.Product is WeatherProduct run
            && run.Start + (run.Step * run.Variables.Values.First()[0].Length) - now is { Ticks: > 0 } ahead)
            message.WithRetainFlag().WithMessageExpiryInterval((uint)Math.Min((ahead + Hindsight).TotalSeconds, int.MaxValue));
        return message.Build();
    }
}
