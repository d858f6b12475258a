using System.Globalization;
using System.Net;
using Microsoft.Extensions.DependencyInjection;
using SolarEdge.Service.State;
using static SolarEdge.Service.Tests.Controllers.ControllerSite;
using static SolarEdge.Service.Tests.TestGateway;

namespace SolarEdge.Service.Tests.Controllers;

public sealed class RouteTests : IAsyncDisposable
{
    private readonly TestGateway _gateway = new();

    public ValueTask DisposeAsync() => _gateway.DisposeAsync();

    [Fact]
    public async Task Evcc_gets_watts_at_the_asked_quantile_in_the_slot_that_they_belong_to()
    {
        await _gateway.StartWithAsync(Toml("[controllers]\nquantile = 0.3"));
        _gateway.Publish((time, level) => time == Noon.AddMinutes(15) ? 10 * level : 0);

        Assert.StartsWith(
            """[{"start":"2020-06-01T12:00:00Z","end":"2020-06-01T12:15:00Z","value":0},"""
            + """{"start":"2020-06-01T12:15:00Z","end":"2020-06-01T12:30:00Z","value":3000},""",
            await _gateway.GetTextAsync("evcc"));
        foreach (var (quantile, watts) in new[] { ("0.2", 2000), ("0.225", 2250), ("0.95", 9500), ("mean", 5000) })
            Assert.Equal(watts, (await _gateway.GetAsync($"evcc?quantile={quantile}"))[1]!["value"].Number());
    }

    [Fact]
    public async Task Emhass_gets_an_object_of_step_starts_that_ends_on_zero()
    {
        await _gateway.StartWithAsync(Toml());
        _gateway.Publish((_, _) => 4.6);

        string reply = await _gateway.GetTextAsync("emhass");

        Assert.StartsWith("""{"2020-06-01T12:00:00+00:00":4600,"2020-06-01T12:15:00+00:00":4600,""", reply);
        Assert.EndsWith(""","2020-06-04T12:00:00+00:00":4600,"2020-06-04T12:15:00+00:00":0}""", reply);
    }

    [Theory]
    [InlineData("Europe/Paris", "2026-03-28T11:00:00Z", "2026-03-28T23:00:00Z", 23, "2026-03-30T22:00:00Z")]
    [InlineData("Europe/Paris", "2026-10-23T22:00:05Z", "2026-10-24T22:00:00Z", 25, "2026-10-26T23:00:00Z")]
    [InlineData("Asia/Kathmandu", "2026-06-01T18:14:00Z", "2026-06-01T18:15:00Z", 24, "2026-06-03T18:15:00Z")]
    [InlineData("Australia/Lord_Howe", "2025-10-04T02:00:00Z", "2025-10-04T13:30:00Z", 23.5, "2025-10-06T13:00:00Z")]
    [InlineData("America/Santiago", "2025-09-06T16:00:00Z", "2025-09-07T04:00:00Z", 23, "2025-09-09T03:00:00Z")]
    public async Task Days_are_local_and_slots_pass_the_third_midnight(
        string zone, string now, string midnight, double hoursTomorrow, string thirdMidnight)
    {
        _gateway.Clock.SetUtcNow(Time(now));
        await _gateway.StartWithAsync(Toml(zone: zone));
        _gateway.Publish((_, _) => 2, measuredKwh: 7);

        var energy = await _gateway.GetAsync("energy");
        var slots = (await _gateway.GetAsync("evcc")).AsArray();

        double restKwh = 2 * (Time(midnight) - Time(now)).TotalHours;
        Assert.Equal(midnight, energy["rest_of_today"]!["end"].Text());
        Assert.Equal(restKwh, energy["rest_of_today"]!["mean"].Number(), 0.001);
        Assert.Equal(7 + restKwh, energy["today"]!["quantiles"]![1].Number(), 0.001);
        Assert.Equal(2 * hoursTomorrow, energy["days"]![0]!["mean"].Number());
        Assert.Equal(thirdMidnight, energy["days"]![1]!["end"].Text());
        Assert.True(Time(slots[^1]!["start"].Text()) >= Time(thirdMidnight));
        Assert.Equal(slots.SkipLast(1).Select(slot => slot!["end"].Text()), slots.Skip(1).Select(slot => slot!["start"].Text()));
        Assert.All(slots, slot => Assert.Equal(0, Time(slot!["start"].Text()).ToUnixTimeSeconds() % 900));
    }

    [Fact]
    public async Task A_window_is_given_by_times_with_any_offset_or_from_now()
    {
        await _gateway.StartWithAsync(Toml());
        _gateway.Publish((_, _) => 2);

        foreach (var (query, start, energyKwh) in new[]
        {
            ("from=2020-06-01T13:00:00Z&to=2020-06-01T13:06:00Z", "2020-06-01T13:00:00Z", 0.2),
            ("from=2020-06-01T18:45:00+05:45&to=2020-06-01T16:00%2B02:00", "2020-06-01T13:00:00Z", 2),
            ("to=3h", "2020-06-01T12:03:10Z", 6),
            ("from=1h", "2020-06-01T13:03:10Z", 48),
        })
        {
            var window = (await _gateway.GetAsync($"energy?{query}"))["window"]!;
            Assert.Equal((start, energyKwh), (window["start"].Text(), window["mean"].Number()));
        }
    }

