using System.Collections;
using System.Net;
using MQTTnet.Adapter;
using MQTTnet.Exceptions;
using MQTTnet.Formatter;
using MQTTnet.Packets;
using MQTTnet.Protocol;
using SolarEdge.Service.Access;

namespace SolarEdge.Service.Mqtt;

/// <summary>
/// One client's packets. It logs the client in, and puts who that is in front of its client id, so that nobody else can take
/// over its session. It also names a client that brings no id, as mosquitto_sub and paho do by default.
/// </summary>
/// <remarks>
/// MQTTnet bounds nothing that it keeps for a client, so all of that is charged to <see cref="ClientMemory"/> here.
/// </remarks>
internal sealed class BrokerConnection : PacketAdapter
{
    /// <summary>Each takes up to ten times its length once decoded.</summary>
    internal const int MostUserProperties = 64;

    private readonly PacketReader _reader;
    private readonly BrokerGate _gate;
    private readonly AccessLog _log;
    private readonly ClientMemory.Account _account;
    private readonly Action _hangUp;
    private readonly IPAddress _peer;
    private readonly TimeProvider _clock;
    private readonly Dictionary<ushort, int> _aliasBytes = [];
    private ClientOutbox? _outbox;
    private bool _hasBegun;
    private string? _assignedId;

    public BrokerConnection(
        IMqttChannelAdapter packets, PacketReader reader, BrokerGate gate, ClientMemory memory, Action hangUp, AccessLog log,
        TimeProvider clock)
        : base(packets)
    {
        (_reader, _gate, _log, _hangUp, _peer) = (reader, gate, log, hangUp, ((IPEndPoint)packets.RemoteEndPoint).Address);
        _clock = clock;
        _account = memory.Open(() =>
        {
            log.Refused("to go on serving an MQTT client", _peer, ClientMemory.Refusal);
            hangUp();
        });
    }

    /// <summary>Null unless it was let in.</summary>
    public BrokerClient? Client { get; private set; }

    public ClientSubscriptions Subscriptions { get; } = new();

    /// <summary>The largest packet that the client takes, if it has said so.</summary>
    public uint? MostPacketBytes { get; private set; }

    /// <summary>Without them, the client takes any answer to a message for a success.</summary>
    public bool HasReasonCodes => PacketFormatterAdapter.ProtocolVersion == MqttProtocolVersion.V500;

    /// <summary>The connection that a session of the server belongs to.</summary>
    public static BrokerConnection Of(IDictionary sessionItems) => (BrokerConnection)sessionItems[typeof(BrokerConnection)]!;

    public override async Task<MqttPacket?> ReceivePacketAsync(CancellationToken cancellationToken)
    {
        try
        {
            // The server asks for a packet only when it has dealt with the one before.
            var packet = await _reader.ReadAsync(isDoneWithLatest: true, cancellationToken);
            if (!_hasBegun && packet is MqttConnectPacket connect)
                LogIn(connect);
            _hasBegun = true;
            Charge(packet);
            // The server would drop the last will on any DISCONNECT, but only a normal one may (MQTT-3.1.2-8).
            return packet is MqttDisconnectPacket { ReasonCode: > MqttDisconnectReasonCode.NormalDisconnection } ? null : packet;
        }
        catch (InvalidDataException excess)
        {
            _log.Refused("an MQTT packet", _peer, excess.Message);
            throw new MqttCommunicationException(excess);
        }
    }

    public override Task SendPacketAsync(MqttPacket packet, CancellationToken cancellationToken)
    {
        if (packet is MqttConnAckPacket { ReasonCode: MqttConnectReasonCode.Success } welcome)
        {
            welcome.AssignedClientIdentifier = _assignedId;
            welcome.MaximumPacketSize = (uint)_reader.MostMessageBytes;
        }
        // The server may close the connection right after these.
        if (packet is MqttConnAckPacket or MqttDisconnectPacket)
            return base.SendPacketAsync(packet, cancellationToken);
        if (packet is MqttSubAckPacket answer)
            Subscriptions.PutInOrder(answer);
        _outbox!.Add(packet);
        return Task.CompletedTask;
    }

    public override void Dispose()
    {
        _account.Close();
        _reader.Release();
        base.Dispose();
    }

    private async Task WriteAsync(MqttPacket packet)
    {
        try
        {
            await base.SendPacketAsync(packet, CancellationToken.None);
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            _hangUp();
        }
    }

    private void Charge(MqttPacket? packet)
    {
        if (PacketWeight.UserPropertyCount(packet) > MostUserProperties)
            throw new InvalidDataException($"A packet may have {MostUserProperties} user properties.");
        switch (packet)
        {
            case MqttConnectPacket:
                _account.Charge(PacketWeight.OfText(_reader.HeadBytes));
                break;
            case MqttSubscribePacket subscribe:
                _account.Charge(Subscriptions.Add(subscribe));
                break;
            case MqttUnsubscribePacket unsubscribe:
                _account.Refund(Subscriptions.Remove(unsubscribe));
                break;
            case MqttPublishPacket { TopicAlias: > 0 and var alias, Topic.Length: > 0 and var length }:
                _account.Refund(_aliasBytes.GetValueOrDefault(alias));
                _account.Charge(_aliasBytes[alias] = PacketWeight.OfText(length));
                break;
            case MqttPubAckPacket or MqttPubCompPacket:
                _outbox?.NoteAcknowledged(((MqttPacketWithIdentifier)packet).PacketIdentifier);
                break;
        }
    }

    private void LogIn(MqttConnectPacket connect)
    {
        // MQTT 3.1.1 (section 3.1.3.1) allows no id only with a clean session, and MQTT 3.1 not at all.
        var version = PacketFormatterAdapter.ProtocolVersion;
        if (string.IsNullOrEmpty(connect.ClientId)
            && (version == MqttProtocolVersion.V500 || (version == MqttProtocolVersion.V311 && connect.CleanSession)))
            connect.ClientId = _assignedId = $"solaredge-unnamed-{Guid.NewGuid():N}";
        Client = _gate.Admit(connect.Username, connect.Password, _peer, ((IPEndPoint)LocalEndPoint).Address);
        if (Client is null || string.IsNullOrEmpty(connect.ClientId))
            return;
        connect.ClientId = $"{Client.Realm}/{connect.ClientId}";
        _reader.TakesLargeMessages = (Client.Rights & ~BrokerRights.Read) != 0;
        MostPacketBytes = connect.MaximumPacketSize > 0 ? connect.MaximumPacketSize : null;
        _outbox = new(WriteAsync, connect.ReceiveMaximum > 0 ? connect.ReceiveMaximum : int.MaxValue, _account, _clock);
        // No session outlasts its connection, so none is handed to the next either, with subscriptions that nobody pays for.
        connect.CleanSession = true;
    }
}
