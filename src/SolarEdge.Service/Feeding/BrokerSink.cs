using System.Collections.Concurrent;
using System.Threading.Channels;
using MQTTnet;
using SolarEdge.Feeds;
using SolarEdge.Feeds.Polling;
using SolarEdge.Service.Mqtt;

namespace SolarEdge.Service.Feeding;

/// <summary>Publishes products at QoS 1, several at a time. While the broker is away they and their sources wait.</summary>
/// <param name="waitsForBroker">False to give up on a broker after a few tries.</param>
internal sealed class BrokerSink(
    UplinkTarget target, PublishSettings settings, bool waitsForBroker, TimeProvider clock, ILogger log) : IProductSink
{
    private const int MaxInFlight = 16;
    private const int MaxTries = 3;

    private readonly Channel<MqttApplicationMessage> _queue = Channel.CreateBounded<MqttApplicationMessage>(2 * MaxInFlight);
    private readonly Backoff _backoff = new(target.Options.ClientId);
    private readonly ProblemLog _problems = new(target.Address, clock, log);

    /// <summary>Taken from the queue, and not yet acknowledged.</summary>
    private readonly List<MqttApplicationMessage> _pending = [];

    private readonly ConcurrentDictionary<(string Site, string Source), DateTimeOffset> _newestRuns = new();

    private MqttClientConnectResult? _broker;

    /// <summary>How many the broker has accepted.</summary>
    public int Delivered { get; private set; }

    public async Task SendAsync(FeedProduct product, CancellationToken cancellation)
    {
        var now = clock.GetUtcNow();
        // A late file sends an old run again, which must not take the newest one's place. One from the future has no say.
        bool isOutdated = product.Product is WeatherProduct run && run.Run < _newestRuns.AddOrUpdate(
            (product.Site.Id, run.Source), run.Run, (_, newest) => newest > run.Run && newest <= now ? newest : run.Run);
        var message = ProductMessage.Of(product, isOutdated ? settings with { Retain = false } : settings, now);
        await _queue.Writer.WriteAsync(message, cancellation);
    }

    /// <summary>Lets <see cref="RunAsync"/> end, once all is sent.</summary>
    public void Complete() => _queue.Writer.TryComplete();

    /// <exception cref="IOException">The broker cannot be reached, and is not waited for.</exception>
    public async Task RunAsync(CancellationToken cancellation)
    {
        using var client = new MqttClientFactory().CreateMqttClient();
        int failures = 0;
        while (_pending.Count > 0 || await _queue.Reader.WaitToReadAsync(cancellation))
        {
            if (!client.IsConnected)
                await ConnectAsync(client, cancellation);
            // After a failure they go one by one, to find the message over which a broker hangs up.
            int window = failures > 0 ? 1 : Math.Clamp((int?)_broker!.ReceiveMaximum ?? MaxInFlight, 1, MaxInFlight);
            while (_pending.Count < window && _queue.Reader.TryRead(out var message))
                _pending.Add(message);
            if (await PublishAsync(client, window, cancellation))
            {
                failures = 0;
                _backoff.Reset();
                continue;
            }
            if (++failures > MaxTries)
            {
                Refused(_pending[0], "never acknowledged");
                _pending.RemoveAt(0);
                failures = 0;
            }
            await DisconnectAsync(client, cancellation);
            await Task.Delay(_backoff.Next(), clock, cancellation);
        }
        await DisconnectAsync(client, cancellation);
    }

    /// <returns>Whether the broker answered for each.</returns>
    private async Task<bool> PublishAsync(IMqttClient client, int window, CancellationToken cancellation)
    {
        MqttApplicationMessage[] batch = [.. _pending.Take(window)];
        string?[] answers = await Task.WhenAll(batch.Select(message => AnswerToAsync(client, message, cancellation)));
        foreach (var (message, answer) in batch.Zip(answers).Where(pair => pair.Second is not null))
        {
            _pending.Remove(message);
            if (answer == "")
                Delivered++;
            else
                Refused(message, answer!);
        }
        cancellation.ThrowIfCancellationRequested();
        return !answers.Contains(null);
    }

    /// <returns>Empty if it is accepted, the reason if it is refused, and null without an answer.</returns>
    private async Task<string?> AnswerToAsync(IMqttClient client, MqttApplicationMessage message, CancellationToken cancellation)
    {
        if (message.Payload.Length > _broker!.MaximumPacketSize && _broker.MaximumPacketSize > 0)
            return "too large";
        message.Retain &= _broker.RetainAvailable;
        try
        {
            var result = await Uplink.AskAsync(token => client.PublishAsync(message, token), cancellation);
            return result.IsSuccess ? "" : result.ReasonCode.ToString();
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            return null;
        }
    }

    private void Refused(MqttApplicationMessage message, string reason) => _problems.Report(new FeedProblem(
        target.Address, null, $"A product on {message.Topic} is lost ({reason}). Check its access list and size limit."));

    private async Task ConnectAsync(IMqttClient client, CancellationToken cancellation)
    {
        string? reported = null;
        for (int tries = 1; await TryConnectAsync(client, cancellation) is { } reason; tries++)
        {
            cancellation.ThrowIfCancellationRequested();
            if (!waitsForBroker && tries == MaxTries)
                throw new IOException($"The broker {target.Address} is down: {reason}. Check it and [uplink], or give --out.");
            if (reason != reported)
                log.BrokerDown(target.Address, reason);
            reported = reason;
            await Task.Delay(_backoff.Next(), clock, cancellation);
        }
        log.BrokerUp(target.Address);
    }

    /// <returns>Why it failed, or null.</returns>
    private async Task<string?> TryConnectAsync(IMqttClient client, CancellationToken cancellation)
    {
        try
        {
            _broker = await Uplink.AskAsync(token => client.ConnectAsync(target.Options, token), cancellation);
            return _broker.ResultCode == MqttClientConnectResultCode.Success
                ? null
                : $"it refuses the connection ({_broker.ResultCode}); {Uplink.RemedyFor(_broker.ResultCode)}";
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            return Uplink.Explain(error);
        }
    }

    private static async Task DisconnectAsync(IMqttClient client, CancellationToken cancellation)
    {
        if (client.IsConnected)
            await client.TryDisconnectAsync().WaitAsync(cancellation);
    }
}
