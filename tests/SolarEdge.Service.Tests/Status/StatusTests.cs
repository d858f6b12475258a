using System.Buffers;
using System.Collections;
using System.Net;
using System.Text;
using System.Text.Json.Nodes;
using Microsoft.Extensions.DependencyInjection;
using SolarEdge.Configuration;
using SolarEdge.Forecasting.Model;
using SolarEdge.Service.Sensors;
using SolarEdge.Service.State;
using SolarEdge.Service.Status;
using SolarEdge.Simulation;
using SolarEdge.Tests.Commands;
using static SolarEdge.Service.Tests.Controllers.ControllerSite;
using static SolarEdge.Service.Tests.TestGateway;

namespace SolarEdge.Service.Tests.Status;

public sealed class StatusTests : IAsyncDisposable
{
    private const string Mast =
        "[[sensor]]\nid = \"mast\"\nquantity = \"ghi\"\nprofile = \"mqtt\"\ntopic = \"mast\"\nhold = \"1h\"\n";

    private readonly TestGateway _gateway = new();
    private readonly ScratchFolder _folder = new();

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    public async ValueTask DisposeAsync()
    {
        await _gateway.DisposeAsync();
        _folder.Dispose();
    }

    [Fact]
    public async Task A_new_site_lacks_only_weather_and_a_source_that_falls_silent_is_named()
    {
        await _gateway.StartWithAsync(Toml(BatteryTable));
        var status = await StatusWhenAsync(status => !(bool)status["relearning"]!);
        Assert.Equal(["no_weather"], Kinds(status));
        Assert.Equal(
            ("field", "Europe/Paris", "2020-06-01T12:03:10Z", 12.0, 10.0),
            (status["site"].Text(), status["time_zone"].Text(), status["issued"].Text(), status["plant"]!["dc_kw"].Number(),
                status["plant"]!["ac_kw"].Number()));
        Assert.Equal((true, true, false), ((bool)status["healthy"]!, (bool)status["has_battery"]!, (bool)status["simulated"]!));
        Assert.Null((await _gateway.GetAsync("satellite"))["map"]);

        await DeliverAsync("gefs", Message(Weather(500)));
        await AdvanceAsync(TimeSpan.FromMinutes(5));
        status = await StatusWhenAsync(status => Kinds(status) is []);
        Assert.Equal(
            """[{"source":"gefs","kind":"weather","age_seconds":300,"state":"fresh"}]""", status["sources"]!.ToJsonString());

        await AdvanceAsync(TimeSpan.FromDays(2));
        status = await StatusWhenAsync(status => Kinds(status) is ["source_overdue"]);
        Assert.Equal(
            "The weather source gefs last delivered 2 days ago, and nothing from it is in the forecast.",
            status["problems"]![0]!["message"].Text());
        Assert.Equal(173_100, (await Scrape.OfAsync(_gateway))["solaredge_source_age_seconds gefs weather"]);
    }

    [Fact]
    public async Task A_sensor_shows_its_value_then_its_flags_and_then_its_fault()
    {
        await _gateway.StartWithAsync(Toml(Mast));
        Assert.Equal("waiting", (await _gateway.GetAsync("status"))["sensors"]![0]!["state"].Text());

        var status = await SendUntilAsync("640", status => status["sensors"]![0]!["state"].Text() == "ok");
        Assert.Equal((640, "W/m2"), (status["sensors"]![0]!["value"].Number(), status["sensors"]![0]!["unit"].Text()));

        status = await SendUntilAsync("3000", status => Kinds(status).Contains("sensor_flagged"));
        Assert.Contains("physical_limit", status["sensors"]![0]!["flags"]!.ToJsonString());
        Assert.Contains("mast are left out, because they are physically impossible", status["problems"]![0]!["message"].Text());
        var metrics = await Scrape.OfAsync(_gateway);
        Assert.Equal(
            (1, 0, 1),
            (metrics["solaredge_sensor_flag mast physical_limit"], metrics["solaredge_sensor_state mast ok"],
                metrics["solaredge_problem sensor_flagged mast warning"]));

        status = await SendUntilAsync("[red]x", status => Kinds(status).Contains("sensor_failing"));
        Assert.Equal("error", status["problems"]![0]!["severity"].Text());
        Assert.NotEmpty(status["sensors"]![0]!["error"].Text());
        await JsonSchemas.AssertValidAsync(("status", status.ToJsonString()));
        var run = await RunCommandAsync();
        Assert.Equal(0, run.Status);
        Assert.Contains("field is forecasting.", run.Output);
        Assert.Matches("mast +│ ghi +│ 3000 W/m2 .* failing", run.Output);
        Assert.Contains("error: Sensor mast gives no value", run.Output);
    }

