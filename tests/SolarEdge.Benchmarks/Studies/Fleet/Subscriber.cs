using System.Collections.Concurrent;
using System.Net;
using MQTTnet;
using MQTTnet.Protocol;

namespace SolarEdge.Benchmarks.Studies.Fleet;

/// <summary>Stands in for a gateway at the broker, with a site's login and a lasting session, and notes what arrives.</summary>
internal sealed class Subscriber : IDisposable
{
    private readonly IMqttClient _client = new MqttClientFactory().CreateMqttClient();
    private readonly MqttClientOptions _options;

    public Subscriber(int port, string site)
    {
        Site = site;
        _options = new MqttClientOptionsBuilder().WithTcpServer(IPAddress.Loopback.ToString(), port).WithClientId($"as-{site}")
            .WithCredentials(site, SimulatedFleet.Password).WithCleanStart(false).WithSessionExpiryInterval(3600)
            .WithKeepAlivePeriod(TimeSpan.FromMinutes(10)).Build();
        _client.ApplicationMessageReceivedAsync += arrival =>
        {
            Received.Enqueue((arrival.ApplicationMessage.Topic, arrival.ApplicationMessage.Payload.Length));
            return Task.CompletedTask;
        };
    }

    public string Site { get; }

    public ConcurrentQueue<(string Topic, long Bytes)> Received { get; } = new();

    public Task ConnectAsync() => _client.ConnectAsync(_options);

    public Task SubscribeAsync(string filter) => _client.SubscribeAsync(filter, MqttQualityOfServiceLevel.AtLeastOnce);

    public async Task<MqttClientPublishReasonCode> PublishAsync(string topic) =>
        (await _client.PublishStringAsync(topic, "{}", MqttQualityOfServiceLevel.AtLeastOnce)).ReasonCode;

    public Task DisconnectAsync() => _client.DisconnectAsync();

    public void Dispose() => _client.Dispose();
}
