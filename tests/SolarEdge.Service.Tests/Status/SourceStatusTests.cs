using System.Text.Json.Nodes;
using Microsoft.Extensions.DependencyInjection;
using SolarEdge.Configuration;
using SolarEdge.Service.State;
using SolarEdge.Service.Status;
using SolarEdge.Simulation;
using static SolarEdge.Service.Tests.Controllers.ControllerSite;
using static SolarEdge.Service.Tests.TestGateway;

namespace SolarEdge.Service.Tests.Status;

public sealed class SourceStatusTests : StatusTestBase
{
    [Fact]
    public async Task A_new_site_lacks_only_weather_and_a_source_that_falls_silent_is_named()
    {
        await Running.StartWithAsync(Toml(BatteryTable));
        var status = await StatusWhenAsync(status => !(bool)status["relearning"]!);
        Assert.Equal(["no_weather"], Kinds(status));
        Assert.Equal(
            ("field", "Europe/Paris", "2020-06-01T12:03:10Z", 12.0, 10.0),
            (status["site"].Text(), status["time_zone"].Text(), status["issued"].Text(), status["plant"]!["dc_kw"].Number(),
                status["plant"]!["ac_kw"].Number()));
        Assert.Equal((true, true, false), ((bool)status["healthy"]!, (bool)status["has_battery"]!, (bool)status["simulated"]!));
        Assert.Null((await Running.GetAsync("satellite"))["map"]);

        await DeliverAsync("gefs", Message(WholeDayOfWeather(Running.SiteFile.Site.Location)));
        await AdvanceAsync(TimeSpan.FromMinutes(5));
        status = await StatusWhenAsync(status => Kinds(status) is []);
        Assert.Equal(
            """[{"source":"gefs","kind":"weather","age_seconds":300,"state":"fresh"}]""", status["sources"]!.ToJsonString());

        await AdvanceAsync(TimeSpan.FromDays(2));
        status = await StatusWhenAsync(status => Kinds(status) is ["source_overdue", "no_weather"]);
        Assert.Equal(
            "The weather source gefs last delivered 2 days ago, and nothing from it is in the forecast.",
            status["problems"]![0]!["message"].Text());
        Assert.Equal(173_100, (await Scrape.OfAsync(Running))["solaredge_source_age_seconds gefs weather"]);
    }

    [Fact]
    public async Task A_failing_poll_of_open_meteo_is_a_problem_without_its_key_until_one_succeeds()
    {
        const string Key = "k3y0fth3plan";
        using var web = new LoopbackWeb(_ => new($$"""{"error": true, "reason": "The key {{Key}} is unpaid"}""", 400));
        string site = Folder.Write("fed.toml", "[site]\nid = 'field'\nlatitude = 48.7\nlongitude = 2.2\n[open_meteo]\n"
            + $"base_url = '{web.Url}'\nensemble_models = []\ncells = 1\napi_key_file = '{Folder.Write("key", Key)}'");
        Running.SiteFile = Running.SiteFile with { OpenMeteo = SiteFileReader.Read(site).OpenMeteo };
        await Running.StartAsync();

        var status = await StatusWhenAsync(status => Kinds(status).Contains("feed_failing"));
        Assert.Contains(Messages(status), message => message.Contains("is unpaid", StringComparison.Ordinal));
        Assert.DoesNotContain(Key, status.ToJsonString() + Running.Log);

        web.Answer = new SimulatedOpenMeteo(Running.Clock).Answer;
        await StatusWhenAsync(status => !Kinds(status).Contains("feed_failing"), pace: TimeSpan.FromMinutes(1));
    }

    [Fact]
    public async Task The_map_comes_with_the_site_the_wind_and_the_mask_also_after_a_restart()
    {
        await Running.StartAsync();
        var sky = new SimulatedSky(Running.SiteFile.Site.Location, seed: 1);
        var satellite = new SimulatedSatellite(sky);
        for (int i = 20; i >= 0; i--)
        {
            var image = satellite.Map(Noon.AddMinutes(-15 * i), Noon);
            await DeliverAsync(image.Source, Message(image with { Values = [.. image.Values.Select(value => value / 2)] }));
        }
        await AdvanceAsync(Schedule.Period);
        await StatusWhenAsync(status => status["sources"]!.AsArray() is [var source] && source!["kind"].Text() == "satellite");

        string reply = await Running.GetTextAsync("satellite");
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

        await Running.StopAsync();
        await Running.StartAsync();
        Assert.Equal(reply, await Running.GetTextAsync("satellite"));
    }
}