    [Fact]
    public async Task An_inverter_that_is_silent_is_a_problem_only_by_day()
    {
        _gateway.Clock.Advance(TimeSpan.FromHours(12));
        await _gateway.StartWithAsync(Toml(
            "[[sensor]]\nid = \"one\"\nquantity = \"power_kw\"\nprofile = \"sunspec\"\n"
            + $"url = \"modbus-tcp://127.0.0.1:{FreePort.Next()}\""));

        Assert.Equal(["no_weather"], Kinds(await StatusWhenAsync(status => status["sensors"]![0]!["state"].Text() == "asleep")));
        _gateway.Clock.Advance(TimeSpan.FromHours(9));
        await StatusWhenAsync(status => Kinds(status).Contains("sensor_failing"), TimeSpan.FromSeconds(20));
    }

    [Fact]
    public async Task Refusals_are_bounded_stay_text_and_clear()
    {
        const string Odd = "a\"} 1\n\\<b>";
        await _gateway.StartAsync();
        foreach (string source in Enumerable.Range(0, 40).Select(i => $"s{i}").Append("gefs").Append(Odd))
            await DeliverAsync(source, "{");

        var metrics = await Scrape.OfAsync(_gateway);
        Assert.Equal(42, metrics["solaredge_products_total refused"]);
        Assert.Equal(
            16, metrics.Keys.Count(key => key.StartsWith("solaredge_problem product_refused", StringComparison.Ordinal)));
        Assert.Equal(1, metrics["""solaredge_problem product_refused a"} 1\\u000a\\<b> warning"""]);
        Assert.Contains("gefs was refused", await _gateway.GetTextAsync("status"));

        await DeliverAsync("gefs", Message(Weather(500)));
        Assert.DoesNotContain("gefs was refused", await _gateway.GetTextAsync("status"));
        _gateway.Clock.Advance(TimeSpan.FromHours(25));
        Assert.DoesNotContain("product_refused", Kinds(await _gateway.GetAsync("status")));
    }

    [Fact]
    public async Task Names_that_are_cut_within_a_character_do_not_repeat_a_series()
    {
        string stem = new('a', 63);
        await _gateway.StartAsync();
        await DeliverAsync(stem + "\U0001F600", "{");
        await DeliverAsync(stem + "\U00010000", "{");

        string[] lines = (await Scrape.TextAsync(_gateway)).Split('\n');
        Assert.Contains($"subject=\"{stem}\"", Assert.Single(lines, line => line.Contains(stem, StringComparison.Ordinal)));
    }

    [Fact]
    public async Task A_label_comes_through_the_parser_as_it_was()
    {
        string page = new Exposition().Gauge("a", "Help.").Add(1.5e21, ("b", "\\n\n\"é")).Add(double.NaN).ToString();

        Assert.Equal(KeyValuePair.Create("""a \\n\n"\xe9""", 1.5e21), Assert.Single(await Scrape.ParseAsync(page)));
    }

