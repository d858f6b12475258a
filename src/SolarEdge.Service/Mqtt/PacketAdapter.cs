using System.Net;
using System.Security.Cryptography.X509Certificates;
using MQTTnet.Adapter;
using MQTTnet.Formatter;
using MQTTnet.Packets;

namespace SolarEdge.Service.Mqtt;

/// <summary>One of MQTTnet's connections, with the receiving left to a <see cref="PacketReader"/>.</summary>
internal abstract class PacketAdapter(IMqttChannelAdapter packets) : IMqttChannelAdapter
{
    public long BytesReceived => packets.BytesReceived;

    public long BytesSent => packets.BytesSent;

    public X509Certificate2 ClientCertificate => packets.ClientCertificate;

    public EndPoint RemoteEndPoint => packets.RemoteEndPoint;

    public EndPoint LocalEndPoint => packets.LocalEndPoint;

    public bool IsSecureConnection => packets.IsSecureConnection;

    public MqttPacketFormatterAdapter PacketFormatterAdapter => packets.PacketFormatterAdapter;

    /// <returns>Null once the connection has ended.</returns>
    public abstract Task<MqttPacket?> ReceivePacketAsync(CancellationToken cancellationToken);

    public virtual Task SendPacketAsync(MqttPacket packet, CancellationToken cancellationToken) =>
        packets.SendPacketAsync(packet, cancellationToken);

    public Task ConnectAsync(CancellationToken cancellationToken) => packets.ConnectAsync(cancellationToken);

    public Task DisconnectAsync(CancellationToken cancellationToken) => packets.DisconnectAsync(cancellationToken);

    public void ResetStatistics() => packets.ResetStatistics();

    public virtual void Dispose() => packets.Dispose();
}
