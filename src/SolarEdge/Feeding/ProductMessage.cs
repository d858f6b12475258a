using System.IO.Compression;
using MQTTnet;
using MQTTnet.Protocol;
using SolarEdge.Configuration;
using SolarEdge.Feeds;
using SolarEdge.Forecasting.Model;
using SolarEdge.Formats;
using SolarEdge.Service.Mqtt;

namespace SolarEdge.Feeding;

/// <summary>A product as an MQTT message.</summary>
internal static class ProductMessage
{
    /// <summary>The engine compares a run with what was measured for this long after its last step.</summary>
    private static readonly TimeSpan Hindsight = TimeSpan.FromDays(1);

    public static MqttApplicationMessage Of(FeedProduct item, PublishSettings settings, DateTimeOffset now)
    {
        byte[] json = ProductJson.Write(item.Product);
        var message = new MqttApplicationMessageBuilder()
            .WithTopic(new Topics(item.Site.Id).Product(item.Product.Source))
            .WithPayload(settings.Gzip ? Gzip(json) : json)
            .WithQualityOfServiceLevel(MqttQualityOfServiceLevel.AtLeastOnce);
        // A new gateway then has weather at once. The expiry removes the run of a source that has been given up.
        if (settings.Retain && item.Product is WeatherProduct run
            && run.Start + (run.Step * run.Variables.Values.First()[0].Length) - now is { Ticks: > 0 } ahead)
            message.WithRetainFlag().WithMessageExpiryInterval((uint)Math.Min((ahead + Hindsight).TotalSeconds, int.MaxValue));
        return message.Build();
    }

    private static byte[] Gzip(byte[] json)
    {
        var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.SmallestSize))
            gzip.Write(json);
        return packed.ToArray();
    }
}
