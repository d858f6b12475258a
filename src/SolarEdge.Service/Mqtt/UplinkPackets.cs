using System.Threading.Channels;
using MQTTnet;
using MQTTnet.Adapter;
using MQTTnet.Diagnostics.Logger;
using MQTTnet.Exceptions;
using MQTTnet.Formatter;
using MQTTnet.Implementations;
using MQTTnet.Packets;

namespace SolarEdge.Service.Mqtt;

/// <summary>
/// A <see cref="BrokerLink"/>'s packets, read no faster than its messages are handled, so that a flood stays with the broker.
/// MQTTnet would queue it all, and MQTT's own flow control does not cover QoS 0.
/// </summary>
internal sealed class UplinkPackets : IMqttClientAdapterFactory
{
    /// <summary>Reading some way ahead lets the broker's answers through while a product is being stored.</summary>
    private const int MostUnhandled = 16;

    private readonly Channel<bool> _handled = Channel.CreateUnbounded<bool>();

    /// <summary>
    /// How often the broker expects a packet. MQTTnet is told of none, and the link pings by itself: the library's loop
    /// wakes ten times a second, which takes more CPU in a day than all forecasts do.
    /// </summary>
    public TimeSpan KeepAlive { get; private set; } = UplinkTarget.KeepAlive;

    public IMqttChannelAdapter CreateClientAdapter(
        MqttClientOptions options, MqttPacketInspector packetInspector, IMqttNetLogger logger)
    {
        var channel = new MqttTcpChannel(options);
        var formatter = new MqttPacketFormatterAdapter(
            options.ProtocolVersion, new MqttBufferWriter(options.WriterBufferSize, options.WriterBufferSizeMax));
        var reader = new PacketReader(channel, formatter) { TakesLargeMessages = true };
        return new Adapter(new MqttChannelAdapter(channel, formatter, logger), reader, this);
    }

    /// <summary>Every message that the client receives must pass through here.</summary>
    public async Task HandleAsync(Func<Task> handle)
    {
        try
        {
            await handle();
        }
        finally
        {
            _handled.Writer.TryWrite(true);
        }
    }

    private sealed class Adapter(IMqttChannelAdapter packets, PacketReader reader, UplinkPackets uplink)
        : PacketAdapter(packets)
    {
        private int _unhandled;

        public override Task SendPacketAsync(MqttPacket packet, CancellationToken cancellationToken)
        {
            if (packet is MqttConnectPacket connect)
                connect.KeepAlivePeriod = (ushort)uplink.KeepAlive.TotalSeconds;
            return base.SendPacketAsync(packet, cancellationToken);
        }

        public override async Task<MqttPacket?> ReceivePacketAsync(CancellationToken cancellationToken)
        {
            for (; _unhandled >= (reader.LatestIsLarge ? 1 : MostUnhandled); _unhandled--)
                await uplink._handled.Reader.ReadAsync(cancellationToken);
            try
            {
                var packet = await reader.ReadAsync(isDoneWithLatest: _unhandled == 0, cancellationToken);
                _unhandled += packet is MqttPublishPacket ? 1 : 0;
                if (packet is MqttConnAckPacket { ServerKeepAlive: > 0 } welcome)
                    (uplink.KeepAlive, welcome.ServerKeepAlive) = (TimeSpan.FromSeconds(welcome.ServerKeepAlive), 0);
                return packet;
            }
            catch (InvalidDataException excess)
            {
                throw new MqttCommunicationException($"it sent a packet over the limits ({excess.Message})");
            }
        }
    }
}
