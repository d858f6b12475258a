using System.Globalization;
using System.Text.Json.Nodes;
using Microsoft.Playwright;
using SolarEdge.Dashboard.Tests.Fixtures;
using static Microsoft.Playwright.Assertions;

namespace SolarEdge.Dashboard.Tests;

/// <summary>What the page shows, against what the API says.</summary>
public sealed class ValueTests(Chromium chromium, SimulatedSite site)
{
    private static readonly DateTimeOffset Midnight = new(2025, 6, 10, 0, 0, 0, TimeSpan.FromHours(2));

    [Fact]
    public async Task Now_draws_the_forecast_and_measurements_of_either_quantity()
    {
        await using var tab = await Tab.OpenAsync(chromium, site.Address);
        var forecast = await site.GetAsync("forecast");

        foreach (var (button, variable, unit) in new[] { ("Power", "power_kw", "kW"), ("Irradiance", "ghi", "W/m²") })
        {
            await tab["#forecast"].GetByRole(AriaRole.Button, new() { Name = button }).ClickAsync();
            await Expect(tab["#forecast .readout"]).ToContainTextAsync(unit);
            await Eventually.TrueAsync(
                async () => (await tab.DrawnAsync("#forecast .plot", "Forecast")).Keys.Min() < Midnight.AddHours(12),
                () => "The morning's forecasts were never drawn.");
            var record = await site.GetAsync($"record?variable={variable}&days=2");
            foreach (var (label, level) in new[]
            {
                ("Likely range (80 %) from", 0.1), ("Core (50 %) from", 0.25), ("Forecast", 0.5), ("Core (50 %) to", 0.75),
                ("Likely range (80 %) to", 0.9),
            })
            {
                var past = Named(record["forecasts"]!, "hour_ahead")[$"p{100 * level:0}"] is { } kept ? Points(record, kept) : [];
                var twoDays = past.Concat(Points(forecast, At(forecast, forecast[variable]!, level)))
                    .Where(point => point.Key > Midnight && point.Key < Midnight.AddDays(2));
                Assert.Equal(twoDays.ToDictionary(), await tab.DrawnAsync("#forecast .plot", label));
            }
            var measured = await site.GetAsync($"measurements?variable={variable}&from={Midnight.UtcDateTime:s}Z");
            Assert.Equal(Points(measured, measured["values"]!), await tab.DrawnAsync("#forecast .plot", "Measured"));
        }
    }

    [Fact]
    public async Task Now_shows_the_sites_time_energy_and_plan()
    {
        await using var tab = await Tab.OpenAsync(chromium, site.Address);
        var (energy, plan) = (await site.GetAsync("energy"), await site.GetAsync("battery-plan"));

        await Expect(tab["#clock"]).ToHaveTextAsync("Tue 10 Jun 13:30 Europe/Paris");
        await Expect(tab["#simulated"]).ToBeVisibleAsync();
        foreach (var (label, day) in new[] { ("Today", energy["today"]!), ("Tomorrow", energy["days"]![0]!) })
        {
            string Kwh(double level) => Whole(At(energy, day, level));
            await Expect(tab[$"#energy .figure:has(h3:text-is('{label}'))"])
                .ToContainTextAsync($"{Kwh(0.5)} kWhLikely {Kwh(0.1)} to {Kwh(0.9)} kWh");
        }

        double chargeKw = -(double)plan["set_point"]!["power_kw"]!;
        await Expect(tab["#battery .figures"]).ToContainTextAsync($"AdviceCharge at {Whole(chargeKw)} kW");
        await Expect(tab["#battery .figures"]).ToContainTextAsync($"{Whole(plan["soc_percent"]!)} %Measured");
        Assert.Equal(
            Points(plan, plan["path"]!["soc_percent"]!["mean"]!, partOfStep: 1).Take(36 * 4).ToDictionary(),
            await tab.DrawnAsync("#battery .plot", "Expected charge"));
    }

    [Fact]
    public async Task The_measured_line_is_painted_where_its_values_lie_in_both_themes()
    {
        await using var tab = await Tab.OpenAsync(chromium, site.Address);
        foreach (var (theme, orange) in new[] { ("light", "200,84,0"), ("dark", "255,162,77") })
        {
            await tab["#theme"].SelectOptionAsync(theme);
            await Eventually.TrueAsync(async () => orange == await tab["#forecast .plot"].EvaluateAsync<string>("""
                async frame => {
                  const plot = (await import("./dashboard/chart.js")).plots.get(frame), nineOClock = 36;
                  const x = plot.valToPos(plot.data[0][nineOClock], "x", true);
                  const y = plot.valToPos(plot.data.at(-1)[nineOClock], "y", true);
                  const near = plot.ctx.getImageData(x - 1, y - 1, 3, 3).data;
                  const solid = near.findIndex((alpha, i) => i % 4 === 3 && alpha === 255 && near[i - 3] > near[i - 1] + 150);
                  return near.slice(solid - 3, solid).join();
                }
                """), () => $"No pixel of {orange} lies at the measurement of 09:00.");
        }
        await tab.Page.ReloadAsync();
        await Expect(tab["html"]).ToHaveAttributeAsync("data-theme", "dark");
    }