    [Fact]
    public async Task The_uplink_is_reported_without_its_login()
    {
        int port = FreePort.Next();
        _gateway.SiteFile = _gateway.SiteFile with
        {
            Uplink = new UplinkSettings("127.0.0.1", port) { Username = "operator7", Password = "hunter2" },
        };
        await _gateway.StartAsync();

        var status = await StatusWhenAsync(status => Kinds(status).Contains("uplink_down"));
        Assert.Equal($"mqtt://127.0.0.1:{port}", status["uplink"]!["address"].Text());
        Assert.DoesNotMatch("operator7|hunter2", status.ToJsonString() + await Scrape.TextAsync(_gateway));
        Assert.Equal(0, (await Scrape.OfAsync(_gateway))["solaredge_uplink_connected"]);
    }

    [Fact]
    public async Task A_topic_that_the_uplink_refuses_is_a_problem_until_it_is_taken()
    {
        using var uplink = new Mosquitto("allow_anonymous true", $"acl_file {_folder.Write("acl", $"topic {StatusTopic}\n")}");
        await uplink.StartAsync();
        _gateway.SiteFile = _gateway.SiteFile with { Uplink = new UplinkSettings("127.0.0.1", uplink.Port) };
        await _gateway.StartAsync();

        var status = await StatusWhenAsync(status => Kinds(status).Contains("uplink_refuses"));
        Assert.Contains($"The uplink refuses the topic {ForecastTopic} (NotAuthorized).", Messages(status));

        uplink.Stop();
        _folder.Write("acl", "topic solaredge/#\n");
        await uplink.StartAsync();
        await StatusWhenAsync(status => Kinds(status) is ["no_weather"], pace: TimeSpan.FromSeconds(1));
    }

    [Fact]
    public async Task A_failing_poll_of_open_meteo_is_a_problem_without_its_key_until_one_succeeds()
    {
        const string Key = "k3y0fth3plan";
        using var web = new LoopbackWeb(_ => new($$"""{"error": true, "reason": "The key {{Key}} is unpaid"}""", 400));
        string site = _folder.Write("fed.toml", "[site]\nid = 'field'\nlatitude = 48.7\nlongitude = 2.2\n[open_meteo]\n"
            + $"base_url = '{web.Url}'\nensemble_models = []\ncells = 1\napi_key_file = '{_folder.Write("key", Key)}'");
        _gateway.SiteFile = _gateway.SiteFile with { OpenMeteo = SiteFileReader.Read(site).OpenMeteo };
        await _gateway.StartAsync();

        var status = await StatusWhenAsync(status => Kinds(status).Contains("feed_failing"));
        Assert.Contains(Messages(status), message => message.Contains("is unpaid", StringComparison.Ordinal));
        Assert.DoesNotContain(Key, status.ToJsonString() + _gateway.Log);

        web.Answer = new SimulatedOpenMeteo(_gateway.Clock).Answer;
        await StatusWhenAsync(status => !Kinds(status).Contains("feed_failing"), pace: TimeSpan.FromMinutes(1));
    }

    [Fact]
    public async Task A_failing_store_and_a_clock_that_is_behind_are_raised_and_cleared()
    {
        await _gateway.StartAsync();
        using (_gateway.Break("forecast"))
        {
            await AdvanceAsync(Schedule.Period);
            Assert.False((bool)(await StatusWhenAsync(status => Kinds(status)[0] == "store_failing"))["store"]!["ok"]!);
        }
        await AdvanceAsync(Schedule.Period);
        await StatusWhenAsync(status => Kinds(status) is ["no_weather"]);

        _gateway.Clock.Step(TimeSpan.FromHours(-3));
        Service<Inbox>().Wake();
        await StatusWhenAsync(status => Kinds(status)[0] == "clock_behind");
        _gateway.Clock.Step(TimeSpan.FromHours(3));
        Service<Inbox>().Wake();
        await StatusWhenAsync(status => Kinds(status) is ["no_weather"]);
    }

