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
/// MQTTnet bounds nothing that it keeps for a client, so all of that is charged to <see cref="ClientMemory"/> here. For the
/// same reason outgoing packets wait here, where they can be counted, and not in the server's queue.
/// </remarks>
internal sealed class BrokerConnection : PacketAdapter
{
    internal const int MostSubscriptions = 4096;

    /// <summary>Each takes up to ten times its length once decoded.</summary>
    internal const int MostUserProperties = 64;

    private readonly PacketReader _reader;
    private readonly BrokerGate _gate;
    private readonly AccessLog _log;
    private readonly ClientMemory.Account _account;
    private readonly Action _hangUp;
    private readonly IPAddress _peer;
    private readonly HashSet<string> _filters = [];
    private readonly Dictionary<ushort, int> _aliasBytes = [];
    private readonly HashSet<ushort> _unacknowledged = [];
    private readonly Lock _lock = new();
    private Task _writing = Task.CompletedTask;
    private bool _hasBegun;
    private string? _assignedId;

    public BrokerConnection(
        IMqttChannelAdapter packets, PacketReader reader, BrokerGate gate, ClientMemory memory, Action hangUp, AccessLog log)
        : base(packets)
    {
        (_reader, _gate, _log, _hangUp, _peer) = (reader, gate, log, hangUp, ((IPEndPoint)packets.RemoteEndPoint).Address);
        _account = memory.Open(() =>
        {
            log.Refused("to go on serving an MQTT client", _peer, ClientMemory.Refusal);
            hangUp();
        });
    }

    /// <summary>Null unless it was let in.</summary>
    public BrokerClient? Client { get; private set; }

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
            return packet;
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
            welcome.AssignedClientIdentifier = _assignedId;
        // The server may close the connection right after these.
        if (packet is MqttConnAckPacket or MqttDisconnectPacket)
            return base.SendPacketAsync(packet, cancellationToken);

        var publish = packet as MqttPublishPacket;
        if (publish is { QualityOfServiceLevel: > MqttQualityOfServiceLevel.AtMostOnce })
        {
            lock (_lock)
                _unacknowledged.Add(publish.PacketIdentifier);
            _account.Charge(PacketWeight.Entry);
        }
        var (weight, payload) = (PacketWeight.Of(packet), publish?.Payload ?? default);
        _account.Charge(weight, payload);
        lock (_lock)
            _writing = WriteAsync(_writing);
        return Task.CompletedTask;

        async Task WriteAsync(Task earlier)
        {
            await earlier;
            try
            {
                await base.SendPacketAsync(packet, cancellationToken);
            }
            catch (Exception error) when (error is not OutOfMemoryException)
            {
                _hangUp();
            }
            _account.Refund(weight, payload);
            // The server keeps the last packet, and any that is unacknowledged, though it never sends one again.
            PacketWeight.Empty(packet);
        }
    }

    public override void Dispose()
    {
        _account.Close();
        _reader.Release();
        base.Dispose();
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
                var added = subscribe.TopicFilters.Select(filter => filter.Topic).Where(_filters.Add);
                _account.Charge(added.Sum(PacketWeight.OfFilter));
                if (_filters.Count > MostSubscriptions)
                    throw new InvalidDataException($"A client may have {MostSubscriptions} subscriptions. Use wildcards.");
                break;
            case MqttUnsubscribePacket unsubscribe:
                _account.Refund(unsubscribe.TopicFilters.Where(_filters.Remove).Sum(PacketWeight.OfFilter));
                break;
            case MqttPublishPacket { TopicAlias: > 0 and var alias, Topic.Length: > 0 and var length }:
                _account.Refund(_aliasBytes.GetValueOrDefault(alias));
                _account.Charge(_aliasBytes[alias] = PacketWeight.OfText(length));
                break;
            case MqttPubAckPacket or MqttPubCompPacket:
                bool wasOwed;
                lock (_lock)
                    wasOwed = _unacknowledged.Remove(((MqttPacketWithIdentifier)packet).PacketIdentifier);
                _account.Refund(wasOwed ? PacketWeight.Entry : 0);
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
        // No session outlasts its connection, so none is handed to the next either, with subscriptions that nobody pays for.
        connect.CleanSession = true;
    }
}
