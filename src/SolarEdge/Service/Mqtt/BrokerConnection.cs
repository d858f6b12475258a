using System.Net;
using System.Security.Cryptography.X509Certificates;
using MQTTnet.Adapter;
using MQTTnet.Formatter;
using MQTTnet.Packets;
using MQTTnet.Protocol;
using SolarEdge.Configuration;
using SolarEdge.Formats;

namespace SolarEdge.Service.Mqtt;

/// <summary>
/// One client's packets. It logs the client in, and puts who that is in front of its client id, so that nobody else can take
/// over its session. It also names a client that brings no id, as mosquitto_sub and paho do by default.
/// </summary>
internal sealed class BrokerConnection(IMqttChannelAdapter packets, BoundedChannel channel, BrokerGate gate) : IMqttChannelAdapter
{
    /// <summary>Well over the largest product, so that an oversized one arrives and is refused with a reason.</summary>
    private const int LargePacketBytes = 4 * ProductJson.MaxBytes;

    private bool _hasBegun;
    private string? _assignedId;

    /// <summary>Null unless it was let in.</summary>
    public BrokerClient? Client { get; private set; }

    public long BytesReceived => packets.BytesReceived;

    public long BytesSent => packets.BytesSent;

    public X509Certificate2 ClientCertificate => packets.ClientCertificate;

    public EndPoint RemoteEndPoint => packets.RemoteEndPoint;

    public EndPoint LocalEndPoint => packets.LocalEndPoint;

    public bool IsSecureConnection => packets.IsSecureConnection;

    public MqttPacketFormatterAdapter PacketFormatterAdapter => packets.PacketFormatterAdapter;

    public async Task<MqttPacket> ReceivePacketAsync(CancellationToken cancellationToken)
    {
        var packet = await packets.ReceivePacketAsync(cancellationToken);
        if (!_hasBegun && packet is MqttConnectPacket connect)
            LogIn(connect);
        _hasBegun = true;
        return packet;
    }

    public Task SendPacketAsync(MqttPacket packet, CancellationToken cancellationToken)
    {
        if (packet is MqttConnAckPacket { ReasonCode: MqttConnectReasonCode.Success } welcome)
            welcome.AssignedClientIdentifier = _assignedId;
        return packets.SendPacketAsync(packet, cancellationToken);
    }

    public Task ConnectAsync(CancellationToken cancellationToken) => packets.ConnectAsync(cancellationToken);

    public Task DisconnectAsync(CancellationToken cancellationToken) => packets.DisconnectAsync(cancellationToken);

    public void ResetStatistics() => packets.ResetStatistics();

    public void Dispose() => packets.Dispose();

    private void LogIn(MqttConnectPacket connect)
    {
        // MQTT 3.1.1 (section 3.1.3.1) allows no id only with a clean session, and MQTT 3.1 not at all.
        var version = PacketFormatterAdapter.ProtocolVersion;
        if (string.IsNullOrEmpty(connect.ClientId)
            && (version == MqttProtocolVersion.V500 || (version == MqttProtocolVersion.V311 && connect.CleanSession)))
            connect.ClientId = _assignedId = $"solaredge-unnamed-{Guid.NewGuid():N}";
        Client = gate.Admit(
            connect.Username, connect.Password, ((IPEndPoint)RemoteEndPoint).Address, ((IPEndPoint)LocalEndPoint).Address);
        if (Client is null || string.IsNullOrEmpty(connect.ClientId))
            return;
        connect.ClientId = $"{Client.Realm}/{connect.ClientId}";
        if ((Client.Rights & ~BrokerRights.Read) != 0)
            channel.MaxPacketBytes = LargePacketBytes;
    }
}
