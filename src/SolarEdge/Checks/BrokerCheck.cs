using System.Collections.Concurrent;
using MQTTnet;
using SolarEdge.Service.Access;
using SolarEdge.Service.Mqtt;
using SolarEdge.Service.Sensors;
using static MQTTnet.Protocol.MqttQualityOfServiceLevel;

namespace SolarEdge.Checks;

/// <summary>Connects to each broker and listens on the sensors' topics. It publishes nothing.</summary>
internal sealed class BrokerCheck(SiteFile site, TopicReadings readings, TimeSpan wait, TimeProvider clock)
{
    private const string Restart = "if it is `solaredge run`, restart it to take up changed users";

    private static readonly TimeSpan AnswerTimeout = TimeSpan.FromSeconds(15);

    private readonly Topics _topics = new(site.Site.Id);
    private readonly ConcurrentDictionary<(bool OnUplink, string Topic), string> _silences = [];

    /// <summary>Why no value came on a sensor's topic.</summary>
    public string ExplainSilence(TopicSource source) => _silences.GetValueOrDefault(
        (source.OnUplink, source.Topic),
        source.OnUplink ? "not tried, since the uplink failed" : "not tried; start `solaredge run`, and check again");

    public async Task<Finding> EmbeddedAsync(CancellationToken cancel)
    {
        var listen = site.Broker.Listen;
        var port = MachineCheck.Listener("broker", listen);
        if (port.Verdict != Verdict.Unsure)
            return port;
        var (broker, rights) = (site.Broker, BrokerRights.Read);
        if (broker.Users.Count > 0 && broker.Open?.HasFlag(rights) != true
            && !broker.Users.Any(user => user.Rights.HasFlag(rights)))
            return new(Verdict.Failed, "broker", "no client may read forecasts; add \"read\" to a [[broker.user]]'s allow");
        UplinkTarget target;
        try
        {
            target = UplinkTarget.ForPublisher(OwnService.Broker(broker, rights));
        }
        catch (InputException mistake)
        {
            return new(Verdict.Failed, "broker", mistake.Message);
        }
        return (await ListenAsync(target, onUplink: false, cancel)).Problem is { } problem
            ? new(Verdict.Failed, "broker", $"another program holds {listen} ({problem}); stop it, or change [broker] listen")
            : port with { Text = $"an MQTT broker answers on {listen}; unless that is `solaredge run`, change [broker] listen" };
    }

    public async Task<Finding> UplinkAsync(CancellationToken cancel)
    {
        if (site.Uplink is not { } uplink)
            return new(Verdict.Ok, "uplink", "there is none, so products can come only through the embedded broker");
        UplinkTarget target;
        try
        {
            target = UplinkTarget.From(uplink, site.Site.Id, _topics);
        }
        catch (InputException mistake)
        {
            return new(Verdict.Failed, "uplink", mistake.Message);
        }
        if (await UplinkCheck.OfRunningServiceAsync(site, cancel) is { } finding)
        {
            foreach (string topic in readings.Topics(onUplink: true))
                _silences[(true, topic)] = "not tried, since the running service holds the login; see `solaredge status`";
            return finding;
        }
        // With the service's own id and will, this would take over its session and call the site offline.
        target = target with { ClientId = $"{target.ClientId}-check", WillTopic = null };
        var (limits, problem) = await ListenAsync(target, onUplink: true, cancel);
        return problem is null
            ? UplinkCheck.Of(site, limits!, clock.GetUtcNow())
            : new(Verdict.Failed, "uplink", $"{uplink}, as client {target.ClientId}: {problem}");
    }

    private async Task<(BrokerLimits? Limits, string? Problem)> ListenAsync(
        UplinkTarget target, bool onUplink, CancellationToken cancel)
    {
        var unheard = readings.Topics(onUplink).ToDictionary(
            topic => topic, _ => new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously));
        try
        {
            using var timeout = CancellationTokenSource.CreateLinkedTokenSource(cancel);
            timeout.CancelAfter(AnswerTimeout);
            using var link = await OpenAsync(target, Take, timeout.Token);
            foreach (string topic in unheard.Keys.Append(_topics.ProductFilter))
            {
                _silences[(onUplink, topic)] = $"no message in {wait.TotalSeconds} s; check the topic, or use a longer --wait";
                // As the service subscribes, since this may be its session.
                var quality = topic == _topics.ProductFilter ? AtLeastOnce : AtMostOnce;
                if (await link.SubscribeAsync(topic, quality, timeout.Token) is { } refusal)
                    return (null, $"it refuses {topic} ({refusal.Reason}). {refusal.Remedy}");
            }
            await Task.WhenAny(Task.WhenAll(unheard.Values.Select(heard => heard.Task)), Task.Delay(wait, cancel));
            cancel.ThrowIfCancellationRequested();
            await link.CloseAsync(cancel);
            return (link.Limits, null);
        }
        catch (Exception error) when (!cancel.IsCancellationRequested)
        {
            if (error is LoginRefusedException && !onUplink)
                return (null, $"{error.Message}; {Restart}");
            string reason = BrokerAdvice.Explain(error);
            bool lacksRemedy = onUplink && !reason.Contains(';');
            return (null, lacksRemedy ? $"{reason}; check the url, the network and that the broker runs" : reason);
        }

        Task Take(MqttApplicationMessageReceivedEventArgs received)
        {
            var message = received.ApplicationMessage;
            received.AutoAcknowledge = !_topics.IsProduct(message.Topic);
            if (readings.Deliver(onUplink, message.Topic, message.Payload, message.Retain))
                unheard[message.Topic].TrySetResult();
            else if (message.Retain)
            {
                _silences[(onUplink, message.Topic)] =
                    "only a retained message came, of unknown age; check that the logger still sends, or use a longer --wait";
            }
            return Task.CompletedTask;
        }
    }

    /// <summary>
    /// A broker that names clients by their logins hands over the gateway's session, whose queue a clean start would discard.
    /// So the start is clean only once it is known that there is no session, and then it leaves none behind.
    /// </summary>
    private static async Task<BrokerLink> OpenAsync(
        UplinkTarget target, Func<MqttApplicationMessageReceivedEventArgs, Task> take, CancellationToken cancel)
    {
        var link = await BrokerLink.OpenAsync(target, take, cancel);
        if (!target.KeepsSession || link.IsSessionPresent)
            return link;
        using (link)
            await link.CloseAsync(cancel);
        return await BrokerLink.OpenAsync(target with { KeepsSession = false, Version = link.Limits.Version }, take, cancel);
    }
}
