using MQTTnet;
using MQTTnet.Packets;
using MQTTnet.Protocol;

namespace SolarEdge.Service.Mqtt;

/// <summary>The subscriptions of one client of the embedded broker, which MQTTnet keeps too but does not show.</summary>
internal sealed class ClientSubscriptions
{
    public const int Most = 4096;

    private readonly Dictionary<string, Subscription> _byFilter = [];

    /// <summary>For each SUBSCRIBE that awaits its answer, the places of its filters in the server's order.</summary>
    private readonly Queue<int[]> _orders = [];

    private readonly Lock _lock = new();
    private Subscription[] _latest = [];

    /// <summary>MQTT 5, section 4.7.1.</summary>
    public static bool IsValid(string? filter)
    {
        string[] levels = filter?.Split('/') ?? [];
        return filter is { Length: > 0 } && !filter.Contains('\0') && levels.Index().All(level =>
            level.Item == "+" || (level.Item == "#" && level.Index == levels.Length - 1)
            || !level.Item.AsSpan().ContainsAny('+', '#'));
    }

    /// <returns>The memory that it adds, in bytes.</returns>
    /// <exception cref="InvalidDataException">There are too many.</exception>
    public int Add(MqttSubscribePacket packet)
    {
        lock (_lock)
        {
            var sorted = packet.TopicFilters.Index().OrderByDescending(filter => filter.Item.QualityOfServiceLevel).ToArray();
            _orders.Enqueue([.. sorted.Select(filter => filter.Index)]);
            _latest = [.. packet.TopicFilters.Select(
                filter => new Subscription(filter.Topic, filter.QualityOfServiceLevel, packet.SubscriptionIdentifier))];
            int bytes = 0;
            foreach (var subscription in _latest)
            {
                bytes += _byFilter.ContainsKey(subscription.Filter) ? 0 : PacketWeight.OfFilter(subscription.Filter);
                _byFilter[subscription.Filter] = subscription;
            }
            return _byFilter.Count <= Most
                ? bytes
                : throw new InvalidDataException($"A client may have {Most} subscriptions. Use wildcards.");
        }
    }

    /// <returns>The memory that it frees, in bytes.</returns>
    public int Remove(MqttUnsubscribePacket packet)
    {
        lock (_lock)
        {
            _latest = [];
            return packet.TopicFilters.Where(filter => _byFilter.Remove(filter)).Sum(PacketWeight.OfFilter);
        }
    }

    /// <summary>The server answers the filters by falling QoS, but must answer in the client's order (MQTT-3.9.3-1).</summary>
    public void PutInOrder(MqttSubAckPacket answer)
    {
        lock (_lock)
        {
            answer.ReasonCodes =
                [.. answer.ReasonCodes.Zip(_orders.Dequeue()).OrderBy(pair => pair.Second).Select(pair => pair.First)];
        }
    }

    /// <summary>A copy of a message as this client is to get it: at its QoS, and with its subscriptions' identifiers.</summary>
    /// <param name="isRetained">True if it answers the latest SUBSCRIBE, and so none of the earlier ones.</param>
    public MqttApplicationMessage Address(MqttApplicationMessage message, bool isRetained)
    {
        Subscription[] matches;
        lock (_lock)
        {
            matches = [.. (isRetained ? _latest : _byFilter.Values.AsEnumerable()).Where(subscription =>
                MqttTopicFilterComparer.Compare(message.Topic, subscription.Filter) == MqttTopicFilterCompareResult.IsMatch)];
        }
        var granted = matches.Select(match => match.Quality).DefaultIfEmpty().Max();
        return new()
        {
            Topic = message.Topic,
            Payload = message.Payload,
            Retain = isRetained,
            QualityOfServiceLevel = granted < message.QualityOfServiceLevel ? granted : message.QualityOfServiceLevel,
            SubscriptionIdentifiers = [.. matches.Select(match => match.Identifier).Where(id => id > 0).Distinct()],
            MessageExpiryInterval = message.MessageExpiryInterval,
            PayloadFormatIndicator = message.PayloadFormatIndicator,
            ContentType = message.ContentType,
            ResponseTopic = message.ResponseTopic,
            CorrelationData = message.CorrelationData,
            UserProperties = message.UserProperties,
        };
    }

    /// <param name="Identifier">0 if it has none.</param>
    private readonly record struct Subscription(string Filter, MqttQualityOfServiceLevel Quality, uint Identifier);
}
