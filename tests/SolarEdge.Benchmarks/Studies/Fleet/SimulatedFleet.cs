using SolarEdge.Forecasting.Model;
using SolarEdge.Physics;
using SolarEdge.Storage;
using SolarEdge.Testing;
using Xunit;

namespace SolarEdge.Benchmarks.Studies.Fleet;

/// <summary>
/// Sites behind one mosquitto with the shipped access list. The first few are real gateways, and a subscriber stands in for
/// each of the others. The benchmark and the end-to-end tests share it.
/// </summary>
internal sealed class SimulatedFleet : IDisposable
{
    public const string Password = "simulated";

    private readonly ScratchFolder _folder = new();
    private readonly List<ChildProcess> _gateways = [];
    private readonly string _executable;
    private readonly FleetWeather _weather;
    private readonly int _sites, _gatewayCount;

    public SimulatedFleet(string executable, FleetWeather weather, int sites, int gateways)
    {
        (_executable, _weather, _sites, _gatewayCount) = (executable, weather, sites, gateways);
        string accessList = Path.Combine(AppContext.BaseDirectory, "solaredge.acl");
        Broker = new($"password_file {_folder.PathOf("passwords")}", $"acl_file {accessList}");
        Subscribers = [.. Enumerable.Range(gateways, sites - gateways).Select(site => new Subscriber(Broker.Port, IdOf(site)))];
    }

    public Mosquitto Broker { get; }

    public IReadOnlyList<Subscriber> Subscribers { get; }

    /// <summary>The command line of one poll for all sites.</summary>
    public string[] Feed => [_executable, "feed", "--feed", _folder.PathOf("feed.toml"), "--once"];

    private string UplinkUrl => $"mqtt://127.0.0.1:{Broker.Port}";

    /// <summary>Starts the broker, and all gateways but the last, which <see cref="CheckAsync"/> starts after the feed.</summary>
    public async Task StartAsync()
    {
        int[] sites = [.. Enumerable.Range(0, _sites)];
        _folder.Write("password", Password);
        _folder.Write("feed.toml", $$"""
            uplink = { url = "{{UplinkUrl}}", username = "feed", password_file = "password" }
            open_meteo = [{ id = "fleet", base_url = "{{_weather.Url}}", calls_per_month = 100_000_000 }]
            site = [{{string.Join(",\n", sites.Select(SiteTable))}}]
            """);
        string users = string.Concat(sites.Select(IdOf).Append("feed").Select(user => $"{user}:{Password}\n"));
        using (var hashing = ChildProcess.Start("mosquitto_passwd", "-U", _folder.Write("passwords", users)))
            Assert.Equal(0, await hashing.WaitForExitAsync());
        await Broker.StartAsync();

        while (_gateways.Count < _gatewayCount - 1)
            await StartGatewayAsync();
        foreach (var subscriber in Subscribers)
        {
            await subscriber.ConnectAsync();
            // The first asks for every site's topics, and must get no more than the others.
            await subscriber.SubscribeAsync(subscriber == Subscribers[0] ? "#" : $"solaredge/{subscriber.Site}/products/+");
        }
    }

    public Task UntilDeliveredAsync(int polls) => Eventually.TrueAsync(
        () => Subscribers.All(subscriber => subscriber.Received.Count >= polls * FleetWeather.Sources),
        () => $"Only {Subscribers.Sum(subscriber => subscriber.Received.Count)} products reached the subscribers.");

    /// <summary>After one poll: each site has its own products and no others, and can write to no other's topics.</summary>
    public async Task CheckAsync()
    {
        await UntilDeliveredAsync(polls: 1);
        await StartGatewayAsync();
        for (int site = 0; site < _gateways.Count; site++)
            await CheckStoreAsync(site);

        var sender = Subscribers[0];
        string[] barred = [$"{IdOf(0)}/products/own", $"{IdOf(0)}/forecast", $"{IdOf(0)}/status", $"{sender.Site}/products/own"];
        foreach (string topic in barred)
            Assert.Equal(MQTTnet.MqttClientPublishReasonCode.NotAuthorized, await sender.PublishAsync($"solaredge/{topic}"));
        foreach (var subscriber in Subscribers)
        {
            Assert.Equal(FleetWeather.Sources, subscriber.Received.Count);
            Assert.All(subscriber.Received, got => Assert.StartsWith($"solaredge/{subscriber.Site}/products/", got.Topic));
        }
    }

    public void Dispose()
    {
        foreach (var part in _gateways.Concat<IDisposable>(Subscribers).Append(Broker).Append(_folder))
            part.Dispose();
    }

    private static string IdOf(int site) => $"site-{site:0000}";

    /// <summary>Rows of 40 sites from the equator northwards, so that they have daylight in any season.</summary>
    private static Location PlaceOf(int site) => new(site / 40 * 0.5, site % 40);

    private static string SiteTable(int site) => FormattableString.Invariant(
        $$"""{ id = "{{IdOf(site)}}", latitude = {{PlaceOf(site).LatitudeDeg}}, longitude = {{PlaceOf(site).LongitudeDeg}} }""");

    private Task StartGatewayAsync()
    {
        string id = IdOf(_gateways.Count);
        string siteFile = _folder.Write($"{id}.toml", $$"""
            site = {{SiteTable(_gateways.Count)}}
            uplink = { url = "{{UplinkUrl}}", username = "{{id}}", password_file = "password" }
            broker = { listen = "127.0.0.1:0" }
            http = { listen = "127.0.0.1:0" }
            storage = { directory = "{{id}}" }
            """);
        _gateways.Add(ChildProcess.Start(_executable, "run", "--site", siteFile));
        return Broker.WaitForLogAsync($"Received PUBLISH from solaredge-{id}");
    }

    private async Task CheckStoreAsync(int site)
    {
        using var store = Store.OpenReadOnly(_folder.PathOf(IdOf(site)));
        WeatherProduct[] Runs() => [.. store.History.Replay().OfType<ProductFact>().Select(fact => (WeatherProduct)fact.Product)];
        await Eventually.TrueAsync(
            () => Runs().Length >= FleetWeather.Sources, () => $"{IdOf(site)} lacks products:\n{_gateways[site].Output}");

        Assert.Equal(FleetWeather.Sources, Runs().Length);
        var run = Assert.Single(Runs(), run => run.Source == FleetWeather.LargestSource);
        float[][] ghiWm2 = run.Variables[Variables.Ghi];
        Assert.Equal(_weather.Expected(PlaceOf(site), run.Start, ghiWm2[0].Length), ghiWm2);
        Assert.NotEqual(_weather.Expected(PlaceOf(site + 1), run.Start, ghiWm2[0].Length), ghiWm2);
        Assert.DoesNotContain($"Denied PUBLISH from solaredge-{IdOf(site)}", Broker.Log);
    }
}
