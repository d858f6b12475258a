using System.Buffers;
using System.Collections.Concurrent;
using System.Net;
using System.Security.Cryptography;
using MQTTnet;
using MQTTnet.Exceptions;
using MQTTnet.Formatter;
using MQTTnet.Protocol;
using SolarEdge.Testing;

namespace SolarEdge.Benchmarks.Studies.Fleet;

/// <summary>Stands in for a gateway at the broker, with a site's login and a lasting session, and notes what arrives.</summary>
internal sealed class Subscriber : IDisposable
{
    private static readonly TimeSpan AnswerTimeout = TimeSpan.FromSeconds(30), RetryWait = TimeSpan.FromSeconds(1);

    private readonly IMqttClient _client = new MqttClientFactory().CreateMqttClient();
    private readonly MqttClientOptions _options;
    private readonly string _filter;

    public Subscriber(IFleetBroker broker, string site, string filter)
    {
        (Site, _filter) = (site, filter);
        _options = new MqttClientOptionsBuilder().WithTcpServer(IPAddress.Loopback.ToString(), broker.Port)
            .WithProtocolVersion(broker.SpeaksMqtt5 ? MqttProtocolVersion.V500 : MqttProtocolVersion.V311)
            .WithClientId($"as-{site}").WithCredentials(site, SimulatedFleet.Password).WithCleanStart(false)
            .WithSessionExpiryInterval(3600).WithKeepAlivePeriod(TimeSpan.FromMinutes(10)).WithTimeout(AnswerTimeout).Build();
        _client.ApplicationMessageReceivedAsync += arrival =>
        {
            var message = arrival.ApplicationMessage;
            string digest = Convert.ToHexString(SHA256.HashData(message.Payload.ToArray()));
            Received.Enqueue((message.Topic, message.Payload.Length, digest));
            return Task.CompletedTask;
        };
    }

    public string Site { get; }

    public ConcurrentQueue<(string Topic, long Bytes, string Digest)> Received { get; } = new();

    /// <summary>How many different products have come.</summary>
    public int Runs => Received.Distinct().Count();

    public bool IsConnected => _client.IsConnected;

    /// <summary>Resumes its session, without subscribing again.</summary>
    public Task ConnectAsync() => _client.ConnectAsync(_options);

    /// <summary>Connects and subscribes as a gateway does, until the broker lets it.</summary>
    public Task JoinAsync()
    {
        string failure = "";
        return Eventually.TrueAsync(
            async () =>
            {
                try
                {
                    if (!_client.IsConnected)
                        await ConnectAsync();
                    var answer = await _client.SubscribeAsync(_filter, MqttQualityOfServiceLevel.AtLeastOnce);
                    if (answer.Items.Single().ResultCode == MqttClientSubscribeResultCode.GrantedQoS1)
                        return true;
                    failure = "the subscription was refused";
                }
                catch (Exception error) when (error is MqttCommunicationException or InvalidOperationException)
                {
                    failure = error.Message;
                }
                await Task.Delay(RetryWait);
                return false;
            },
            () => $"{Site} could not join: {failure}");
    }

    public async Task<MqttClientPublishReasonCode> PublishAsync(string topic) =>
        (await _client.PublishStringAsync(topic, "{}", MqttQualityOfServiceLevel.AtLeastOnce)).ReasonCode;

    public Task DisconnectAsync() => _client.DisconnectAsync();

    public void Dispose() => _client.Dispose();
}
