using System.Collections.Concurrent;
using MQTTnet;
using SolarEdge.Service.Access;
using SolarEdge.Service.Mqtt;
using SolarEdge.Service.Sensors;

namespace SolarEdge.Checks;

/// <summary>Connects to each broker and listens on the sensors' topics. It publishes nothing.</summary>
internal sealed class BrokerCheck(SiteFile site, TopicReadings readings, TimeSpan wait)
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
        MqttClientOptions options;
        try
        {
            options = UplinkTarget.ForPublisher(OwnService.Broker(broker, rights)).Options;
        }
        catch (InputException mistake)
        {
            return new(Verdict.Failed, "broker", mistake.Message);
        }
        return await ListenAsync(options, onUplink: false, cancel) is { } problem
            ? new(Verdict.Failed, "broker", $"another program holds {listen} ({problem}); stop it, or change [broker] listen")
            : port with { Text = $"an MQTT broker answers on {listen}; unless that is `solaredge run`, change [broker] listen" };
    }

    public async Task<Finding> UplinkAsync(CancellationToken cancel)
    {
        if (site.Uplink is not { } uplink)
            return new(Verdict.Ok, "uplink", "there is none, so products can come only through the embedded broker");
        MqttClientOptions options;
        try
        {
            options = UplinkTarget.From(uplink, site.Site.Id, _topics).Options;
        }
        catch (InputException mistake)
        {
            return new(Verdict.Failed, "uplink", mistake.Message);
        }
        // With the service's own id and will, this would take over its session and call the site offline.
        options.ClientId += "-check";
        (options.CleanSession, options.SessionExpiryInterval) = (true, 0);
        (options.WillTopic, options.WillPayload, options.WillRetain, options.WillQualityOfServiceLevel) = (null, null, false, 0);
        return await ListenAsync(options, onUplink: true, cancel) is { } problem
            ? new(Verdict.Failed, "uplink", $"{uplink}, as client {options.ClientId}: {problem}")
            : new(Verdict.Ok, "uplink", $"{uplink} accepts the connection, and the subscription to {_topics.ProductFilter}");
    }

    /// <returns>What went wrong, or null.</returns>
    private async Task<string?> ListenAsync(MqttClientOptions options, bool onUplink, CancellationToken cancel)
    {
        using var client = new MqttClientFactory().CreateMqttClient();
        var unheard = readings.Topics(onUplink).ToDictionary(
            topic => topic, _ => new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously));
        client.ApplicationMessageReceivedAsync += received =>
        {
            var message = received.ApplicationMessage;
            if (readings.Deliver(onUplink, message.Topic, message.Payload, message.Retain))
                unheard[message.Topic].TrySetResult();
            else if (message.Retain)
            {
                _silences[(onUplink, message.Topic)] =
                    "only a retained message came, of unknown age; check that the logger still sends, or use a longer --wait";
            }
            return Task.CompletedTask;
        };
        try
        {
            using var timeout = CancellationTokenSource.CreateLinkedTokenSource(cancel);
            timeout.CancelAfter(AnswerTimeout);
            var answer = await client.ConnectAsync(options, timeout.Token).WaitAsync(timeout.Token);
            if (answer.ResultCode != MqttClientConnectResultCode.Success)
            {
                string remedy = onUplink ? Uplink.RemedyFor(answer.ResultCode) : Restart;
                return $"it refuses the connection ({answer.ResultCode}); {remedy}";
            }
            foreach (string topic in unheard.Keys.Append(_topics.ProductFilter))
            {
                _silences[(onUplink, topic)] = $"no message in {wait.TotalSeconds} s; check the topic, or use a longer --wait";
                var result = (await client.SubscribeAsync(topic, cancellationToken: timeout.Token)).Items.Single().ResultCode;
                if (result > MqttClientSubscribeResultCode.GrantedQoS2)
                    return $"it refuses {topic} ({result}); check the broker's access list";
            }
            await Task.WhenAny(Task.WhenAll(unheard.Values.Select(heard => heard.Task)), Task.Delay(wait, cancel));
            cancel.ThrowIfCancellationRequested();
            await client.TryDisconnectAsync();
            return null;
        }
        catch (Exception error) when (!cancel.IsCancellationRequested)
        {
            string reason = Uplink.Explain(error);
            return onUplink && !reason.Contains(';') ? $"{reason}; check the url, the network and that the broker runs" : reason;
        }
    }
}
