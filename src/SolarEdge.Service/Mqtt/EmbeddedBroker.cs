using System.Collections;
using System.Net;
using System.Net.Sockets;
using Microsoft.Extensions.Hosting;
using MQTTnet;
using MQTTnet.Diagnostics.Logger;
using MQTTnet.Protocol;
using MQTTnet.Server;
using SolarEdge.Service.Access;
using SolarEdge.Service.Hosting;
using SolarEdge.Service.Sensors;

namespace SolarEdge.Service.Mqtt;

/// <summary>The plant network's own broker: controllers read forecasts from it, and local sources may send products.</summary>
internal sealed class EmbeddedBroker : BackgroundService
{
    /// <summary>Room for every retained message. A slow client's backlog waits in <see cref="ClientMemory"/>.</summary>
    private const int QueuedPerClient = 2 * RetainedQuota.MostTopics;

    /// <summary>
    /// The server closes its connections without sending what is queued, so the last status needs a head start.
    /// </summary>
    private static readonly TimeSpan LastFlushWait = TimeSpan.FromMilliseconds(200);

    /// <summary>Marks the service's own messages. Every client's id holds a slash: see <see cref="BrokerConnection"/>.</summary>
    private const string OwnId = "solaredge";

    private static readonly TimeSpan LoginTimeout = TimeSpan.FromSeconds(30);

    private readonly Topics _topics;
    private readonly Inbox _inbox;
    private readonly LatestForecast _forecasts;
    private readonly RetainedMessages _retained;
    private readonly TopicReadings _readings;
    private readonly BrokerGate _gate;
    private readonly BrokerListener _listener;
    private readonly MqttServer _server;
    private readonly AccessLog _log;
    private readonly RetainedQuota _quota;

    public EmbeddedBroker(
        SiteFile siteFile, Topics topics, Inbox inbox, TopicReadings readings, LatestForecast forecasts,
        RetainedMessages retained, ServiceMonitor monitor, TimeProvider clock, AccessLog log)
    {
        (_topics, _inbox, _readings, _forecasts, _retained) = (topics, inbox, readings, forecasts, retained);
        _gate = new BrokerGate(siteFile, topics, retained, monitor, clock, log);
        var tls = siteFile.Broker.Tls is { } files ? new ServerTls(files, clock, log) : null;
        _listener = new BrokerListener(siteFile.Broker.Listen, tls, _gate, topics, log, clock);
        _log = log;
        var options = new MqttServerOptions
        {
            MaxPendingMessagesPerClient = QueuedPerClient,
            // The server would remember a message that it drops from the queue's head until it is acknowledged: for good.
            PendingMessagesOverflowStrategy = MqttPendingMessagesOverflowStrategy.DropNewMessage,
            EnablePersistentSessions = false,
            DefaultCommunicationTimeout = LoginTimeout,
            // Twice a second, as by default, would take a third of the day's CPU budget.
            KeepAliveOptions = { MonitorInterval = TimeSpan.FromSeconds(10) },
        };
        _server = new MqttServer(options, [_listener], MqttNetNullLogger.Instance);
        _server.ValidatingConnectionAsync += AdmitAsync;
        _server.InterceptingSubscriptionAsync += GuardSubscriptionAsync;
        _server.InterceptingPublishAsync += TakeAsync;
        // Without a handler for changes of retained messages, the server has done this by the time that it returns.
        _quota = new(topic => _server.UpdateRetainedMessageAsync(new MqttApplicationMessage { Topic = topic }), clock);
        _server.InterceptingClientEnqueueAsync += new BrokerDelivery(_server, _quota, log).InterceptAsync;
    }

