using System.Net;
using Microsoft.Extensions.DependencyInjection;
using SolarEdge.Configuration;
using SolarEdge.Dashboard.Tests.Fixtures;
using SolarEdge.Demo;
using SolarEdge.Forecasting.Model;
using SolarEdge.Service;
using SolarEdge.Service.State;
using SolarEdge.Service.Tests;
using static Microsoft.Playwright.Assertions;

namespace SolarEdge.Dashboard.Tests;

/// <summary>The page when there is little to show, or when what it shows is old.</summary>
public sealed class StateTests(Chromium chromium, SimulatedSite site)
{
    [Theory]
    [InlineData(false, "kWh/m²")]
    [InlineData(true, "kWh")]
    public async Task A_new_site_says_what_is_missing(bool hasPlant, string unit)
    {
        await using var gateway = new TestGateway();
        if (hasPlant)
            gateway.SiteFile = gateway.SiteFile with { Site = gateway.SiteFile.Site with { Plant = DemoSite.Plant } };
        await gateway.StartAsync();
        await using var tab = await Tab.OpenAsync(chromium, Gateway.HttpAddress(gateway.Host));

        await Expect(tab["#views"]).ToContainTextAsync("No live data.");
        await Expect(tab["#energy .figure:has-text('Tomorrow') small"]).ToHaveTextAsync(unit);
        await Expect(tab["#forecast button:text-is('Power')"]).ToBeVisibleAsync(new() { Visible = hasPlant });
        await Expect(tab["#battery"]).ToBeHiddenAsync();
        await Expect(tab["#simulated"]).ToBeHiddenAsync();
        await tab.ShowAsync("inputs");
        await Expect(tab[".empty:visible"]).ToContainTextAsync(["No sensor", "None has arrived", "No daylight map"]);
        await tab.ShowAsync("record");
        await Expect(tab[".empty:visible"]).ToContainTextAsync(["Nothing to compare", "Scores appear"]);
        await Expect(tab["#plant"]).ToBeVisibleAsync(new() { Visible = hasPlant });
        await Expect(tab["#stale"]).ToBeEmptyAsync();
        Assert.DoesNotMatch("NaN|undefined|null|Infinity", await tab["body"].TextContentAsync());
    }

    [Theory]
    [InlineData("gefs", 0)]
    [InlineData("open-meteo-ensemble.ncep_gefs025", 2)]
    [InlineData("open-meteo.best_match", 3)]
    [InlineData("open-meteo-ensemble.ukmo_uk_ensemble_2km", 3)]
    public async Task Open_Meteo_is_credited_on_every_view_while_it_is_a_source(string source, int links)
    {
        string[] addresses =
        [
            "https://open-meteo.com/", "https://creativecommons.org/licenses/by/4.0/",
            "https://creativecommons.org/licenses/by-sa/4.0/",
        ];
        await using var tab = await Tab.OpenAsync(chromium, site.Address, width: Tab.PhoneWidth);
        await tab.AlterAsync("status", status => status["sources"]![0]!["source"] = source);
        await tab.ShowAsync("inputs");
        await Expect(tab["#views"]).ToContainTextAsync(source);

        foreach (string view in Tab.Views)
        {
            await tab.ShowAsync(view);
            Assert.Equal(
                addresses[..links], await tab["#credit a:visible"].EvaluateAllAsync<string[]>("all => all.map(a => a.href)"));
            await tab.FitsAsync();
        }
    }

    [Fact]
    public async Task A_week_from_one_method_is_shown_whole_and_without_shares()
    {
        await using var gateway = new TestGateway();
        gateway.SiteFile = gateway.SiteFile with { Forecast = new() { Method = "ridge", Horizon = TimeSpan.FromDays(7) } };
        await gateway.StartAsync();
        await using var tab = await Tab.OpenAsync(chromium, Gateway.HttpAddress(gateway.Host));

        await Expect(tab["#energy .figure"].Last).ToContainTextAsync("Sunday");
        await tab["#forecast button:text-is('All')"].ClickAsync();
        var lastStep = TestGateway.Noon.AddDays(7);
        await Eventually.TrueAsync(
            async () => (await tab.DrawnAsync("#forecast .plot", "Forecast")).Keys.Max() > lastStep,
            () => "The chart never reached the end of the week.");
        await tab.ShowAsync("record");
        await Expect(tab["#weights"]).ToContainTextAsync("nothing is blended: Weather models combined.");
    }

