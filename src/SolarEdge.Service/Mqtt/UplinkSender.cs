using MQTTnet;
using MQTTnet.Exceptions;
using MQTTnet.Protocol;

namespace SolarEdge.Service.Mqtt;

/// <summary>
/// Publishes and subscribes on the uplink's connections, and reports what the broker refuses. A topic over which it keeps
/// hanging up is left out for a while, so that products can still come in.
/// </summary>
internal sealed class UplinkSender(Topics topics, bool gzips, ServiceMonitor monitor, TimeProvider clock, ILogger log)
    : IDisposable
{
    /// <summary>One message at a time is within any Receive Maximum, and shows which one a broker hangs up on.</summary>
    private readonly SemaphoreSlim _turn = new(1);

    private readonly Dictionary<string, RetryLimit> _hangUps = [];

    /// <summary>The topics whose refusal has been logged.</summary>
    private readonly HashSet<string> _refused = [];

    private readonly Lock _lock = new();

    public async Task SubscribeAsync(
        BrokerLink link, string filter, MqttQualityOfServiceLevel quality, CancellationToken cancellation) =>
        Report(filter, await link.SubscribeAsync(filter, quality, cancellation));

    /// <returns>Whether the broker took it.</returns>
    public async Task<bool> PublishAsync(BrokerLink link, MqttApplicationMessage message, CancellationToken cancellation)
    {
        await _turn.WaitAsync(cancellation);
        try
        {
            var refusal = await TryAsync(link, message, cancellation);
            bool mayShrink = !gzips && (message.Topic == topics.Forecast || message.Topic == topics.ForecastHistory);
            Report(message.Topic, mayShrink ? refusal?.OrGzipIn("[uplink]") : refusal);
            return refusal is null;
        }
        finally
        {
            _turn.Release();
        }
    }

    public void Dispose() => _turn.Dispose();

    private async Task<Refusal?> TryAsync(BrokerLink link, MqttApplicationMessage message, CancellationToken cancellation)
    {
        if (!_hangUps.TryGetValue(message.Topic, out var hangUps))
            hangUps = _hangUps[message.Topic] = new(clock);
        if (hangUps.IsResting)
            return BrokerAdvice.HangsUp;
        // The status goes first on each connection, so a broker that is failing as a whole has no topic blamed for it.
        bool isSuspect = link.IsOpen && message.Topic != topics.Status;
        try
        {
            var refusal = await link.PublishAsync(message, cancellation);
            hangUps.Reset();
            return refusal;
        }
        catch (Exception error) when (isSuspect
            && (!link.IsConnected || error is MqttCommunicationException and not MqttCommunicationTimedOutException))
        {
            hangUps.NoteFailure();
            throw;
        }
    }

    private void Report(string topic, Refusal? refusal)
    {
        monitor.NoteUplinkTopic(topic, refusal is null ? null : (refusal.Reason, refusal.Remedy));
        lock (_lock)
        {
            if (refusal is null)
                _refused.Remove(topic);
            else if (_refused.Add(topic))
                log.UplinkRefuses(topic, refusal.Reason, refusal.Remedy);
        }
    }
}