    [Fact]
    public async Task The_scenarios_are_those_that_the_energy_comes_from()
    {
        await _gateway.StartWithAsync(Toml());
        _gateway.Publish((_, level) => 10 * level);

        var paths = (await _gateway.GetAsync("scenarios"))["scenarios"]!.AsArray();
        var window = (await _gateway.GetAsync("energy?from=2020-06-01T12:00:00Z&to=2020-06-01T18:00:00Z"))["window"]!;

        double[] sums = [.. paths.Select(path => path!.AsArray().Take(24).Sum(power => power.Number()) / 4).Order()];
        Assert.Equal(200, sums.Length);
        Assert.InRange(window["quantiles"]![1].Number(), sums[18], sums[21]);
        Assert.Equal(3, (await _gateway.GetAsync("scenarios?count=3&variable=ghi"))["scenarios"]!.AsArray().Count);
    }

    [Fact]
    public async Task Commitments_follow_a_known_burst_of_sun()
    {
        await _gateway.StartWithAsync(Toml());
        _gateway.Publish((time, _) => time >= Noon.AddHours(2) && time < Noon.AddHours(4) ? 6 : 1);

        Assert.Equal(1, (await _gateway.GetAsync("firm-power?from=1h&to=3h"))["power_kw"].Number());
        Assert.Equal(6, (await _gateway.GetAsync("firm-power?from=2h&confidence=0.99"))["power_kw"].Number());
        var ramp = await _gateway.GetAsync("ramp-probability?size_kw=5&to=3h");
        Assert.Equal((1, 0, 1), (ramp["up"].Number(), ramp["down"].Number(), ramp["either"].Number()));
        var best = (await _gateway.GetAsync("best-window?load_kw=8&base_load_kw=2&duration=2h"))["best"]!;
        Assert.Equal(
            ("2020-06-01T14:00:00Z", 0.5, 0),
            (best["start"].Text(), best["solar_share"].Number(), best["full_cover_probability"].Number()));
    }

    [Fact]
    public async Task A_bad_query_gets_a_400_with_the_parameter_and_the_remedy()
    {
        await _gateway.StartWithAsync(Toml());

        foreach (var (route, parameter, remedy) in new[]
        {
            ("evcc?quantile=20", "quantile", "from 0.05 to 0.95"),
            ("evcc?quantile=0,2", "quantile", "from 0.05 to 0.95"),
            ("evcc?quantile=NaN", "quantile", "from 0.05 to 0.95"),
            ("emhass?quantile", "quantile", "from 0.05 to 0.95"),
            ("emhass?quantil=0.2", "quantil", "Did you mean \"quantile\"?"),
            ("emhass?quantile=0.2&quantile=0.2", "quantile", "Give it once"),
            ("battery-plan?soc=50", "soc", "Give no query"),
            ("scenarios?count=201", "count", "from 1 to 200"),
            ("scenarios?count=0", "count", "from 1 to 200"),
            ("scenarios?variable=power", "variable", "Did you mean \"power_kw\"?"),
            ("scenarios?variable=%1b%ff%0a", "variable", "\\u001b"),
            ("energy?from=2020-06-01T13:00:00", "from", "with its zone"),
            ("energy?from=2020-06-01T11:00:00Z", "from", "covers 2020-06-01T12:00:00Z to 2020-06-04T12:15:00Z"),
            ("energy?to=999999d", "to", "covers"),
            ("energy?from=2h&to=1h", "to", "after the window's start"),
            ("firm-power?confidence=90", "confidence", "from 0.5 to 0.99"),
            ("ramp-probability", "size_kw", "is missing"),
            ("ramp-probability?size_kw=1&within=5m", "within", "a multiple of 15m"),
            ("ramp-probability?size_kw=1&to=10m", "to", "over 15m"),
            ("best-window?load_kw=0&duration=1h", "load_kw", "from 0.001"),
            ("best-window?load_kw=1", "duration", "is missing"),
            ("best-window?load_kw=1&duration=3h&to=2h", "duration", "Shorten it"),
        })
        {
            var problem = await _gateway.GetAsync(route, HttpStatusCode.BadRequest);
            Assert.Equal(parameter, problem["parameter"].Text());
            Assert.Contains($"\"{parameter}\"", problem["detail"].Text());
            Assert.Contains(remedy, problem["detail"].Text());
        }
    }

    [Fact]
    public async Task A_site_without_a_plant_gets_irradiance_and_is_told_what_to_add_for_the_rest()
    {
        await _gateway.StartAsync();

        Assert.Equal("Wh/m2", (await _gateway.GetAsync("energy"))["unit"].Text());
        foreach (string route in new[] { "evcc", "emhass", "firm-power", "energy?variable=power_kw" })
            Assert.Contains("Add [[inverter]] and [[array]]", await _gateway.GetTextAsync(route, HttpStatusCode.NotFound));
        Assert.Contains("Add [battery]", await _gateway.GetTextAsync("battery-plan", HttpStatusCode.NotFound));
        Assert.Contains("battery-plan", await _gateway.GetTextAsync("battery_plan", HttpStatusCode.NotFound));
        Assert.Contains("openapi.json", await _gateway.GetTextAsync("schemas/none.json", HttpStatusCode.NotFound));
    }

    [Fact]
    public async Task A_plan_that_has_run_out_is_not_served()
    {
        await _gateway.StartWithAsync(Toml(BatteryTable));
        var plans = _gateway.Host.Services.GetRequiredService<LatestPlan>();
        var latest = await plans.NextAsync(null, TestContext.Current.CancellationToken);

        plans.Publish(latest.Advice with { ValidUntil = _gateway.Clock.GetUtcNow() });

        Assert.Contains("No battery plan holds", await _gateway.GetTextAsync("battery-plan", HttpStatusCode.ServiceUnavailable));
    }

    private static DateTimeOffset Time(string text) => DateTimeOffset.Parse(text, CultureInfo.InvariantCulture);
}
