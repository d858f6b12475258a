using MQTTnet;
using MQTTnet.Protocol;

namespace SolarEdge.Service.Mqtt;

/// <summary>What a broker says that it allows (MQTT 5, section 3.2.2.3). One that speaks MQTT 3.1.1 says nothing.</summary>
internal sealed record BrokerLimits(MqttVersion Version)
{
    public long PacketBytes { get; init; } = long.MaxValue;

    /// <summary>How many messages may await its answer: at QoS 0 one, since answers to pings all look alike.</summary>
    public int InFlight { get; init; } = ushort.MaxValue;

    public bool Retains { get; init; } = true;

    public bool TakesQos1 { get; init; } = true;

    /// <summary>Known only after a subscription.</summary>
    public bool GrantsQos1 { get; init; } = true;

    public bool HasWildcards { get; init; } = true;

    public TimeSpan SessionLife { get; init; } = UplinkTarget.SessionLife;

    public string VersionName => Version == MqttVersion.V5 ? "MQTT 5" : "MQTT 3.1.1";

    /// <summary>What a gateway has to do without, each as a cause and its remedy.</summary>
    public IEnumerable<Refusal> Shortfalls
    {
        get
        {
            if (!Retains)
            {
                yield return new(
                    "retains no messages, so a new subscriber waits for the next forecast, and a new gateway for the next run",
                    "Allow retained messages on the broker (retain_available in mosquitto).");
            }
            if (!TakesQos1 || !GrantsQos1)
            {
                yield return new(
                    "allows only QoS 0, so products and forecasts are lost during an outage",
                    "Allow QoS 1 on the broker (max_qos in mosquitto).");
            }
            if (SessionLife < UplinkTarget.SessionLife)
            {
                yield return new(
                    $"keeps a session for {Duration.InWords(SessionLife)}, so products are lost in a longer outage",
                    $"Let the broker keep sessions for {Duration.InWords(UplinkTarget.SessionLife)}.");
            }
        }
    }

    public static BrokerLimits Of(MqttClientConnectResult answer, Login login) => login.Version != MqttVersion.V5
        ? new(login.Version)
        : new(login.Version)
        {
            // MQTTnet gives 0 for a number that was left out.
            PacketBytes = answer.MaximumPacketSize is > 0 and { } bytes ? bytes : long.MaxValue,
            InFlight = answer.MaximumQoS == 0 ? 1 : answer.ReceiveMaximum is > 0 and { } count ? count : ushort.MaxValue,
            SessionLife = answer.SessionExpiryInterval is > 0 and { } seconds
                ? TimeSpan.FromSeconds(seconds)
                : UplinkTarget.SessionLife,
            Retains = answer.RetainAvailable && login.RetainsWill,
            TakesQos1 = answer.MaximumQoS > 0 && login.WillQuality > 0,
            HasWildcards = answer.WildcardSubscriptionAvailable,
        };

    /// <summary>The message without the flags over which the broker would hang up.</summary>
    public MqttApplicationMessage Fit(MqttApplicationMessage message) => new()
    {
        Topic = message.Topic,
        Payload = message.Payload,
        Retain = message.Retain && Retains,
        QualityOfServiceLevel = TakesQos1 ? message.QualityOfServiceLevel : MqttQualityOfServiceLevel.AtMostOnce,
        MessageExpiryInterval = Version == MqttVersion.V5 ? message.MessageExpiryInterval : 0,
    };

    /// <returns>Null if the message is small enough.</returns>
    public Refusal? Excess(MqttApplicationMessage message) =>
        PacketBytes < long.MaxValue && PacketWeight.OnWire(message) is var bytes && bytes > PacketBytes
            ? new($"it has {bytes} bytes, and the broker takes {PacketBytes}", BrokerAdvice.RaiseSizeLimit, MayBeSize: true)
            : null;
}
