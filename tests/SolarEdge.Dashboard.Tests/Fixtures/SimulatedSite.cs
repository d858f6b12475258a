using System.Text.Json.Nodes;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Time.Testing;
using SolarEdge.Demo;
using SolarEdge.Service;
using SolarEdge.Service.State;
using SolarEdge.Simulation;
using SolarEdge.Storage;

namespace SolarEdge.Dashboard.Tests.Fixtures;

/// <summary>The real service on the demo's plant and history, with its clock stopped in the early afternoon in Paris.</summary>
public sealed class SimulatedSite : IAsyncLifetime
{
    private static readonly DateTimeOffset Start = new(2025, 6, 10, 11, 30, 0, TimeSpan.Zero);

    private readonly ScratchFolder _folder = new();
    private readonly FakeTimeProvider _clock = new(Start.AddSeconds(10));
    private SimulatedPyranometer _pyranometer = null!;
    private DemoPlant _plant = null!;
    private DemoUplink _uplink = null!;
    private IHost _host = null!;

    public Uri Address => Gateway.HttpAddress(_host);

    public async Task<JsonNode> GetAsync(string route)
    {
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        return JsonNode.Parse(await http.GetStringAsync(new Uri(Address, $"api/v1/{route}")))!;
    }

    public async ValueTask InitializeAsync()
    {
        var sky = new SimulatedSky(DemoSite.Location, DemoSite.SkySeed);
        DemoHistory.Write(_folder.Root, sky, Start);
        using (var store = Store.Open(_folder.Root))
            store.Add(new SimulatedEnsemble(sky).Run(DemoUplink.LatestRun(Start), Start.AddHours(-1.5)));

        (_pyranometer, _plant, _uplink) = (new(sky, _clock), new(sky, _clock), new(sky, _clock));
        await _uplink.StartAsync();
        var site = DemoSite.Describe(_pyranometer.Endpoint, _plant.Endpoint, _uplink.Port, _folder.Root);
        var paris = TimeZoneInfo.FindSystemTimeZoneById("Europe/Paris");
        site = site with { Site = site.Site with { TimeZone = paris }, Dispatch = site.Dispatch! with { TimeZone = paris } };
        _host = Gateway.Build(site, _clock);
        await _host.StartAsync();
        await SettleAsync();
    }

    public async ValueTask DisposeAsync()
    {
        await _host.StopAsync();
        _host.Dispose();
        _uplink.Dispose();
        await _plant.DisposeAsync();
        await _pyranometer.DisposeAsync();
        _folder.Dispose();
    }

    private async Task SettleAsync()
    {
        var plans = _host.Services.GetRequiredService<LatestPlan>();
        JsonNode? status = null;
        await Eventually.TrueAsync(
            async () =>
            {
                status = await GetAsync("status");
                return plans.Latest is not null && !(bool)status["relearning"]! && (bool)status["uplink"]!["connected"]!
                    && status["sensors"]!.AsArray().All(sensor => (string?)sensor!["state"] == "ok");
            },
            () => $"The simulated site never read all its inputs: {status}");

        // The planner looks for a live state of charge every five seconds.
        _clock.Advance(TimeSpan.FromSeconds(5));
        await Eventually.TrueAsync(
            async () => (string?)(await GetAsync("battery-plan"))["inputs"]![0]!["source"] == "live",
            () => "The plan never took up the state of charge.");
    }
}