    [Fact]
    public async Task A_hung_loop_fails_the_health_check_while_every_route_still_answers()
    {
        await _gateway.StartAsync();
        using var http = _gateway.CreateHttpClient();
        var hang = new Hang();
        try
        {
            Service<Inbox>().Submit(hang);
            await hang.Entered.Task.WaitAsync(Cancellation);
            _gateway.Clock.Advance(TimeSpan.FromMinutes(14));
            Assert.Equal("ok\n", await http.GetStringAsync("/healthz", Cancellation));
            _gateway.Clock.Advance(TimeSpan.FromMinutes(2));

            Assert.Equal(HttpStatusCode.ServiceUnavailable, (await http.GetAsync("/healthz", Cancellation)).StatusCode);
            foreach (string route in new[] { "measurements", "satellite", "record" })
                await _gateway.GetAsync(route);
            var metrics = await Scrape.OfAsync(_gateway);
            Assert.Equal((0, 960), (metrics["solaredge_healthy"], metrics["solaredge_forecast_age_seconds"]));
            Assert.True(metrics["solaredge_queue_depth"] > 0);
            var run = await RunCommandAsync();
            Assert.Equal(1, run.Status);
            Assert.Contains("No forecast has been issued for 16 minutes.", run.Output);
        }
        finally
        {
            hang.Released.SetResult();
        }
        await StatusWhenAsync(status => (bool)status["healthy"]!);
        var recovered = await RunCommandAsync("--json");
        Assert.Equal((0, "field"), (recovered.Status, JsonNode.Parse(recovered.Output)!["site"].Text()));
    }

    [Fact]
    public async Task The_command_says_when_no_service_or_another_sites_answers()
    {
        await _gateway.StartAsync();
        int port = Gateway.HttpAddress(_gateway.Host).Port;

        var other = await Invocation.Of("status", "--site", SiteFileFor("south", port));
        await _gateway.StopAsync();
        var none = await Invocation.Of("status", "--site", SiteFileFor("field", FreePort.Next()), "--json");

        Assert.Equal((1, "", 1, ""), (other.Status, other.Output, none.Status, none.Output));
        Assert.Contains("is that of the site \"field\"", other.Error);
        Assert.Matches(
            @"^error: No service answers at http://127.0.0.1:\d+ .* Start `solaredge run` with this site file.\n$", none.Error);
    }

    [Fact]
    public async Task The_command_brings_the_token_and_says_when_it_is_not_the_services()
    {
        const string Token = "0123456789abcdef0123456789abcdef", Key = "token_file = \"token\"";
        _folder.Write("token", Token);
        var http = SiteFileReader.Read(SiteFileFor("field", FreePort.Next(), Key)).Http;
        _gateway.SiteFile = _gateway.SiteFile with { Http = http with { Listen = _gateway.SiteFile.Http.Listen } };
        await _gateway.StartAsync();
        string site = SiteFileFor("field", Gateway.HttpAddress(_gateway.Host).Port, Key);

        var accepted = await Invocation.Of("status", "--site", site, "--json");
        _folder.Write("token", Token.ToUpperInvariant());
        var refused = await Invocation.Of("status", "--site", site);

        Assert.Equal((0, 1), (accepted.Status, refused.Status));
        Assert.DoesNotContain(Token, accepted.Output + refused.Error, StringComparison.OrdinalIgnoreCase);
        Assert.Contains("does not accept this site file's token", refused.Error);
    }

