using MQTTnet.Server;
using SolarEdge.Service.Access;

namespace SolarEdge.Service.Mqtt;

/// <summary>
/// Looks at each message before the server queues it for a client, for the rules of MQTT 5 that MQTTnet leaves out: a client's
/// Maximum Packet Size, and the expiry and the subscription identifier of a retained message.
/// </summary>
internal sealed class BrokerDelivery(MqttServer server, RetainedQuota retained, AccessLog log)
{
    public async Task InterceptAsync(InterceptingClientApplicationMessageEnqueueEventArgs delivery)
    {
        MqttSessionStatus session;
        try
        {
            session = await server.GetSessionAsync(delivery.ReceiverClientId);
        }
        catch (InvalidOperationException)
        {
            // The client has just left, which must not keep the message from the others.
            delivery.AcceptEnqueue = false;
            return;
        }
        var connection = BrokerConnection.Of(session.Items);
        bool isRetained = delivery.SenderClientId.Length == 0;
        if (!isRetained && connection.MostPacketBytes is null)
            return;

        var message = connection.Subscriptions.Address(delivery.ApplicationMessage, isRetained);
        bool isDue = !isRetained || message.MessageExpiryInterval == 0
            || (message.MessageExpiryInterval = retained.SecondsLeft(message.Topic)) > 0;
        if (isDue && connection.MostPacketBytes is { } most && PacketWeight.OnWire(message) > most)
        {
            // MQTT-3.1.2-25: it is dropped as if it had been sent.
            isDue = false;
            log.Refused(
                $"to deliver {UserText.Quote(message.Topic)} to a client", connection.Client!.Peer,
                $"It takes packets of {most} bytes at most. Raise its Maximum Packet Size.");
        }
        // A retained message is shared by all clients, so the copy goes in its place.
        delivery.AcceptEnqueue = isDue && !isRetained;
        if (isDue && isRetained)
            session.TryEnqueueApplicationMessage(message, out _);
    }
}
