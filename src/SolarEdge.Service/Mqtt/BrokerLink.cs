using MQTTnet;
using MQTTnet.Adapter;
using MQTTnet.Exceptions;
using MQTTnet.Protocol;
using static MQTTnet.MqttClientConnectResultCode;

namespace SolarEdge.Service.Mqtt;

/// <summary>
/// One connection to a broker, in the newest version of MQTT that it speaks and within the limits that it announces. The uplink,
/// the feed and `check` all connect through it.
/// </summary>
internal sealed class BrokerLink : IDisposable
{
    /// <summary>A broker answers in real time whatever the service's clock does, so this runs on the system's.</summary>
    private static readonly TimeSpan AnswerTimeout = TimeSpan.FromSeconds(30);

    private readonly UplinkPackets _packets = new();
    private readonly IMqttClient _client;
    private readonly CancellationTokenSource _closing = new();
    private readonly TaskCompletionSource<string> _ended = new(TaskCreationOptions.RunContinuationsAsynchronously);

    private BrokerLink(string clientId, Func<MqttApplicationMessageReceivedEventArgs, Task>? take)
    {
        _client = new MqttClientFactory().CreateMqttClient(_packets);
        _client.ApplicationMessageReceivedAsync +=
            received => _packets.HandleAsync(() => take?.Invoke(received) ?? Task.CompletedTask);
        _client.DisconnectedAsync += lost =>
        {
            _ended.TrySetResult(BrokerAdvice.Explain(lost.Reason, clientId));
            return Task.CompletedTask;
        };
    }

    public BrokerLimits Limits { get; private set; } = null!;

    public bool IsSessionPresent { get; private set; }

    public bool IsConnected => _client.IsConnected;

    /// <summary>False also while a dead link still counts as connected.</summary>
    public bool IsOpen => IsConnected && !Ended.IsCompleted;

    /// <summary>Completes with the reason, once the broker has hung up or has left a ping unanswered.</summary>
    public Task<string> Ended => _ended.Task;

    /// <summary>Asks for MQTT 5 and a retained will at QoS 1, and gives up each only when the broker turns it down.</summary>
    /// <exception cref="MqttCommunicationException">Or any other that <see cref="BrokerAdvice"/> explains.</exception>
    public static async Task<BrokerLink> OpenAsync(
        UplinkTarget target, Func<MqttApplicationMessageReceivedEventArgs, Task>? take, CancellationToken cancellation)
    {
        var login = new Login(target.Version ?? MqttVersion.V5);
        while (true)
        {
            BrokerLink? link = new(target.ClientId, take);
            try
            {
                var refusal = await link.ConnectAsync(target, login, cancellation);
                if (refusal == Success)
                {
                    (var open, link) = (link, null);
                    return open;
                }
                login = refusal switch
                {
                    // A broker of MQTT 3 answers with its own codes, or hangs up on what it cannot parse.
                    null or UnsupportedProtocolVersion or < UnspecifiedError
                        when target.Version is null && login.Version == MqttVersion.V5 => new(MqttVersion.V311),
                    RetainNotSupported when login.RetainsWill => login with { RetainsWill = false },
                    QoSNotSupported when login.WillQuality > 0 => login with { WillQuality = 0 },
                    _ => throw new LoginRefusedException(refusal),
                };
            }
            finally
            {
                link?.Dispose();
            }
        }
    }

    /// <summary>Sends a message without the flags that the broker does not allow, unless it is too large.</summary>
    /// <returns>Null if it was taken.</returns>
    public async Task<Refusal?> PublishAsync(MqttApplicationMessage message, CancellationToken cancellation)
    {
        message = Limits.Fit(message);
        if (Limits.Excess(message) is { } excess)
            return excess;
        var result = await AskAsync(token => _client.PublishAsync(message, token), cancellation);
        // QoS 0 has no answer, but that to a ping shows that the broker has read all before it.
        if (!Limits.TakesQos1)
            await PingAsync(cancellation);
        return result.IsSuccess ? null : BrokerAdvice.Explain(result.ReasonCode);
    }

    /// <returns>Null if it was granted.</returns>
    public async Task<Refusal?> SubscribeAsync(string filter, MqttQualityOfServiceLevel quality, CancellationToken cancellation)
    {
        if (!Limits.HasWildcards && filter.AsSpan().ContainsAny('+', '#'))
            return new("it allows no wildcards", "Allow subscriptions with wildcards on the broker.");
        var answer = await AskAsync(token => _client.SubscribeAsync(filter, quality, token), cancellation);
        var granted = answer.Items.Single().ResultCode;
        if (granted > MqttClientSubscribeResultCode.GrantedQoS2)
            return new(granted.ToString(), BrokerAdvice.CheckAccess);
        if ((int)granted < (int)quality)
            Limits = Limits with { GrantsQos1 = false };
        return null;
    }

    /// <summary>Says goodbye, so that the broker sends no last will.</summary>
    public async Task CloseAsync(CancellationToken cancellation)
    {
        if (_client.IsConnected)
            await _client.TryDisconnectAsync().WaitAsync(cancellation);
    }

    public void Dispose()
    {
        _closing.Cancel();
        _closing.Dispose();
        _client.Dispose();
    }

    /// <returns>Null if the broker hung up without an answer.</returns>
    private async Task<MqttClientConnectResultCode?> ConnectAsync(
        UplinkTarget target, Login login, CancellationToken cancellation)
    {
        using var timeout = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        timeout.CancelAfter(AnswerTimeout);
        MqttClientConnectResult answer;
        try
        {
            answer = await _client.ConnectAsync(target.OptionsFor(login), timeout.Token).WaitAsync(timeout.Token);
        }
        catch (MqttConnectingFailedException error) when (!BrokerAdvice.IsOfTls(error))
        {
            timeout.Token.ThrowIfCancellationRequested();
            return null;
        }
        if (answer.ResultCode == Success)
        {
            (Limits, IsSessionPresent) = (BrokerLimits.Of(answer, login), answer.IsSessionPresent);
            _ = KeepAliveAsync(_closing.Token);
        }
        return answer.ResultCode;
    }

    private async Task KeepAliveAsync(CancellationToken closing)
    {
        using var timer = new PeriodicTimer(0.9 * _packets.KeepAlive);
        try
        {
            while (await timer.WaitForNextTickAsync(closing))
                await PingAsync(closing);
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            _ended.TrySetResult(BrokerAdvice.Explain(error));
        }
    }

    private Task<bool> PingAsync(CancellationToken cancellation) => AskAsync(async token =>
    {
        await _client.PingAsync(token);
        return true;
    }, cancellation);

    private static async Task<T> AskAsync<T>(Func<CancellationToken, Task<T>> request, CancellationToken cancellation)
    {
        using var timeout = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        timeout.CancelAfter(AnswerTimeout);
        return await request(timeout.Token).WaitAsync(timeout.Token);
    }
}
