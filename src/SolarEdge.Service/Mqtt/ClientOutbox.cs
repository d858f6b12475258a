using MQTTnet.Packets;
using MQTTnet.Protocol;

namespace SolarEdge.Service.Mqtt;

/// <summary>
/// The packets on their way to one client of the embedded broker. They wait here, where they can be charged to the client, and
/// not in the server's queue, which also heeds neither a client's Receive Maximum nor a message's expiry.
/// </summary>
/// <param name="send">Writes a packet to the connection. It does not fail.</param>
/// <param name="mostInFlight">How many messages the client lets await its acknowledgement (MQTT-3.3.4-9).</param>
internal sealed class ClientOutbox(
    Func<MqttPacket, Task> send, int mostInFlight, ClientMemory.Account account, TimeProvider clock)
{
    private readonly HashSet<ushort> _unacknowledged = [];
    private readonly Lock _lock = new();
    private TaskCompletionSource? _room;

    /// <summary>Answers have a line of their own, since they must not wait for room behind messages (section 4.9).</summary>
    private Task _messages = Task.CompletedTask, _answers = Task.CompletedTask;

    public void Add(MqttPacket packet)
    {
        var message = packet as MqttPublishPacket;
        var (weight, payload) = (PacketWeight.Of(packet), message?.Payload ?? default);
        // The server remembers a message until it is acknowledged.
        account.Charge(message is { QualityOfServiceLevel: > MqttQualityOfServiceLevel.AtMostOnce } ? PacketWeight.Entry : 0);
        account.Charge(weight, payload);
        long addedAt = clock.GetTimestamp();
        lock (_lock)
        {
            if (message is null)
                _answers = WriteAsync(_answers);
            else
                _messages = WriteAsync(Task.WhenAll(_messages, _answers));
        }

        async Task WriteAsync(Task earlier)
        {
            await earlier;
            if (message is null || await AdmitAsync(message, addedAt))
                await send(packet);
            account.Refund(weight, payload);
            // The server keeps the last packet, and any that is unacknowledged, though it never sends one again.
            PacketWeight.Empty(packet);
        }
    }

    public void NoteAcknowledged(ushort packetId)
    {
        lock (_lock)
        {
            if (!_unacknowledged.Remove(packetId))
                return;
            _room?.SetResult();
            _room = null;
        }
        account.Refund(PacketWeight.Entry);
    }

    /// <summary>Waits until the client has room for a message.</summary>
    /// <returns>False if it has expired by then (MQTT-3.3.2-5).</returns>
    private async Task<bool> AdmitAsync(MqttPublishPacket message, long addedAt)
    {
        bool needsRoom = message.QualityOfServiceLevel > MqttQualityOfServiceLevel.AtMostOnce;
        Task room = Task.CompletedTask;
        lock (_lock)
        {
            if (needsRoom && _unacknowledged.Count >= mostInFlight)
                room = (_room = new(TaskCreationOptions.RunContinuationsAsynchronously)).Task;
        }
        await room;
        if (message.MessageExpiryInterval > 0)
        {
            uint waitedS = (uint)clock.GetElapsedTime(addedAt).TotalSeconds;
            if (waitedS >= message.MessageExpiryInterval)
                return false;
            message.MessageExpiryInterval -= waitedS;
        }
        if (needsRoom)
        {
            lock (_lock)
                _unacknowledged.Add(message.PacketIdentifier);
        }
        return true;
    }
}
