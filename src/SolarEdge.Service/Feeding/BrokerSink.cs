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
    private readonly Backoff _backoff = new(target.ClientId);
    private readonly ProblemLog _problems = new(target.Address, clock, log);

    /// <summary>Taken from the queue, and not yet acknowledged.</summary>
    private readonly List<MqttApplicationMessage> _pending = [];

    private readonly ConcurrentDictionary<(string Site, string Source), DateTimeOffset> _newestRuns = new();

    /// <summary>The connections in a row that ended over the first of <see cref="_pending"/>.</summary>
    private int _failures;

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
        while (_pending.Count > 0 || await _queue.Reader.WaitToReadAsync(cancellation))
        {
            using var link = await ConnectAsync(cancellation);
            bool wasAnswered = await ServeAsync(link, cancellation);
            await link.CloseAsync(cancellation);
            if (wasAnswered)
                continue;
            if (++_failures > MaxTries)
            {
                Report(_pending[0], BrokerAdvice.HangsUp);
                _pending.RemoveAt(0);
                _failures = 0;
            }
            await Task.Delay(_backoff.Next(), clock, cancellation);
        }
    }

    /// <summary>Publishes until all is sent or the connection has ended.</summary>
    /// <returns>Whether the broker answered for all that it was sent.</returns>
    private async Task<bool> ServeAsync(BrokerLink link, CancellationToken cancellation)
    {
        do
        {
            // After a failure they go one by one, to find the message over which a broker hangs up.
            int window = _failures > 0 ? 1 : Math.Min(link.Limits.InFlight, MaxInFlight);
            while (_pending.Count < window && _queue.Reader.TryRead(out var message))
                _pending.Add(message);
            if (!await PublishAsync(link, [.. _pending.Take(window)], cancellation))
                return false;
            _failures = 0;
            _backoff.Reset();
        }
        while ((_pending.Count > 0 || await _queue.Reader.WaitToReadAsync(cancellation)) && link.IsOpen);
        return true;
    }

    /// <returns>Whether the broker answered for each.</returns>
    private async Task<bool> PublishAsync(BrokerLink link, MqttApplicationMessage[] batch, CancellationToken cancellation)
    {
        if (link.Limits.Version == MqttVersion.V311)
            Array.ForEach(batch, message => message.Topic = Topics.WithoutDotsInSource(message.Topic));
        Task<Refusal?>[] answers = [.. batch.Select(message => link.PublishAsync(message, cancellation))];
        await Task.WhenAll(answers.Cast<Task>()).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        foreach (var (message, answer) in batch.Zip(answers).Where(pair => pair.Second.IsCompletedSuccessfully))
        {
            _pending.Remove(message);
            if (await answer is { } refusal)
                Report(message, refusal);
            else
                Delivered++;
        }
        cancellation.ThrowIfCancellationRequested();
        return answers.All(answer => answer.IsCompletedSuccessfully);
    }

    private void Report(MqttApplicationMessage message, Refusal refusal) => Report(
        $"A product on {message.Topic} is lost ({refusal.Reason}). "
        + (settings.Gzip ? refusal : refusal.OrGzipIn("[publish]")).Remedy);

    private void Report(string problem) => _problems.Report(new FeedProblem(target.Address, null, problem));

    private async Task<BrokerLink> ConnectAsync(CancellationToken cancellation)
    {
        string? reported = null;
        for (int tries = 1; ; tries++)
        {
            try
            {
                var link = await BrokerLink.OpenAsync(target, take: null, cancellation);
                log.BrokerUp(target.Address);
                foreach (var lack in link.Limits.Shortfalls)
                    Report($"The broker {lack.Reason}. {lack.Remedy}");
                return link;
            }
            catch (Exception error) when (error is not OutOfMemoryException)
            {
                cancellation.ThrowIfCancellationRequested();
                string reason = BrokerAdvice.Explain(error);
                if (!waitsForBroker && tries == MaxTries)
                {
                    throw new IOException(
                        $"The broker {target.Address} is down: {reason}. Check it and [uplink], or give --out.");
                }
                if (reason != reported)
                    log.BrokerDown(target.Address, reason);
                reported = reason;
            }
            await Task.Delay(_backoff.Next(), clock, cancellation);
        }
    }
}
