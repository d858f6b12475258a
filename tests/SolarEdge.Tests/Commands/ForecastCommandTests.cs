using SolarEdge.Configuration;
using SolarEdge.Forecasting;
using SolarEdge.Formats;
using SolarEdge.Storage;
using SolarEdge.Tests.Views.Terminal;
using SolarEdge.Views.Terminal;

namespace SolarEdge.Tests.Commands;

public sealed class ForecastCommandTests : IDisposable
{
    private readonly ScratchFolder _folder = new();
    private readonly string _site;

    public ForecastCommandTests() =>
        _site =
            _folder.Write("site.toml", "[site]\nid = \"s\"\nlatitude = 48.7\nlongitude = 2.2\ntime_zone = \"Europe/Paris\"\n");

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Shows_the_stored_forecast_while_the_store_is_in_use()
    {
        using var store = Store.Open(_folder.PathOf("state"));
        store.Add(ForecastViewTests.TwoDays);

        Assert.Contains("issued Mon 1 Jun 2020 02:03 (Europe/Paris)", (await Invocation.Of("forecast", "--site", _site)).Output);
        string json = (await Invocation.Of("forecast", "--site", _site, "--json")).Output;
        Assert.Equal(ForecastViewTests.TwoDays.Ghi!.Mean, ForecastJson.Parse(System.Text.Encoding.UTF8.GetBytes(json)).Ghi!.Mean);
    }

    [Fact]
    public async Task Each_day_of_a_week_is_named_on_the_chart_and_in_the_table()
    {
        var start = new DateTimeOffset(2020, 12, 20, 23, 0, 0, TimeSpan.Zero);
        using var store = Store.Open(_folder.PathOf("state"));
        store.Add(new Engine(SiteFileReader.Read(_site).Site, new EngineOptions()).Issue(start, start, 7 * 96));

        string output = (await Invocation.Of("forecast", "--site", _site)).Output;
        var narrow = new StringWriter();
        var console = Consoles.For(narrow);
        console.Profile.Width = 80;
        console.Write(ForecastView.Chart(store.LatestForecast()!, SiteFileReader.Read(_site).Site.TimeZone));

        Assert.Matches("Mon 21 +Tue 22 +Wed 23 +Thu 24 +Fri 25 +Sat 26 +Sun 27", narrow.ToString());
        Assert.Matches(@"Sun 27 Dec\W+\d+", output);
    }

    [Fact]
    public async Task Shows_the_health_where_it_was_stored()
    {
        using var store = Store.Open(_folder.PathOf("state"));
        async Task<string> ShownAsync(string[]? reasons, params string[] options)
        {
            store.Add(ForecastViewTests.TwoDays with { HealthReasons = reasons });
            return (await Invocation.Of(["forecast", "--site", _site, .. options])).Output;
        }

        Assert.DoesNotMatch("Health|Degraded", await ShownAsync(null));
        Assert.Contains("Health when issued: good", await ShownAsync([]));
        Assert.Matches(
            @"(?s)Degraded \(no_weather\): No weather forecast.*\[open_meteo].*Degraded \(\[locusts]\)",
            await ShownAsync(["no_weather", "[locusts]"]));
        Assert.Contains("\"health\":{\"state\":\"degraded\",\"reasons\":[\"snow\"]}", await ShownAsync(["snow"], "--json"));
    }

    [Fact]
    public async Task Says_how_to_get_a_first_forecast()
    {
        var withoutStore = await Invocation.Of("forecast", "--site", _site);
        Assert.False(Directory.Exists(_folder.PathOf("state")));
        Store.Open(_folder.PathOf("state")).Dispose();

        Assert.All([withoutStore, await Invocation.Of("forecast", "--site", _site)], run =>
        {
            Assert.Equal((1, ""), (run.Status, run.Output));
            Assert.Contains("`solaredge run`", run.Error);
        });
    }
}
