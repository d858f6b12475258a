using SolarEdge.Forecasting.Model;
using SolarEdge.Physics;
using SolarEdge.Storage;
using SolarEdge.Testing;
using Xunit;

namespace SolarEdge.Benchmarks.Studies.Fleet;

/// <summary>
/// Sites behind one broker. The first few are real gateways, and a subscriber stands in for each of the others. The
/// benchmarks and the end-to-end tests share it.
/// </summary>
internal sealed class SimulatedFleet : IDisposable
{
    public const string Password = "simulated";

    private readonly ScratchFolder _folder = new();
    private readonly List<ChildProcess> _gateways = [];
    private readonly string _executable;
    private readonly IFleetBroker _broker;
    private readonly FleetWeather _weather;
    private readonly int _sites, _gatewayCount;

    public SimulatedFleet(string executable, IFleetBroker broker, FleetWeather weather, int sites, int gateways)
    {
        (_executable, _broker, _weather, _sites, _gatewayCount) = (executable, broker, weather, sites, gateways);
        // The first asks for every site's topics, and must get no more than the others. NATS would refuse it outright.
        Subscribers = [.. Enumerable.Range(gateways, sites - gateways).Select(site => new Subscriber(
            broker, IdOf(site), site == gateways && broker is SingleBroker ? "#" : $"solaredge/{IdOf(site)}/products/+"))];
    }

    public IReadOnlyList<string> GatewayIds => [.. Enumerable.Range(0, _gateways.Count).Select(IdOf)];

    /// <summary>How often a subscriber has been sent a product that it had already.</summary>
    public int Repeats => Subscribers.Sum(subscriber => subscriber.Received.Count - subscriber.Runs);

    public IReadOnlyList<Subscriber> Subscribers { get; }

    /// <summary>The command line of one poll for all sites.</summary>
    public string[] Feed => [_executable, "feed", "--feed", _folder.PathOf("feed.toml"), "--once"];

    private string UplinkUrl => $"mqtt://127.0.0.1:{_broker.Port}";

    /// <summary>Starts the broker, and all gateways but the last, which <see cref="StartLateGatewayAsync"/> starts.</summary>
    public async Task StartAsync()
    {
        int[] sites = [.. Enumerable.Range(0, _sites)];
        _folder.Write("password", Password);
        _folder.Write("feed.toml", $$"""
            uplink = { url = "{{UplinkUrl}}", username = "feed", password_file = "password" }
            open_meteo = [{ id = "fleet", base_url = "{{_weather.Url}}", calls_per_month = 100_000_000 }]
            site = [{{string.Join(",\n", sites.Select(SiteTable))}}]
            """);
        await _broker.StartAsync([.. sites.Select(IdOf)]);

        foreach (var subscriber in Subscribers)
            await subscriber.JoinAsync();
        while (_gateways.Count < _gatewayCount - 1)
            await StartGatewayAsync();
    }

    public Task StartLateGatewayAsync() => StartGatewayAsync();

    /// <summary>A poll that publishes nothing, so that the simulated weather is computed before one is timed.</summary>
    public void Rehearse()
    {
        using var folder = new ScratchFolder();
        TimedRun.Of([.. Feed, "--out", folder.PathOf("{site}.jsonl")]);
    }

    /// <summary>Each site gets its own products of so many polls, and no others.</summary>
    public async Task CheckAsync(int polls)
    {
        int runs = polls * FleetWeather.Sources;
        await Eventually.TrueAsync(
            () => Subscribers.All(subscriber => subscriber.Runs >= runs),
            () => $"These lack runs: {string.Join(", ", Subscribers.Where(it => it.Runs < runs).Select(it => it.Site))}.");
        for (int site = 0; site < _gateways.Count; site++)
            await CheckStoreAsync(site, polls);
        foreach (var subscriber in Subscribers)
        {
            Assert.Equal(runs, subscriber.Runs);
            Assert.All(subscriber.Received, got => Assert.StartsWith($"solaredge/{subscriber.Site}/products/", got.Topic));
        }
    }

    public void Dispose()
    {
        foreach (var part in _gateways.Concat<IDisposable>(Subscribers).Append(_folder))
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
        return _gateways[^1].WaitForOutputAsync("Connected to the uplink");
    }

    private async Task CheckStoreAsync(int site, int polls)
    {
        using var store = Store.OpenReadOnly(_folder.PathOf(IdOf(site)));
        WeatherProduct[] Runs() => [.. store.History.Replay().OfType<ProductFact>().Select(fact => (WeatherProduct)fact.Product)];
        await Eventually.TrueAsync(
            () => Runs().Length >= polls * FleetWeather.Sources, () => $"{IdOf(site)} lacks products:\n{_gateways[site].Output}");

        Assert.Equal(
            Enumerable.Repeat(polls, FleetWeather.Sources), Runs().CountBy(run => run.Source).Select(runs => runs.Value));
        foreach (var run in Runs().Where(run => run.Source == FleetWeather.LargestSource))
        {
            float[][] ghiWm2 = run.Variables[Variables.Ghi];
            Assert.Equal(_weather.Expected(PlaceOf(site), run.Start, ghiWm2[0].Length), ghiWm2);
            Assert.NotEqual(_weather.Expected(PlaceOf(site + 1), run.Start, ghiWm2[0].Length), ghiWm2);
        }
        Assert.Contains(Runs(), run => run.Source == FleetWeather.LargestSource);
    }
}