    [Fact]
    public async Task A_degraded_forecast_is_never_green()
    {
        await using var gateway = new TestGateway();
        await gateway.StartAsync();
        var forecasts = gateway.Host.Services.GetRequiredService<LatestForecast>();
        var good = gateway.Latest with { Inputs = [new("gefs", TimeSpan.Zero, InputState.Fresh)], HealthReasons = [] };
        forecasts.Publish(good);
        await using var tab = await Tab.OpenAsync(chromium, Gateway.HttpAddress(gateway.Host));
        await Expect(tab["#health.good"]).ToHaveTextAsync("Running");

        forecasts.Publish(good with { HealthReasons = [HealthReason.Rebuilding, "locusts"] });
        await tab.PollAsync();

        await Expect(tab["#health.warn"]).ToHaveTextAsync("Degraded");
        await Expect(tab[".notice:visible"]).ToContainTextAsync("The forecast is degraded. The stored history is being learned");
        await Expect(tab[".notice:visible"]).ToContainTextAsync("locusts");
        await tab.ShowAsync("inputs");
        await Expect(tab["#problems .warn"]).ToContainTextAsync(["it ends by itself", "locusts"]);
        await Expect(tab[".notice.good"]).ToHaveCountAsync(0);
    }

    [Fact]
    public async Task It_marks_itself_stale_when_the_service_stops_and_recovers_unasked()
    {
        await using var gateway = new TestGateway();
        await gateway.StartAsync();
        var address = Gateway.HttpAddress(gateway.Host);
        await using var tab = await Tab.OpenAsync(chromium, address);

        await gateway.StopAsync();
        await tab.PollAsync();

        await Expect(tab["#stale"]).ToContainTextAsync("The gateway does not answer. What you see is from Mon 1 Jun 12:03.");
        await Expect(tab["#health"]).ToHaveTextAsync("No connection");
        await Expect(tab["#forecast .plot"]).ToBeVisibleAsync();

        gateway.Clock.Advance(TimeSpan.FromHours(1));
        gateway.SiteFile = gateway.SiteFile with { Http = new HttpSettings(new IPEndPoint(IPAddress.Loopback, address.Port)) };
        await gateway.StartAsync();

        await Expect(tab["#forecast .note"]).ToContainTextAsync("Made Mon 1 Jun 13:03");
        await Expect(tab["#stale"]).ToBeEmptyAsync();
    }

    [Fact]
    public async Task Stopped_forecasts_a_failing_route_and_a_refused_token_are_each_named()
    {
        await using var tab = await Tab.OpenAsync(chromium, site.Address);

        await tab.Page.RouteAsync("**/battery-plan*", request => request.FulfillAsync(new() { Status = 500 }));
        await tab.AlterAsync("status", status => status["now"] = "2025-06-10T11:31:00Z");
        await tab.PollAsync();
        await Expect(tab["#stale"]).ToContainTextAsync("Part of this view could not be fetched.");

        await tab.AlterAsync("status", status => (status["healthy"], status["now"]) = (false, "2025-06-10T12:10:30Z"));
        await tab.PollAsync();
        await Expect(tab["#stale"]).ToContainTextAsync("Forecasts have stopped. The last one was made 40 min ago.");
        await Expect(tab["#battery"]).ToContainTextAsync("do not follow this plan");

        await tab.Page.RouteAsync("**/status", request => request.FulfillAsync(new() { Status = 401 }));
        await tab.PollAsync();
        await Expect(tab["#stale"]).ToContainTextAsync("The gateway refuses the token.");
    }

    [Fact]
    public async Task A_hidden_page_asks_nothing()
    {
        await using var tab = await Tab.OpenAsync(chromium, site.Address);

        int[] requests = await tab.Page.EvaluateAsync<int[]>("""
            async () => {
              const counts = [], realFetch = fetch;
              for (const value of [true, false]) {
                let count = 0;
                window.fetch = (...parts) => (count++, realFetch(...parts));
                Object.defineProperty(document, "hidden", { value, configurable: true });
                document.dispatchEvent(new Event("visibilitychange"));
                while (!value && count === 0) await new Promise(done => setTimeout(done, 10));
                counts.push(count);
              }
              return counts;
            }
            """);

        Assert.Equal(0, requests[0]);
        Assert.NotEqual(0, requests[1]);
    }
}
