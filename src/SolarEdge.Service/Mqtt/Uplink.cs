using System.Diagnostics;
using Microsoft.Extensions.Hosting;
using MQTTnet;
using MQTTnet.Exceptions;
using MQTTnet.Protocol;
using SolarEdge.Service.Sensors;

namespace SolarEdge.Service.Mqtt;

/// <summary>
/// Keeps a connection to the outside broker: products come in, the latest forecast goes out, and then those that it missed.
/// </summary>
internal sealed class Uplink(
    UplinkTarget target, Topics topics, Inbox inbox, TopicReadings readings, LatestForecast forecasts, Backlog backlog,
    RetainedMessages retained, SiteFile site, ServiceMonitor monitor, TimeProvider clock, ILogger<Uplink> log) : BackgroundService
{
    /// <summary>A broker answers in real time whatever the service's clock does, so this runs on the system's.</summary>
    private static readonly TimeSpan DisconnectTimeout = TimeSpan.FromSeconds(1);

    /// <summary>A connection that lasted this long ends the back-off. A flapping one does not.</summary>
    private static readonly TimeSpan Steady = TimeSpan.FromSeconds(30);

    private readonly Backoff _backoff = new(target.ClientId);
    private readonly UplinkSender _sender = new(topics, site.Uplink!.Gzip, monitor, clock, log);

    /// <summary>What the broker was last logged to lack.</summary>
    private Refusal[] _shortfalls = [];

    /// <summary>The fault last logged, so that a long outage takes one line.</summary>
    private string? _reported;

    /// <summary>Where forecasts are thinned, the period of the last one that the broker answered for.</summary>
    private DateTimeOffset? _servedPeriod;

    /// <summary>Whether the last connection left products with the broker.</summary>
    private bool _hasWithheld;

    /// <summary>Whether it has been logged that products are acknowledged from memory.</summary>
    private bool _isReleasing;

    /// <summary>The last forecast after which the broker was owed nothing more for the time being.</summary>
    public IssuedForecast? UpToDateWith { get; private set; }

    public override Task StartAsync(CancellationToken cancellationToken)
    {
        backlog.Open();
        return base.StartAsync(cancellationToken);
    }

    public override async Task StopAsync(CancellationToken cancellationToken)
    {
        await base.StopAsync(cancellationToken);
        if (ExecuteTask is { IsCompleted: true })
            backlog.Close();
    }

    public override void Dispose()
    {
        base.Dispose();
        _sender.Dispose();
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        while (true)
        {
            string reason = await HoldConnectionAsync(stoppingToken);
            stoppingToken.ThrowIfCancellationRequested();
            if (reason != _reported)
                log.UplinkDown(target.Address, UserText.Printable(reason));
            _reported = reason;
            monitor.NoteUplink(reason);
            await Task.Delay(_backoff.Next(), clock, stoppingToken);
        }
    }

    /// <returns>Why the connection failed or ended.</returns>
    private async Task<string> HoldConnectionAsync(CancellationToken stopping)
    {
        using var connection = CancellationTokenSource.CreateLinkedTokenSource(stopping);
        var withheld = new WithheldReceipts(clock);
        // Messages may come before the link is handed over.
        var version = new TaskCompletionSource<MqttVersion>(TaskCreationOptions.RunContinuationsAsynchronously);
        BrokerLink? link = null;
        long connectedAt = 0;
        Task<string>[] serving = [];
        try
        {
            link = await BrokerLink.OpenAsync(
                target with { HasWideWindow = _hasWithheld }, received => TakeAsync(received, withheld, version.Task), stopping);
            version.SetResult(link.Limits.Version);
            connectedAt = clock.GetTimestamp();
            // A broker that has lost the session has lost the retained forecast too.
            if (!link.IsSessionPresent)
                _servedPeriod = null;
            await GreetAsync(link, stopping);
            serving = [ServeAsync(link, connection.Token), ServeControllersAsync(link, connection.Token)];
            // With room for newer products, a new connection would only bring again what still cannot be stored.
            bool hasRoom = _hasWithheld && link.Limits.Version == MqttVersion.V5;
            var redelivery = withheld.AwaitRedeliveryAsync(() => hasRoom && monitor.IsStoreFailing, connection.Token);
            return await await Task.WhenAny([link.Ended, .. serving, redelivery]);
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            return BrokerAdvice.Explain(error);
        }
        finally
        {
            version.TrySetResult(MqttVersion.V5);
            if (link is not null)
                _hasWithheld = withheld.HasBegun;
            await connection.CancelAsync();
            // The backlog has one user at a time.
            await Task.WhenAll(serving.Cast<Task>()).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (link is not null && clock.GetElapsedTime(connectedAt) >= Steady)
                _backoff.Reset();
            if (stopping.IsCancellationRequested && link is { IsOpen: true })
                await PublishOfflineAsync(link);
            link?.Dispose();
        }
    }

    private async Task GreetAsync(BrokerLink link, CancellationToken cancellation)
    {
        await _sender.SubscribeAsync(link, topics.ProductFilter, MqttQualityOfServiceLevel.AtLeastOnce, cancellation);
        // A reading is dated by its arrival, so the broker must not queue any while the gateway is away.
        foreach (string topic in readings.Topics(onUplink: true))
            await _sender.SubscribeAsync(link, topic, MqttQualityOfServiceLevel.AtMostOnce, cancellation);
        await _sender.PublishAsync(link, topics.StatusMessage(Topics.Online), cancellation);

        Refusal[] shortfalls = [.. link.Limits.Shortfalls];
        monitor.NoteUplinkLimits([.. shortfalls.Select(lack => (lack.Reason, lack.Remedy))]);
        _reported = null;
        monitor.NoteUplink(error: null);
        log.UplinkUp(target.Address, link.Limits.VersionName);
        foreach (var lack in shortfalls.Except(_shortfalls))
            log.UplinkLimited(lack.Reason, lack.Remedy);
        _shortfalls = shortfalls;
    }

    private async Task<string> ServeAsync(BrokerLink link, CancellationToken cancellation)
    {
        IssuedForecast? latest = null;
        while (true)
        {
            latest = await forecasts.NextAsync(latest, cancellation);
            var period = backlog.PeriodOf(latest.Forecast.Issued);
            if (period != _servedPeriod)
            {
                if (await SendAsync(Topics.Message(topics.Forecast, Payload.Of(latest.Message, site.Uplink!.Gzip))))
                    backlog.NoteSentLive(latest);
                _servedPeriod = site.Uplink.ForecastEvery > TimeSpan.Zero ? period : null;
            }
            // One at a time, so that they stay in order and a new forecast waits behind one at most.
            while (ReferenceEquals(forecasts.Latest, latest) && backlog.Peek() is { } missed && await SendAsync(missed))
                backlog.Acknowledge();
            UpToDateWith = latest;
        }

        Task<bool> SendAsync(MqttApplicationMessage message) => _sender.PublishAsync(link, message, cancellation);
    }

    private async Task<string> ServeControllersAsync(BrokerLink link, CancellationToken cancellation)
    {
        if (retained.HomeAssistantOn(uplink: true) is { } homeAssistant)
            await _sender.SubscribeAsync(link, homeAssistant.BirthTopic, MqttQualityOfServiceLevel.AtMostOnce, cancellation);
        await foreach (var message in retained.FollowAsync(onUplink: true, cancellation))
            await _sender.PublishAsync(link, message, cancellation);
        throw new UnreachableException();
    }

    private async Task TakeAsync(
        MqttApplicationMessageReceivedEventArgs received, WithheldReceipts withheld, Task<MqttVersion> version)
    {
        received.AutoAcknowledge = false;
        var message = received.ApplicationMessage;
        // The broker sets this flag only on a message from before the subscription.
        readings.Deliver(onUplink: true, message.Topic, message.Payload, wasRetained: message.Retain);
        if (!message.Retain)
            retained.HomeAssistantOn(uplink: true)?.Observe(message);
        // A persistent session may still hold the subscription of an earlier site id.
        var receipt = topics.IsProduct(message.Topic)
            ? await inbox.DeliverAsync(message.Topic, message.Payload)
            : Receipt.Refused;
        // MQTT 5 lets the gateway ask for more room instead, so it need not give up what the broker keeps for it.
        if (receipt == Receipt.Released && await version == MqttVersion.V5)
            receipt = Receipt.NotStored;
        if (receipt == Receipt.Released && !_isReleasing)
            log.ProductsReleased();
        _isReleasing = receipt == Receipt.Released || (_isReleasing && monitor.IsStoreFailing);
        if (message.QualityOfServiceLevel > MqttQualityOfServiceLevel.AtMostOnce && !withheld.Withholds(receipt))
            await received.AcknowledgeAsync(CancellationToken.None);
    }

    private async Task PublishOfflineAsync(BrokerLink link)
    {
        using var timeout = new CancellationTokenSource(DisconnectTimeout);
        try
        {
            await link.PublishAsync(topics.StatusMessage(Topics.Offline), timeout.Token);
            await link.CloseAsync(timeout.Token);
        }
        catch (Exception error) when (error is MqttCommunicationException or OperationCanceledException)
        {
            // The last will then says the same.
        }
    }
}
