using MQTTnet;

namespace SolarEdge.Service.Mqtt;

/// <summary>
/// Bounds the messages that clients have the embedded broker retain, and ends those that expire. The service's own do not count.
/// </summary>
/// <param name="forget">Clears a topic's retained message in the server.</param>
internal sealed class RetainedQuota(Action<string> forget, TimeProvider clock)
{
    public const int MostTopics = 4096;
    public const int MostBytes = 12 << 20;

    public static readonly string Refusal =
        $"The broker retains {MostTopics} topics and {MostBytes >> 20} MiB for its clients, so this was only passed on. "
        + "Clear some with an empty retained message.";

    private readonly Dictionary<string, Kept> _byTopic = [];
    private readonly Lock _lock = new();
    private long _bytes;

    /// <summary>Whether a message may be retained. Either way, its topic's earlier one no longer counts.</summary>
    public bool TryKeep(MqttApplicationMessage message)
    {
        bool hasProperties = message is not
        {
            MessageExpiryInterval: 0, PayloadFormatIndicator: 0, ContentType: null, ResponseTopic: null, CorrelationData: null,
            UserProperties: null,
        };
        long bytes = PacketWeight.Of(message) + message.Payload.Length;
        var kept = new Kept(bytes, clock.GetTimestamp(), message.MessageExpiryInterval, hasProperties);
        lock (_lock)
        {
            if (_byTopic.Remove(message.Topic, out var earlier))
                _bytes -= earlier.Bytes;
            if (message.Payload.IsEmpty)
                return true;
            if (!HasRoomFor(kept))
                ForgetExpired();
            bool fits = HasRoomFor(kept);
            // The earlier one must not pass for the latest. With the same payload, the server would keep its properties.
            if (!fits || hasProperties || earlier.HasProperties)
                forget(message.Topic);
            if (fits)
                _bytes += (_byTopic[message.Topic] = kept).Bytes;
            return fits;
        }
    }

    /// <summary>For a retained message that has an expiry (MQTT-3.3.2-6); 0 once it has expired.</summary>
    public uint SecondsLeft(string topic)
    {
        lock (_lock)
            return _byTopic.TryGetValue(topic, out var kept) ? SecondsLeft(kept) : 0;
    }

    private uint SecondsLeft(Kept kept) => (uint)Math.Max(kept.ExpiryS - (long)clock.GetElapsedTime(kept.Since).TotalSeconds, 0);

    private bool HasRoomFor(Kept kept) => _byTopic.Count < MostTopics && _bytes + kept.Bytes <= MostBytes;

    /// <summary>Only when their room is needed, since a timer would wake the service for nothing.</summary>
    private void ForgetExpired()
    {
        foreach (var (topic, kept) in _byTopic.Where(entry => entry.Value.ExpiryS > 0 && SecondsLeft(entry.Value) == 0).ToArray())
        {
            _byTopic.Remove(topic);
            _bytes -= kept.Bytes;
            forget(topic);
        }
    }

    /// <param name="ExpiryS">0 if it never expires.</param>
    private readonly record struct Kept(long Bytes, long Since, uint ExpiryS, bool HasProperties);
}
