using SolarEdge.Configuration;
using SolarEdge.Feeding;
using SolarEdge.Feeds;
using SolarEdge.Service.Mqtt;
using SolarEdge.Tests.Service;

namespace SolarEdge.Tests.Feeding;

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
