using MQTTnet;
using MQTTnet.Formatter;
using MQTTnet.Packets;

namespace SolarEdge.Service.Mqtt;

/// <summary>Generous estimates of the memory that MQTTnet takes, in bytes, apart from payloads.</summary>
internal static class PacketWeight
{
    /// <summary>A packet's or a subscription's own objects, and its place in the lists that hold it.</summary>
    public const int Entry = 512;

    public static int OfText(int length) => Entry + (sizeof(char) * length);

    public static int OfFilter(string filter) => Entry + OfText(filter.Length);

    public static int Of(MqttPacket packet) => packet switch
    {
        MqttPublishPacket it => Of(it.Topic, it.ResponseTopic, it.ContentType, it.CorrelationData, it.UserProperties),
        MqttSubAckPacket it => Entry + (sizeof(long) * (it.ReasonCodes?.Count ?? 0)),
        MqttUnsubAckPacket it => Entry + (sizeof(long) * (it.ReasonCodes?.Count ?? 0)),
        _ => Entry,
    };

    public static int Of(MqttApplicationMessage it) =>
        Of(it.Topic, it.ResponseTopic, it.ContentType, it.CorrelationData, it.UserProperties);

    /// <summary>The exact length of the packet that carries a message in MQTT 5.</summary>
    public static int OnWire(MqttApplicationMessage message)
    {
        var packet = MqttPublishPacketFactory.Create(message);
        packet.PacketIdentifier = (ushort)(message.QualityOfServiceLevel > 0 ? 1 : 0);
        var writer = new MqttBufferWriter(Entry, PacketReader.SmallPacketBytes);
        return new MqttPacketFormatterAdapter(MqttProtocolVersion.V500, writer).Encode(packet).Length;
    }

    public static int UserPropertyCount(MqttPacket? packet) => packet switch
    {
        MqttConnectPacket it => (it.UserProperties?.Count ?? 0) + (it.WillUserProperties?.Count ?? 0),
        MqttPublishPacket it => it.UserProperties?.Count,
        MqttSubscribePacket it => it.UserProperties?.Count,
        MqttUnsubscribePacket it => it.UserProperties?.Count,
        MqttPubAckPacket it => it.UserProperties?.Count,
        MqttPubRecPacket it => it.UserProperties?.Count,
        MqttPubRelPacket it => it.UserProperties?.Count,
        MqttPubCompPacket it => it.UserProperties?.Count,
        _ => null,
    } ?? 0;

    /// <summary>Lets go of what a packet that has been dealt with refers to.</summary>
    public static void Empty(MqttPacket? packet)
    {
        if (packet is MqttPublishPacket it)
        {
            (it.Payload, it.Topic, it.ResponseTopic, it.ContentType) = (default, "", null, null);
            (it.CorrelationData, it.UserProperties) = (null, null);
        }
        (packet as MqttSubscribePacket)?.TopicFilters = [];
        (packet as MqttUnsubscribePacket)?.TopicFilters = [];
    }

    private static int Of(string? topic, string? reply, string? type, byte[]? correlation, List<MqttUserProperty>? properties) =>
        OfText((topic?.Length ?? 0) + (reply?.Length ?? 0) + (type?.Length ?? 0)) + (correlation?.Length ?? 0)
        + (properties?.Sum(property => OfText(property.Name.Length + property.ValueBuffer.Length)) ?? 0);
}