    [Fact]
    public async Task The_map_comes_with_the_site_the_wind_and_the_mask_also_after_a_restart()
    {
        await _gateway.StartAsync();
        var sky = new SimulatedSky(_gateway.SiteFile.Site.Location, seed: 1);
        var satellite = new SimulatedSatellite(sky);
        for (int i = 20; i >= 0; i--)
        {
            var image = satellite.Map(Noon.AddMinutes(-15 * i), Noon);
            await DeliverAsync(image.Source, Message(image with { Values = [.. image.Values.Select(value => value / 2)] }));
        }
        await AdvanceAsync(Schedule.Period);
        await StatusWhenAsync(status => status["sources"]!.AsArray() is [var source] && source!["kind"].Text() == "satellite");

        string reply = await _gateway.GetTextAsync("satellite");
        await JsonSchemas.AssertValidAsync(("satellite", reply));
        var map = JsonNode.Parse(reply)!["map"]!;
        var (grid, site) = (map["grid"]!, map["site"]!);
        int pixel = (int)((Math.Round(site["row"].Number()) * grid["columns"].Number()) + Math.Round(site["column"].Number()));
        Assert.Equal("2020-06-01T12:00:00Z", map["time"].Text());
        Assert.Equal(48.7, grid["south"].Number() + (site["row"].Number() * grid["step_deg"].Number()), 0.001);
        // The clear sky gives about 900 W/m² then, and the simulated clouds cross 3.67 km in 7.5 minutes.
        Assert.Equal(satellite.Map(Noon, Noon).Values[pixel] / 900 / 2, map["clear_sky_index"]![pixel].Number(), 0.05);
        Assert.Contains(pixel, map["mask"]!["pixels"]!.AsArray().Select(item => (int)item!));
        Assert.Equal(29.4, map["motion"]!["east_kmh"].Number(), 3.0);

        await _gateway.StopAsync();
        await _gateway.StartAsync();
        Assert.Equal(reply, await _gateway.GetTextAsync("satellite"));
    }

    private static string[] Kinds(JsonNode status) => [.. status["problems"]!.AsArray().Select(item => item!["kind"].Text())];

    private static string[] Messages(JsonNode status) =>
        [.. status["problems"]!.AsArray().Select(item => item!["message"].Text())];

    private T Service<T>() where T : notnull => _gateway.Host.Services.GetRequiredService<T>();

    private Task<Receipt> DeliverAsync(string source, string message) => Service<Inbox>()
        .DeliverAsync($"solaredge/field/products/{source}", new ReadOnlySequence<byte>(Encoding.UTF8.GetBytes(message)));

    private async Task AdvanceAsync(TimeSpan time)
    {
        _gateway.Clock.Advance(time);
        await _gateway.WaitUntilAsync(() => _gateway.Latest.Issued == _gateway.Clock.GetUtcNow());
    }

    private Task<JsonNode> SendUntilAsync(string payload, Func<JsonNode, bool> isWanted)
    {
        Service<TopicReadings>().Deliver(onUplink: false, "mast", new ReadOnlySequence<byte>(Encoding.UTF8.GetBytes(payload)));
        return StatusWhenAsync(isWanted, TimeSpan.FromSeconds(20));
    }

    private async Task<JsonNode> StatusWhenAsync(Func<JsonNode, bool> isWanted, TimeSpan pace = default)
    {
        JsonNode status = null!;
        await Eventually.TrueAsync(
            async () =>
            {
                // On a busy machine, the clock must not leave the forecast loop behind.
                if (_gateway.Clock.GetUtcNow() - _gateway.Latest.Issued < 2 * Schedule.Period)
                    _gateway.Clock.Advance(pace);
                return isWanted(status = await _gateway.GetAsync("status"));
            },
            () => $"It never came about: {status}");
        return status;
    }

    private string SiteFileFor(string id, int port, string keys = "") =>
        _folder.Write("site.toml", Toml($"[http]\nlisten = \"127.0.0.1:{port}\"\n{keys}", id: id));

    private Task<Invocation> RunCommandAsync(params string[] options) =>
        Invocation.Of(["status", "--site", SiteFileFor("field", Gateway.HttpAddress(_gateway.Host).Port), .. options]);

    /// <summary>A minute of measurements that holds whoever counts it.</summary>
    private sealed class Hang : IReadOnlyList<Measurement>
    {
        public TaskCompletionSource Entered { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public TaskCompletionSource Released { get; } = new();

        public int Count
        {
            get
            {
                Entered.TrySetResult();
                Released.Task.Wait(Cancellation);
                return 0;
            }
        }

        public Measurement this[int index] => throw new ArgumentOutOfRangeException(nameof(index));

        public IEnumerator<Measurement> GetEnumerator() => Enumerable.Empty<Measurement>().GetEnumerator();

        IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
    }
}
