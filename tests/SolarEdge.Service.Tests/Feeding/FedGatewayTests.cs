using SolarEdge.Configuration;
using SolarEdge.Feeds;
using SolarEdge.Feeds.Polling;
using SolarEdge.Service.Feeding;
using SolarEdge.Service.Mqtt;

namespace SolarEdge.Service.Tests.Feeding;

public sealed class FedGatewayTests
{
    [Fact]
    public async Task The_service_fetches_its_own_weather_and_recovers_from_a_failure_at_the_start()
    {
        await using var gateway = new TestGateway();
        using var web = new LoopbackWeb(_ => new("", 503));
        string text = $"[site]\nid = 'field'\nlatitude = 48.7\nlongitude = 2.2\n[open_meteo]\nbase_url = '{web.Url}'";
        gateway.SiteFile = gateway.SiteFile with { OpenMeteo = SiteFileReader.Parse(text, "site.toml").OpenMeteo };
        await gateway.StartAsync();
        await gateway.WaitUntilAsync(() => gateway.Logged("Open-Meteo answers 503"));
        const int NoonTomorrow = 96;
        float blind = gateway.Latest.Ghi!.Mean[NoonTomorrow];

        web.Answer = new SimulatedOpenMeteo(gateway.Clock).Answer;
        await gateway.RunUntilAsync(() => gateway.Latest.Inputs.Count == 3);

        Assert.InRange(gateway.Latest.Ghi!.Mean[NoonTomorrow], 100, 0.6 * blind);
        Assert.Equal(3, gateway.StoredProducts().Length);
    }

    [Fact]
    public async Task A_service_that_keeps_restarting_does_not_spend_the_calls()
    {
        await using var gateway = new TestGateway();
        int calls = 0;
        using var web = new LoopbackWeb(request =>
        {
            Interlocked.Increment(ref calls);
            return new SimulatedOpenMeteo(gateway.Clock).Answer(request);
        });
        string text = "[site]\nid = 'field'\nlatitude = 48.7\nlongitude = 2.2\n"
            + $"[open_meteo]\nbase_url = '{web.Url}'\nensemble_models = []\ncells = 1";
        gateway.SiteFile = gateway.SiteFile with { OpenMeteo = SiteFileReader.Parse(text, "site.toml").OpenMeteo };
        File.WriteAllText(Path.Combine(gateway.SiteFile.Storage.Directory, "open-meteo.polls"), "damaged \0 by a cut");
        const int Allowed = 1 + PollSchedule.EarlyPollsPerDay;
        for (int start = 1; start <= Allowed; start++)
        {
            await gateway.StartAsync();
            await gateway.WaitUntilAsync(() => gateway.StoredProducts().Length == start);
            await gateway.StopAsync();
            gateway.Clock.Advance(TimeSpan.FromSeconds(5));
        }

        await gateway.StartAsync();

        await gateway.WaitUntilAsync(() => gateway.Logged("waits until 2020-06-01T13:03:25Z"));
        Assert.Equal(Allowed, calls);
        gateway.Clock.Advance(TimeSpan.FromHours(1));
        await gateway.RunUntilAsync(() => calls > Allowed);
    }

    [Fact]
    public async Task An_old_run_that_is_sent_again_leaves_the_newest_one_retained()
    {
        using var uplink = new Mosquitto();
        await uplink.StartAsync();
        await using var gateway = new TestGateway();
        var target = UplinkTarget.ForPublisher(new("127.0.0.1", uplink.Port));
        var sink = new BrokerSink(target, new PublishSettings(), waitsForBroker: false, gateway.Clock, gateway);
        FeedSite site = new("field", gateway.SiteFile.Site.Location);
        foreach (int runHour in (int[])[6, 0])
            await sink.SendAsync(new FeedProduct(site, TestGateway.Weather(100, runHour)), CancellationToken.None);
        sink.Complete();

        await sink.RunAsync(TestContext.Current.CancellationToken);

        Assert.Equal(2, sink.Delivered);
        Assert.Equal(
            TestGateway.Message(TestGateway.Weather(100, runHour: 6)),
            await MqttTools.RetainedAsync(uplink.Port, TestGateway.ProductTopic));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_gzipped_product_is_taken_on_either_broker(bool onUplink)
    {
        using var uplink = new Mosquitto();
        await uplink.StartAsync();
        await using var gateway = new TestGateway(new UplinkSettings("127.0.0.1", uplink.Port));
        var product = new FeedProduct(new("field", gateway.SiteFile.Site.Location), TestGateway.Weather(100));
        var settings = new PublishSettings(Gzip: true);
        Assert.Equal(0x1f, ProductMessage.Of(product, settings, TestGateway.Noon).Payload.FirstSpan[0]);
        if (!onUplink)
            await gateway.StartAsync();

        var target = UplinkTarget.ForPublisher(new("127.0.0.1", onUplink ? uplink.Port : gateway.BrokerPort));
        var sink = new BrokerSink(target, settings, waitsForBroker: false, gateway.Clock, gateway);
        await sink.SendAsync(product, CancellationToken.None);
        sink.Complete();
        await sink.RunAsync(TestContext.Current.CancellationToken);
        // This gateway is new to the uplink, so it depends on the run being retained.
        if (onUplink)
            await gateway.StartAsync();

        await gateway.RunUntilAsync(() => gateway.IsBasedOn(gateway.Latest, product.Product));
        Assert.Equal(1, sink.Delivered);
    }
}
