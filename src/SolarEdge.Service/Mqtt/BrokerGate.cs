using System.Buffers;
using System.Net;
using System.Security.Cryptography;
using System.Text;
using MQTTnet;
using MQTTnet.Protocol;
using SolarEdge.Service.Access;

namespace SolarEdge.Service.Mqtt;

/// <summary>A client that the embedded broker has let in.</summary>
/// <param name="Realm">Clients share it if they may take over each other's sessions. It holds no slash.</param>
/// <param name="User">Null without a login.</param>
internal sealed record BrokerClient(string Realm, BrokerRights Rights, IPAddress Peer, BrokerUser? User = null);

/// <summary>Decides who may connect to the embedded broker and what each may do, and logs why not.</summary>
internal sealed class BrokerGate(
    SiteFile site, Topics topics, RetainedMessages retained, ServiceMonitor monitor, TimeProvider clock, AccessLog log)
{
    private readonly BrokerSettings _settings = site.Broker;
    private readonly Lock _parsing = new();

    private readonly (BrokerUser User, byte[] Password)[] _logins =
        [.. site.Broker.Users.Select(user => (user, Encoding.UTF8.GetBytes(user.Password.Reveal())))];

    private readonly string[] _sensorTopics =
        [.. site.Sensors.Select(sensor => sensor.Source).OfType<TopicSource>().Where(on => !on.OnUplink).Select(on => on.Topic)];

    /// <returns>Null if it is refused.</returns>
    public BrokerClient? Admit(string? name, byte[]? password, IPAddress peer, IPAddress local)
    {
        if (_logins.Length == 0 && Peers.IsThisMachine(peer, local))
            return new BrokerClient("(local)", BrokerRights.All, peer);
        if (_logins.Length == 0 || string.IsNullOrEmpty(name))
        {
            return _settings.Open is { } rights ? new BrokerClient("(open)", rights, peer)
                : _logins.Length == 0 ? Refuse($"Only the gateway itself is served. {Exposure.OpenBroker}")
                : Refuse("It gave no user name.");
        }
        var (user, expected) = Array.Find(_logins, login => login.User.Id == name);
        // An unknown name is not logged: it may be a password in the wrong field.
        return user is null ? Refuse("Its user name is not the id of any [[broker.user]].")
            : CryptographicOperations.FixedTimeEquals(password, expected) ? new BrokerClient(user.Id, user.Rights, peer, user)
            : Refuse($"The password of the user {user.Id} is wrong.");

        BrokerClient? Refuse(string reason)
        {
            log.Refused("an MQTT login", peer, reason);
            return null;
        }
    }

    /// <returns>Null if it is granted.</returns>
    public MqttSubscribeReasonCode? JudgeSubscription(BrokerClient client, string filter)
    {
        bool isValid = ClientSubscriptions.IsValid(filter);
        string? reason = isValid ? Lack(client, BrokerRights.Read) : "Its filter is empty, or has a wildcard out of place.";
        if (reason is null)
            return null;
        log.Refused("an MQTT subscription", client.Peer, reason);
        return isValid ? MqttSubscribeReasonCode.NotAuthorized : MqttSubscribeReasonCode.TopicFilterInvalid;
    }

    /// <summary>Last wills, messages sent by a topic alias, and those that clear a retained one all come here.</summary>
    public MqttPubAckReasonCode JudgePublish(BrokerClient client, MqttApplicationMessage message)
    {
        string topic = message.Topic ?? "";
        // A subscriber written in C would read a topic up to its first NUL, and so take it for another.
        bool isValid = topic.Length > 0 && !topic.AsSpan().ContainsAny('+', '#') && !topic.Any(char.IsControl);
        var code = isValid ? MqttPubAckReasonCode.NotAuthorized : MqttPubAckReasonCode.TopicNameInvalid;
        string? reason = !isValid ? "Its topic is empty, or holds a wildcard or a control character."
            : IsOwn(topic) ? "Only the service publishes there."
            : topics.IsProduct(topic)
                ? Lack(client, BrokerRights.Products) ?? JudgeSource(client, topic, message.Payload, ref code)
            : Lack(client, _sensorTopics.Contains(topic) ? BrokerRights.Sensors : BrokerRights.Other);
        if (reason is null)
            return MqttPubAckReasonCode.Success;
        log.Refused($"a message on {UserText.Quote(topic)}", client.Peer, reason);
        return code;
    }

    private bool IsOwn(string topic) => topics.IsOwn(topic) || retained.HomeAssistantOn(uplink: false)?.Announces(topic) == true;

    /// <summary>The source inside a product is the one that counts, so it is read with the parser that the intake uses.</summary>
    private string? JudgeSource(BrokerClient client, string topic, ReadOnlySequence<byte> payload, ref MqttPubAckReasonCode code)
    {
        if (client.User is not { Sources: { } sources } user)
            return null;
        string named = Topics.SourceOf(topic), source = named;
        var now = clock.GetUtcNow();
        try
        {
            if (sources.Contains(source) && !payload.IsEmpty)
            {
                // One at a time, since a few kilobytes of gzip can unpack to many megabytes.
                lock (_parsing)
                    source = ProductJson.Parse(payload.IsSingleSegment ? payload.FirstSpan : payload.ToArray(), now).Source;
            }
        }
        catch (InputException error)
        {
            code = MqttPubAckReasonCode.PayloadFormatInvalid;
            return Refuse(error.Message);
        }
        return sources.Contains(source)
            ? null
            : Refuse($"{UserText.Quote(source)} is not among the sources of the user {user.Id}.");

        // It never reaches the intake, which tells the status of every other refused product.
        string Refuse(string reason)
        {
            monitor.NoteProduct(named, reason);
            return reason;
        }
    }

    private static string? Lack(BrokerClient client, BrokerRights right) =>
        client.Rights.HasFlag(right) ? null
        : client.User is { } user ? $"The user {user.Id} lacks \"{AccessKeys.NameOf(right)}\" in allow."
        : $"Without a login, that needs \"{AccessKeys.NameOf(right)}\" in [broker] open_allow.";
}
