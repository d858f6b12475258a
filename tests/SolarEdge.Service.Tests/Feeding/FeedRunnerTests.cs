using Microsoft.Extensions.Time.Testing;
using SolarEdge.Configuration;
using SolarEdge.Feeds;
using SolarEdge.Feeds.Polling;
using SolarEdge.Formats;
using SolarEdge.Service.Feeding;
using SolarEdge.Service.Logging;
using SolarEdge.Service.Mqtt;

namespace SolarEdge.Service.Tests.Feeding;

public sealed class FeedRunnerTests
{
    private static readonly FeedSite Site = new("field", new(48.7, 2.2));
    private static readonly FeedProduct Run = new(Site, TestGateway.Weather(100));

    [Fact]
    public async Task A_lasting_fault_is_logged_once_and_a_recording_is_added_to()
    {
        using var folder = new ScratchFolder();
        using var text = new StringWriter();
        using var stop = new CancellationTokenSource();
        var clock = new FakeTimeProvider();
        string file = folder.Write("replay", TestGateway.Message(Run.Product));
        using var sink = new ReplaySink(file, records: true, text, []);
        var source = new Scripted(poll => poll < 4 ? throw new IOException("simulated") : poll == 4 ? [Run] : []);

        using var log = new OperatorLog(text, clock);
        var running = new FeedRunner(sink, clock, log).RunAsync([new(source, [Site])], false, stop.Token);
        await Eventually.TrueAsync(
            () =>
            {
                clock.Advance(source.UntilNextPoll);
                return source.Polls > 5;
            },
            text.ToString);
        await stop.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => running);
        log.Dispose();
        Assert.Equal(
            ["warning: test: The poll failed: simulated", "info: test: 1 new.", "info: test delivers again."],
            text.ToString().Trim().Split('\n').Select(line => line.Split(' ', 2)[1]));
        Assert.Equal(2, ProductFile.Read(file, problem => Assert.Fail(problem.Message)).Count());
    }

    [Fact]
    public async Task A_replay_is_in_the_order_in_which_products_became_known()
    {
        using var text = new StringWriter();
        using var sink = new ReplaySink("-", records: false, text, []);
        var later = Run.Product with { Available = TestGateway.Noon.AddHours(1) };

        await sink.SendAsync(Run with { Product = later }, CancellationToken.None);
        await sink.SendAsync(Run, CancellationToken.None);
        sink.Flush();

        Assert.Equal($"{TestGateway.Message(Run.Product)}\n{TestGateway.Message(later)}\n", text.ToString());
    }

    [Fact]
    public async Task Products_outlast_an_outage_of_the_broker()
    {
        using var broker = new Mosquitto();
        using var text = new StringWriter();
        await broker.StartAsync();
        var clock = TimeProvider.System;
        using var log = new OperatorLog(text, clock);
        var sink = new BrokerSink(UplinkTarget.ForPublisher(new("127.0.0.1", broker.Port)), new(), true, clock, log);
        var running = sink.RunAsync(TestContext.Current.CancellationToken);
        await sink.SendAsync(Run, CancellationToken.None);
        await Eventually.TrueAsync(() => sink.Delivered == 1, text.ToString);

        broker.Stop();
        for (int i = 0; i < 20; i++)
            await sink.SendAsync(Run, CancellationToken.None);
        await broker.StartAsync();
        sink.Complete();
        await running;

        Assert.Equal(21, sink.Delivered);
    }

    [Fact]
    public void A_run_is_retained_until_a_day_after_its_last_step_and_a_past_one_not_at_all()
    {
        var message = ProductMessage.Of(Run, new PublishSettings(), TestGateway.Noon);

        Assert.Equal((true, (26 + 24) * 3600u), (message.Retain, message.MessageExpiryInterval));
        Assert.False(ProductMessage.Of(Run, new PublishSettings(), TestGateway.Noon.AddDays(2)).Retain);
        Assert.False(ProductMessage.Of(Run, new PublishSettings(Retain: false), TestGateway.Noon).Retain);
    }

    private sealed class Scripted(Func<int, FeedResult[]> poll) : IFeedSource
    {
        public int Polls { get; private set; }

        public string Name => "test";

        public TimeSpan UntilNextPoll => TimeSpan.FromSeconds(1);

        public IAsyncEnumerable<FeedResult> PollAsync(IReadOnlyList<FeedSite> sites, CancellationToken cancellation) =>
            poll(++Polls).ToAsyncEnumerable();
    }
}