    [Fact]
    public async Task Inputs_lists_readings_and_ages_and_says_what_is_wrong()
    {
        await using var tab = await Tab.OpenAsync(chromium, site.Address, "inputs");
        var meter = (await site.GetAsync("status"))["sensors"]![1]!;

        await Expect(tab["#sensors tr:has-text('meter'):has-text('Power')"]).ToContainTextAsync($"{Whole(meter["value"]!)} kW");
        await Expect(tab["#sources tr:has-text('simulated-ensemble')"]).ToContainTextAsync("1 h 30 min agoUp to date");
        await Expect(tab["#satellite"]).ToContainTextAsync("Tue 10 Jun 13:15, 15 min ago");

        await tab.AlterAsync("status", Mishaps.Add);
        await tab.PollAsync();

        await Expect(tab["#health"]).ToHaveTextAsync("2 problems");
        await Expect(tab["#problems"]).ToContainTextAsync("cannot be read. Check its power and cable. Since Tue 10 Jun 13:05.");
        await Expect(tab["#sensors"]).ToContainTextAsync("SuspectStuck at one value");
        await Expect(tab["#sources"]).ToContainTextAsync("14 h agoOverdue");
    }

    [Fact]
    public async Task The_map_has_north_up_and_the_mask_and_site_in_their_places()
    {
        await using var tab = await Tab.OpenAsync(chromium, site.Address);
        await tab.AlterAsync("satellite", reply => reply["map"] = JsonNode.Parse("""
            {"source": "made-up", "time": "2025-06-10T11:15:00Z", "grid": {"rows": 2, "columns": 2},
             "pixel_km": {"north": 5, "east": 5}, "site": {"row": 1, "column": 1}, "clear_sky_index": [1, null, 0, 1],
             "motion": {"north_kmh": 30, "east_kmh": -40}, "mask": {"pixels": [3]}}
            """));
        await tab.ShowAsync("inputs");

        Task<string> ColourAsync(double x, double y) => tab[".map"].EvaluateAsync<string>(
            "(map, [x, y]) => map.getContext('2d').getImageData(x * map.width, y * map.height, 1, 1).data.slice(0, 3).join()",
            new[] { x, y });
        const string Clear = "24,78,132", Cloud = "244,247,250", Missing = "107,98,86", Mark = "255,176,46";
        Assert.Equal(
            [Clear, Missing, Cloud, Mark, Mark],
            await Task.WhenAll(
                ColourAsync(0.25, 0.75), ColourAsync(0.75, 0.75), ColourAsync(0.25, 0.25), ColourAsync(0.75, 0.5),
                ColourAsync(0.737, 0.25)));
        await Expect(tab["#satellite"]).ToContainTextAsync("10 km wide. Clouds move north-west at 50 km/h.");
    }

    [Fact]
    public async Task Record_draws_past_forecasts_and_gives_their_scores()
    {
        await using var tab = await Tab.OpenAsync(chromium, site.Address, "record");
        var record = await site.GetAsync("record?days=7");

        Assert.Equal(Points(record, record["measured"]!), await tab.DrawnAsync("#past .plot", "Measured"));
        foreach (var (button, name) in new[] { ("Day before", "day_ahead"), ("1–2 h before", "hour_ahead") })
        {
            await tab["#past"].GetByRole(AriaRole.Button, new() { Name = button }).ClickAsync();
            await Expect(tab["#past .note"]).ToContainTextAsync(button.ToLowerInvariant());
            var forecast = Named(record["forecasts"]!, name);
            Assert.Equal(Points(record, forecast["p50"]!), await tab.DrawnAsync("#past .plot", "Forecast"));
        }
        await Expect(tab["#leads tbody td:last-child"]).ToHaveTextAsync(
            record["leads"]!.AsArray().Select(lead => $"{Whole(100 * (double)lead!["coverage"]!)} %"));
        var network = Named(record["weights"]!["experts"]!, "network");
        await Expect(tab["#weights tr:has-text('Neural network') td"].First)
            .ToHaveTextAsync($"{Whole(100 * (double)network["weights"]![0]!)} %");
        await Expect(tab["#plant li"]).ToHaveCountAsync(record["plant"]!["notes"]!.AsArray().Count);
    }

    [Theory]
    [InlineData("Europe/Paris", "2025-10-26T22:30:00Z", "2025-10-25T22:00:00.000Z")]
    [InlineData("Asia/Kathmandu", "2025-06-10T11:30:00Z", "2025-06-09T18:15:00.000Z")]
    [InlineData("America/Santiago", "2025-09-07T15:00:00Z", "2025-09-07T04:00:00.000Z")]
    public async Task A_day_begins_by_the_sites_clock_also_when_that_changes(string zone, string time, string start)
    {
        await using var context = await chromium.Browser.NewContextAsync();
        var page = await context.NewPageAsync();
        await page.GotoAsync($"{site.Address}dashboard/uplot-licence.txt");

        Assert.Equal(start, await page.EvaluateAsync<string>("""
            async ([zone, time]) => {
              const { SiteClock, seconds } = await import("./format.js");
              return new Date(1000 * new SiteClock(zone).dayStart(seconds(time))).toISOString();
            }
            """, new[] { zone, time }));
    }

    private static JsonNode Named(JsonNode list, string name) => list.AsArray().Single(item => (string?)item!["name"] == name)!;

    private static JsonNode At(JsonNode reply, JsonNode owner, double level) =>
        owner["quantiles"]![reply["levels"]!.AsArray().Select(other => (double)other!).ToList().IndexOf(level)]!;

    private static string Whole(JsonNode value) =>
        Math.Round((double)value, MidpointRounding.AwayFromZero).ToString("N0", CultureInfo.InvariantCulture).Replace(',', ' ');

    private static Dictionary<DateTimeOffset, double> Points(JsonNode reply, JsonNode values, double partOfStep = 0.5)
    {
        var (start, step) = ((DateTimeOffset)reply["start"]!, TimeSpan.FromMinutes((int)reply["step_minutes"]!));
        var points = values.AsArray().Index().Where(value => value.Item is not null)
            .ToDictionary(value => start + (value.Index + partOfStep) * step, value => (double)value.Item!);
        Assert.NotEmpty(points);
        return points;
    }
}
