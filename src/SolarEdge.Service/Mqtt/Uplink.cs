using System.Diagnostics;
using System.Security.Authentication;
using Microsoft.Extensions.Hosting;
using MQTTnet;
using MQTTnet.Exceptions;
using MQTTnet.Protocol;
using SolarEdge.Service.Sensors;
using static MQTTnet.MqttClientConnectResultCode;

namespace SolarEdge.Service.Mqtt;

/// <summary>
/// Keeps a connection to the outside broker: products come in, the latest forecast goes out, and then those that it missed.
/// </summary>
internal sealed class Uplink(
    UplinkTarget target, Topics topics, Inbox inbox, TopicReadings readings, LatestForecast forecasts, Backlog backlog,
    RetainedMessages retained, SiteFile site, ServiceMonitor monitor, TimeProvider clock, ILogger<Uplink> log) : BackgroundService
{
    // A broker answers in real time whatever the service's clock does, so these two run on the system's.
    private static readonly TimeSpan AnswerTimeout = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan DisconnectTimeout = TimeSpan.FromSeconds(1);

    /// <summary>A connection that lasted this long ends the back-off. A flapping one does not.</summary>
    private static readonly TimeSpan Steady = TimeSpan.FromSeconds(30);

    /// <summary>A broker repeats an unacknowledged product only on a new connection, which is made after this long.</summary>
    private static readonly TimeSpan RedeliveryWait = TimeSpan.FromMinutes(1);

    private readonly Backoff _backoff = new(target.Options.ClientId);

    /// <summary>The fault last logged, so that a long outage takes one line.</summary>
    private string? _reported;

    /// <summary>Where forecasts are thinned, the period of the last one that the broker answered for.</summary>
    private DateTimeOffset? _servedPeriod;

    /// <summary>The last forecast after which the broker was owed nothing more for the time being.</summary>
    public IssuedForecast? UpToDateWith { get; private set; }

    public override Task StartAsync(CancellationToken cancellationToken)
    {
        // PingAsync takes the place of the library's pings, and UplinkPackets tells the broker the period.
        target.Options.KeepAlivePeriod = TimeSpan.Zero;
        backlog.Open();
        return base.StartAsync(cancellationToken);
    }

    public override async Task StopAsync(CancellationToken cancellationToken)
    {
        await base.StopAsync(cancellationToken);
        if (ExecuteTask is { IsCompleted: true })
            backlog.Close();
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
        var packets = new UplinkPackets(topics);
        using var client = new MqttClientFactory().CreateMqttClient(packets);
        using var connection = CancellationTokenSource.CreateLinkedTokenSource(stopping);
        var ended = new TaskCompletionSource<string>(TaskCreationOptions.RunContinuationsAsynchronously);
        var unstored = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        client.ApplicationMessageReceivedAsync += received => packets.HandleAsync(() => TakeAsync(received, unstored));
        client.DisconnectedAsync += lost =>
        {
            ended.TrySetResult(lost.Reason == MqttClientDisconnectReason.SessionTakenOver
                ? $"another client uses the id {target.Options.ClientId}"
                : "the connection was lost");
            return Task.CompletedTask;
        };

        long? connectedAt = null;
        Task<string>? serving = null;
        try
        {
            var answer = await AskAsync(token => client.ConnectAsync(target.Options, token), stopping);
            if (answer.ResultCode != MqttClientConnectResultCode.Success)
                return $"it refuses the connection ({answer.ResultCode}); {RemedyFor(answer.ResultCode)}";
            connectedAt = clock.GetTimestamp();
            // A broker that has lost the session has lost the retained forecast too.
            if (!answer.IsSessionPresent)
                _servedPeriod = null;
            serving = ServeAsync(client, connection.Token);
            return await await Task.WhenAny(
                ended.Task, serving, ServeControllersAsync(client, connection.Token),
                AwaitRedeliveryAsync(unstored.Task, connection.Token), PingAsync(client, packets.KeepAlive, connection.Token));
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            return Explain(error);
        }
        finally
        {
            await connection.CancelAsync();
            // The backlog has one user at a time.
            await (serving ?? Task.CompletedTask).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (connectedAt is { } since && clock.GetElapsedTime(since) >= Steady)
                _backoff.Reset();
            if (stopping.IsCancellationRequested && client.IsConnected)
                await PublishOfflineAsync(client);
        }
    }

    /// <summary>Ends only by failing, as when a dead link leaves a ping unanswered.</summary>
    private static async Task<string> PingAsync(IMqttClient client, TimeSpan keepAlive, CancellationToken cancellation)
    {
        using var timer = new PeriodicTimer(0.9 * keepAlive);
        while (true)
        {
            await timer.WaitForNextTickAsync(cancellation);
            await AskAsync(async token =>
            {
                await client.PingAsync(token);
                return true;
            }, cancellation);
        }
    }

    private async Task<string> ServeAsync(IMqttClient client, CancellationToken cancellation)
    {
        await SubscribeAsync(client, topics.ProductFilter, MqttQualityOfServiceLevel.AtLeastOnce, cancellation);
        // A reading is dated by its arrival, so the broker must not queue any while the gateway is away.
        foreach (string topic in readings.Topics(onUplink: true))
            await SubscribeAsync(client, topic, MqttQualityOfServiceLevel.AtMostOnce, cancellation);

        HashSet<string> refusedTopics = [];
        await SendAsync(topics.StatusMessage(Topics.Online));
        _reported = null;
        monitor.NoteUplink(error: null);
        log.UplinkUp(target.Address);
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

        Task<bool> SendAsync(MqttApplicationMessage message) => PublishAsync(client, message, refusedTopics, cancellation);
    }

    private async Task<string> ServeControllersAsync(IMqttClient client, CancellationToken cancellation)
    {
        if (retained.HomeAssistantOn(uplink: true) is { } homeAssistant)
            await SubscribeAsync(client, homeAssistant.BirthTopic, MqttQualityOfServiceLevel.AtMostOnce, cancellation);
        HashSet<string> refusedTopics = [];
        await foreach (var message in retained.FollowAsync(onUplink: true, cancellation))
            await PublishAsync(client, message, refusedTopics, cancellation);
        throw new UnreachableException();
    }

    private async Task SubscribeAsync(
        IMqttClient client, string filter, MqttQualityOfServiceLevel quality, CancellationToken cancellation)
    {
        var answer = await AskAsync(token => client.SubscribeAsync(filter, quality, token), cancellation);
        var denied = answer.Items.FirstOrDefault(item => item.ResultCode > MqttClientSubscribeResultCode.GrantedQoS2);
        monitor.NoteUplinkTopic(filter, denied?.ResultCode.ToString());
        if (denied is not null)
            log.UplinkRefuses(filter, denied.ResultCode.ToString());
    }

    /// <param name="refusedTopics">Those whose refusal has been logged.</param>
    private async Task<bool> PublishAsync(
        IMqttClient client, MqttApplicationMessage message, HashSet<string> refusedTopics, CancellationToken cancellation)
    {
        var result = await AskAsync(token => client.PublishAsync(message, token), cancellation);
        monitor.NoteUplinkTopic(message.Topic, result.IsSuccess ? null : result.ReasonCode.ToString());
        if (!result.IsSuccess && refusedTopics.Add(message.Topic))
            log.UplinkRefuses(message.Topic, result.ReasonCode.ToString());
        return result.IsSuccess;
    }

    private async Task TakeAsync(MqttApplicationMessageReceivedEventArgs received, TaskCompletionSource unstored)
    {
        received.AutoAcknowledge = false;
        var message = received.ApplicationMessage;
        // The broker sets this flag only on a message from before the subscription.
        readings.Deliver(onUplink: true, message.Topic, message.Payload, wasRetained: message.Retain);
        if (!message.Retain)
            retained.HomeAssistantOn(uplink: true)?.Observe(message);
        // A persistent session may still hold the subscription of an earlier site id.
        if (topics.IsProduct(message.Topic) && await inbox.DeliverAsync(message.Topic, message.Payload) == Receipt.NotStored)
            unstored.TrySetResult();
        else
            await received.AcknowledgeAsync(CancellationToken.None);
    }

    private async Task<string> AwaitRedeliveryAsync(Task unstored, CancellationToken cancellation)
    {
        await unstored.WaitAsync(cancellation);
        await Task.Delay(RedeliveryWait, clock, cancellation);
        return "closed on purpose, to be sent again what could not be stored";
    }

    private async Task PublishOfflineAsync(IMqttClient client)
    {
        using var timeout = new CancellationTokenSource(DisconnectTimeout);
        try
        {
            await client.PublishAsync(topics.StatusMessage(Topics.Offline), timeout.Token).WaitAsync(timeout.Token);
            await client.DisconnectAsync(new MqttClientDisconnectOptions(), timeout.Token).WaitAsync(timeout.Token);
        }
        catch (Exception error) when (error is MqttCommunicationException or OperationCanceledException)
        {
            // The last will then says the same.
        }
    }

    public static async Task<T> AskAsync<T>(Func<CancellationToken, Task<T>> request, CancellationToken cancellation)
    {
        using var timeout = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        timeout.CancelAfter(AnswerTimeout);
        return await request(timeout.Token).WaitAsync(timeout.Token);
    }

    public static string RemedyFor(MqttClientConnectResultCode refusal) => refusal switch
    {
        BadUserNameOrPassword or NotAuthorized or BadAuthenticationMethod => "check the credentials in [uplink]",
        ClientIdentifierNotValid => "give [uplink] a client_id that the broker allows",
        UnsupportedProtocolVersion => "the broker must speak MQTT 5",
        RetainNotSupported or QoSNotSupported => "the broker must allow retained messages at QoS 1",
        UseAnotherServer or ServerMoved => "check the url in [uplink]",
        ServerUnavailable or ServerBusy or QuotaExceeded or ConnectionRateExceeded => "it takes no client for now",
        _ => "see the broker's log",
    };

    public static string Explain(Exception error)
    {
        if (error is OperationCanceledException or MqttCommunicationTimedOutException)
            return "it does not answer";
        string detail = error.GetBaseException().Message.TrimEnd('.');
        for (var cause = error; cause is not null; cause = cause.InnerException)
        {
            if (cause is AuthenticationException)
                return $"TLS failed ({detail}); check the host name and the certificates in [uplink], and this machine's clock";
        }
        return detail;
    }
}