    /// <summary>Where it listens. Once started, this holds the port that was chosen for port 0.</summary>
    public IPEndPoint Address => _listener.Address;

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
            await Task.Delay(LastFlushWait, CancellationToken.None);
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
        IssuedForecast? latest = null;
        while (true)
        {
            latest = await _forecasts.NextAsync(latest, stoppingToken);
            await PublishAsync(_topics.ForecastMessage(latest));
        }
    }

    private async Task PublishForControllersAsync(CancellationToken stoppingToken)
    {
        await foreach (var message in _retained.FollowAsync(onUplink: false, stoppingToken))
            await PublishAsync(message);
    }

    private Task PublishAsync(MqttApplicationMessage message) =>
        _server.InjectApplicationMessage(new InjectedMqttApplicationMessage(message) { SenderClientId = OwnId });

    private static Task AdmitAsync(ValidatingConnectionEventArgs connection)
    {
        connection.SessionItems[typeof(BrokerConnection)] = connection.ChannelAdapter;
        if (BrokerConnection.Of(connection.SessionItems).Client is null)
            connection.ReasonCode = MqttConnectReasonCode.NotAuthorized;
        else if (connection.AuthenticationMethod is not null)
            connection.ReasonCode = MqttConnectReasonCode.BadAuthenticationMethod;
        return Task.CompletedTask;
    }

    private static BrokerClient ClientOf(IDictionary session) => BrokerConnection.Of(session).Client!;

    private Task GuardSubscriptionAsync(InterceptingSubscriptionEventArgs subscription)
    {
        if (_gate.JudgeSubscription(ClientOf(subscription.SessionItems), subscription.TopicFilter.Topic) is { } refusal)
            (subscription.ProcessSubscription, subscription.Response.ReasonCode) = (false, refusal);
        return Task.CompletedTask;
    }

    private Task TakeAsync(InterceptingPublishEventArgs publish)
    {
        if (publish.ClientId == OwnId)
            return Task.CompletedTask;
        var message = publish.ApplicationMessage;
        var client = ClientOf(publish.SessionItems);
        if (_retained.HomeAssistantOn(uplink: false) is { } homeAssistant && homeAssistant.IsStatus(message)
            && client.Rights.HasFlag(BrokerRights.Read) && !client.Rights.HasFlag(BrokerRights.Other))
        {
            // It only asks to be sent what it may read. Other clients do not hear of it, so this is no right to write.
            homeAssistant.Observe(message);
            publish.ProcessPublish = false;
            return Task.CompletedTask;
        }
        if (_gate.JudgePublish(client, message) is not MqttPubAckReasonCode.Success and var refusal)
        {
            (publish.ProcessPublish, publish.Response.ReasonCode) = (false, refusal);
            return Task.CompletedTask;
        }
        // These hold for one connection, but the server would pass them on to the subscribers (MQTT-3.3.1-3).
        (message.TopicAlias, message.Dup) = (0, false);
        // Only what is being published passes here, so it is fresh even if its sender wants it retained.
        _readings.Deliver(onUplink: false, message.Topic, message.Payload);
        _retained.HomeAssistantOn(uplink: false)?.Observe(message);
        return PassOnAsync(publish);
    }

    private async Task PassOnAsync(InterceptingPublishEventArgs publish)
    {
        await TakeProductAsync(publish);
        var message = publish.ApplicationMessage;
        if (!publish.ProcessPublish || !message.Retain || _quota.TryKeep(message))
            return;
        _log.Refused("to retain a message", ClientOf(publish.SessionItems).Peer, RetainedQuota.Refusal);
        message.Retain = false;
    }

    /// <summary>The server acknowledges a message only after this returns.</summary>
    private async Task TakeProductAsync(InterceptingPublishEventArgs publish)
    {
        var message = publish.ApplicationMessage;
        if (message.Payload.IsEmpty)
            return;
        if (_topics.IsMisaddressedProduct(message.Topic))
        {
            _log.Refused(
                $"to use a message on {UserText.Quote(message.Topic)}", ClientOf(publish.SessionItems).Peer,
                $"It is only passed on. This site's products go to {_topics.Product("<source>")}.");
        }
        if (!_topics.IsProduct(message.Topic))
            return;
        var receipt = await _inbox.DeliverAsync(message.Topic, message.Payload);
        publish.ProcessPublish = receipt == Receipt.Stored;
        publish.Response.ReasonCode = receipt switch
        {
            Receipt.Refused => MqttPubAckReasonCode.PayloadFormatInvalid,
            Receipt.Released => MqttPubAckReasonCode.QuotaExceeded,
            _ => MqttPubAckReasonCode.Success,
        };
        // MQTT 3 has no negative acknowledgement; a closed connection makes a sender of any version try again.
        publish.CloseConnection = receipt == Receipt.NotStored
            || (receipt == Receipt.Released && !BrokerConnection.Of(publish.SessionItems).HasReasonCodes);
    }
}
