using System.Text.Json.Nodes;
using Microsoft.Extensions.DependencyInjection;
using SolarEdge.Devices.Modbus;
using SolarEdge.Forecasting;
using SolarEdge.Forecasting.Model;
using SolarEdge.Service.Modbus;
using SolarEdge.Service.State;
using SolarEdge.Storage;
using static SolarEdge.Service.Tests.Controllers.ControllerSite;
using static SolarEdge.Service.Tests.TestGateway;

namespace SolarEdge.Service.Tests.Controllers;

/// <summary>What [forecast] does to each output.</summary>
public sealed class ForecastSettingsTests : IAsyncDisposable
{
    private const string Week = "[forecast]\nhorizon = '7d'\n";

    /// <summary>A week from 12:03 ends in the step that begins at 12:00.</summary>
    private const int WeekSteps = 7 * 96 + 1;

    private readonly TestGateway _gateway = new();

    public static TheoryData<string> SingleMethods => [.. Engine.Methods.Except([EngineOptions.AutoMethod])];

    public ValueTask DisposeAsync() => _gateway.DisposeAsync();

    [Fact]
    public async Task A_week_reaches_both_brokers_and_the_store_whole()
    {
        using var uplink = new Mosquitto();
        await uplink.StartAsync();
        await _gateway.StartWithAsync(Toml($"{Week}[uplink]\nurl = 'mqtt://127.0.0.1:{uplink.Port}'"));

        string message = await _gateway.GetTextAsync("forecast");
        Assert.Equal(WeekSteps, Parse(message).PowerKw!.Mean.Length);
        // It is larger than any packet that a reader may send.
        Assert.InRange(message.Length, 64 * 1024, 160_000);
        foreach (int port in new[] { _gateway.BrokerPort, uplink.Port })
            Assert.Equal(message, await MqttTools.RetainedAsync(port, ForecastTopic));
        using var store = Store.OpenReadOnly(_gateway.SiteFile.Storage.Directory);
        Assert.Equal(_gateway.Latest.Ghi!.Mean, store.LatestForecast()!.Ghi!.Mean, (made, read) => Math.Abs(made - read) < 0.2);
        Assert.Equal(TimeSpan.FromDays(7), _gateway.Host.Services.GetRequiredService<EngineOptions>().Horizon);
    }

    [Fact]
    public async Task Every_route_covers_the_week_and_the_registers_its_first_three_days()
    {
        await _gateway.StartWithAsync(Toml($"{Week}{BatteryTable}[modbus]\nlisten = '127.0.0.1:0'"));
        await MqttTools.RetainedAsync(_gateway.BrokerPort, "solaredge/field/battery-plan");
        string[] routes = ["forecast", "energy", "scenarios", "evcc", "emhass", "battery-plan", "status", "record"];
        List<(string Route, string Text)> replies = [];
        foreach (string route in routes)
            replies.Add((route, await _gateway.GetTextAsync(route)));
        var json = replies.ToDictionary(reply => reply.Route, reply => JsonNode.Parse(reply.Text)!);

        await JsonSchemas.AssertValidAsync(replies);
        Assert.Equal(WeekSteps, json["scenarios"]["scenarios"]![199]!.AsArray().Count);
        Assert.Equal((WeekSteps, WeekSteps + 1), (json["evcc"].AsArray().Count, json["emhass"].AsObject().Count));
        Assert.Equal(WeekSteps, json["battery-plan"]["path"]!["soc_percent"]!["mean"]!.AsArray().Count);
        Assert.Equal(168, json["status"]["horizon_hours"].Number());
        Assert.Equal(7 * 1440, json["record"]["weights"]!["lead_minutes"]!.AsArray().Select(lead => (int)lead!).ToArray()[^2]);
        var days = json["energy"]["days"]!.AsArray();
        Assert.Equal(Enumerable.Range(2, 6).Select(day => $"2020-06-0{day}"), days.Select(day => day!["date"].Text()));
        // The last whole day begins at 22:00 UTC on 6 June.
        Assert.Equal(_gateway.Latest.PowerKw!.Mean.Skip(5 * 96 + 40).Take(96).Sum() / 4, days[^1]!["mean"].Number(), 0.5);

        var snapshot = _gateway.Host.Services.GetRequiredService<Snapshots>().Take();
        var range = new RegisterRange(RegisterTable.Input, 4000 + 2 * 287, 4);
        Assert.Equal(
            [(int)Math.Round(_gateway.Latest.PowerKw.Mean[287] * 1000.0), RegisterMap.NotAvailable],
            RegisterMap.Read(snapshot, range, lowWordFirst: false)!.Chunk(2).Select(words => words[0] << 16 | words[1]));
    }

    [Fact]
    public async Task The_record_scores_a_forecast_that_was_made_a_week_before()
    {
        var hour = Noon.AddHours(-1);
        using (var store = Store.Open(_gateway.SiteFile.Storage.Directory))
        {
            var issued = hour.AddDays(-6.5);
            store.Add(new Engine(_gateway.SiteFile.Site, new EngineOptions()).Issue(issued, issued, WeekSteps));
            store.Add(new Measurement("mast", Variables.Ghi, new(hour, hour + Schedule.Step), 600), FailedChecks.None);
        }
        await _gateway.StartWithAsync(Toml(Week));

        var lead = Assert.Single((await _gateway.GetAsync("record?variable=ghi&days=1"))["leads"]!.AsArray())!;

        Assert.Equal(1, (int)lead["count"]!);
        Assert.InRange(lead["up_to_minutes"].Number(), 6.5 * 1440, 7 * 1440);
    }

    [Theory]
    [MemberData(nameof(SingleMethods))]
    public async Task One_method_gives_its_own_forecast_and_no_weights(string method)
    {
        await _gateway.StartWithAsync(Toml($"[forecast]\nmethod = '{method}'"));
        await MqttTools.PublishAsync(_gateway.BrokerPort, ProductTopic, Message(Weather(100)));
        await _gateway.RunUntilAsync(() => _gateway.Latest.Inputs.Count > 0);
        var forecast = _gateway.Latest;

        var engine = new Engine(_gateway.SiteFile.Site, new EngineOptions { Method = method });
        Assert.Null(engine.Accept(Weather(100) with { Available = _gateway.Clock.Start }));
        Assert.Equal(engine.Issue(forecast.Issued, forecast.Start, forecast.Ghi!.Mean.Length).Ghi!.Mean, forecast.Ghi.Mean);
        Assert.Equal(method, (await _gateway.GetAsync("status"))["method"].Text());
        Assert.Null((await _gateway.GetAsync("record"))["weights"]);
        Assert.InRange((await _gateway.GetAsync("energy"))["days"]![1]!["mean"].Number(), 10, 100);
    }
}
