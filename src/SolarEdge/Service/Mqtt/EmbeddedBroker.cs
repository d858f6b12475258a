using System.Net;
using System.Net.Sockets;
using Microsoft.Extensions.Hosting;
using MQTTnet;
using MQTTnet.Protocol;
using MQTTnet.Server;
using SolarEdge.Configuration;
using SolarEdge.Sensors;

namespace SolarEdge.Service.Mqtt;

/// <summary>The plant network's own broker: controllers read forecasts from it, and local sources may send products.</summary>
internal sealed class EmbeddedBroker : BackgroundService
{
    /// <summary>A client that stops reading loses its oldest messages beyond this many.</summary>
    private const int QueuedPerClient = 64;

    /// <summary>
    /// The server closes its connections without sending what is queued, so the last status needs a head start.
    /// </summary>
    private static readonly TimeSpan Farewell = TimeSpan.FromMilliseconds(200);

    /// <summary>Marks the service's own messages. It holds U+0000, which MQTT forbids in a client's id.</summary>
    private const string OwnId = "solaredge\0";

    private readonly IPAddress _address;
    private readonly Topics _topics;
    private readonly Inbox _inbox;
    private readonly ForecastBoard _board;
    private readonly RetainedMessages _retained;
    private readonly MqttServerOptions _options;
    private readonly MqttServer _server;

    public EmbeddedBroker(
        SiteFile siteFile, Topics topics, Inbox inbox, TopicReadings readings, ForecastBoard board, RetainedMessages retained)
    {
        var listen = siteFile.Broker.Listen;
        (_address, _topics, _inbox, _board, _retained) = (listen.Address, topics, inbox, board, retained);
        // Unless told None, the server also opens every address of the other family.
        bool isV6 = _address.AddressFamily == AddressFamily.InterNetworkV6;
        _options = new MqttServerOptionsBuilder()
            .WithDefaultEndpoint()
            .WithDefaultEndpointPort(listen.Port)
            .WithDefaultEndpointBoundIPAddress(isV6 ? IPAddress.None : _address)
            .WithDefaultEndpointBoundIPV6Address(isV6 ? _address : IPAddress.None)
            .WithMaxPendingMessagesPerClient(QueuedPerClient)
            .Build();
        var factory = new MqttServerFactory();
        var namer = new ClientNamer(factory.DefaultServerAdapters.Single()(factory));
        _server = factory.CreateMqttServer(_options, [namer]);
        _server.ValidatingConnectionAsync += namer.AssignAsync;
        _server.InterceptingPublishAsync += GuardOwnTopicsAsync;
        _server.InterceptingPublishAsync += TakeProductAsync;
        // Only what is being published passes here, so it is fresh even if its sender wants it retained.
        _server.InterceptingPublishAsync += publish =>
        {
            readings.Deliver(onUplink: false, publish.ApplicationMessage.Topic, publish.ApplicationMessage.Payload);
            retained.HomeAssistantOn(uplink: false)?.Notice(publish.ApplicationMessage);
            return Task.CompletedTask;
        };
    }

    /// <summary>Where it listens. Once started, this holds the port that was chosen for port 0.</summary>
    public IPEndPoint Address => new(_address, _options.DefaultEndpointOptions.Port);

    public override async Task StartAsync(CancellationToken cancellationToken)
    {
        try
        {
            await _server.StartAsync();
        }
        catch (SocketException error)
        {
            throw StartupException.CannotListen("broker", Address, error);
        }
        await PublishAsync(_topics.StatusMessage(Topics.Online));
        await base.StartAsync(cancellationToken);
    }

    public override async Task StopAsync(CancellationToken cancellationToken)
    {
        await base.StopAsync(cancellationToken);
        if (!_server.IsStarted)
            return;
        await PublishAsync(_topics.StatusMessage(Topics.Offline));
        if ((await _server.GetClientsAsync()).Count > 0)
            await Task.Delay(Farewell, CancellationToken.None);
        await _server.StopAsync();
    }

    public override void Dispose()
    {
        base.Dispose();
        _server.Dispose();
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken) =>
        await await Task.WhenAny(PublishForecastsAsync(stoppingToken), PublishForControllersAsync(stoppingToken));

    private async Task PublishForecastsAsync(CancellationToken stoppingToken)
    {
        PostedForecast? posted = null;
        while (true)
        {
            posted = await _board.NextAsync(posted, stoppingToken);
            await PublishAsync(_topics.ForecastMessage(posted));
        }
    }

    private async Task PublishForControllersAsync(CancellationToken stoppingToken)
    {
        await foreach (var message in _retained.FollowAsync(onUplink: false, stoppingToken))
            await PublishAsync(message);
    }

    private Task PublishAsync(MqttApplicationMessage message) =>
        _server.InjectApplicationMessage(new InjectedMqttApplicationMessage(message) { SenderClientId = OwnId });

    /// <summary>A client that replaced or cleared what the service retains would mislead every controller.</summary>
    private Task GuardOwnTopicsAsync(InterceptingPublishEventArgs publish)
    {
        if (publish.ClientId != OwnId && _topics.IsOwn(publish.ApplicationMessage.Topic))
        {
            publish.ProcessPublish = false;
            publish.Response.ReasonCode = MqttPubAckReasonCode.NotAuthorized;
        }
        return Task.CompletedTask;
    }

    /// <summary>The server acknowledges a message only after this returns.</summary>
    private async Task TakeProductAsync(InterceptingPublishEventArgs publish)
    {
        var message = publish.ApplicationMessage;
        if (!_topics.IsProduct(message.Topic) || message.Payload.IsEmpty)
            return;
        var receipt = await _inbox.DeliverAsync(message.Topic, message.Payload);
        publish.ProcessPublish = receipt == Receipt.Stored;
        // MQTT 3 has no negative acknowledgement; a closed connection makes a sender of any version try again.
        publish.CloseConnection = receipt == Receipt.NotStored;
    }
}
