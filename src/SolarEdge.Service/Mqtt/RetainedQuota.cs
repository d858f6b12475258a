using MQTTnet;

namespace SolarEdge.Service.Mqtt;

/// <summary>Bounds the messages that clients have the embedded broker retain. The service's own do not count.</summary>
internal sealed class RetainedQuota
{
    public const int MostTopics = 4096;
    public const int MostBytes = 12 << 20;

    public static readonly string Refusal =
        $"The broker retains {MostTopics} topics and {MostBytes >> 20} MiB for its clients, so this was only passed on. "
        + "Clear some with an empty retained message.";

    private readonly Dictionary<string, long> _bytesByTopic = [];
    private readonly Lock _lock = new();
    private long _bytes;

    /// <summary>Whether a message may be retained. Either way, its topic's earlier one no longer counts.</summary>
    public bool TryKeep(MqttApplicationMessage message)
    {
        long bytes = PacketWeight.Of(message) + message.Payload.Length;
        lock (_lock)
        {
            if (_bytesByTopic.Remove(message.Topic, out long earlier))
                _bytes -= earlier;
            if (message.Payload.IsEmpty)
                return true;
            if (_bytesByTopic.Count == MostTopics || _bytes + bytes > MostBytes)
                return false;
            _bytes += _bytesByTopic[message.Topic] = bytes;
            return true;
        }
    }
}
