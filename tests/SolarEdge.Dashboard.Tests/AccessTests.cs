using System.Net;
using System.Text.Json.Nodes;
using SolarEdge.Configuration;
using SolarEdge.Dashboard.Tests.Fixtures;
using SolarEdge.Service;
using SolarEdge.Service.Tests;
using static Microsoft.Playwright.Assertions;

namespace SolarEdge.Dashboard.Tests;

/// <summary>The page on a phone, by keyboard, behind a proxy, and with names that mean harm.</summary>
public sealed class AccessTests(Chromium chromium, SimulatedSite site)
{
    [Fact]
    public async Task No_view_scrolls_sideways_on_a_phone()
    {
        await using var tab = await Tab.OpenAsync(chromium, site.Address, width: 320);
        await tab["#forecast summary"].ClickAsync();
        await Expect(tab["#forecast tbody tr"]).ToHaveCountAsync(2 * 96);
        foreach (string view in Tab.Views)
        {
            await tab.ShowAsync(view);
            await tab.FitsAsync();
        }
    }

    [Fact]
    public async Task The_keyboard_reaches_the_views_and_reads_the_chart()
    {
        await using var tab = await Tab.OpenAsync(chromium, site.Address);
        var (keys, chart) = (tab.Page.Keyboard, tab["#forecast .plot"]);
        double median = (await tab.DrawnAsync("#forecast .plot", "Forecast"))[new(2025, 6, 10, 11, 52, 30, TimeSpan.Zero)];

        for (int presses = 0; presses < 20 && await tab["#forecast .plot:focus"].CountAsync() == 0; presses++)
            await keys.PressAsync("Tab");
        await keys.PressAsync("ArrowRight");

        await Expect(tab["#forecast .when"]).ToHaveTextAsync("Tue 10 Jun 13:45–14:00");
        string expected = $"Forecast\u0020{Math.Round(median, MidpointRounding.AwayFromZero)}\u00a0kW";
        Assert.Contains(expected, await chart.GetAttributeAsync("aria-valuetext"));

        await tab.AlterAsync("status", status => status["now"] = "2025-06-10T11:31:00Z");
        await tab.PollAsync();
        await Expect(tab["#clock"]).ToContainTextAsync("13:31");
        await Expect(chart).ToBeFocusedAsync();
        await Expect(tab["#forecast .when"]).ToHaveTextAsync("Tue 10 Jun 13:45–14:00");

        await keys.PressAsync("Home");
        await Expect(tab["#forecast .when"]).ToHaveTextAsync("Tue 10 Jun 00:00–00:15");
        await keys.PressAsync("Tab");
        await keys.PressAsync("Enter");
        await Expect(tab["#forecast table"]).ToBeVisibleAsync();
        await tab["nav a:text-is('Inputs')"].PressAsync("Enter");
        await Expect(tab["#sensors"]).ToBeVisibleAsync();
    }

    // The service refuses such names, so they are put into its replies: the page must not depend on that.
    [Fact]
    public async Task Hostile_names_stay_text_and_keep_the_layout()
    {
        string name = "\"><img src=x onerror=alert(1)><script>alert(2)</script>" + new string('W', 64);
        await using var tab = await Tab.OpenAsync(chromium, site.Address, width: Tab.PhoneWidth);
        await tab.AlterAsync("status", status =>
        {
            Mishaps.Add(status);
            status["site"] = name;
            Overwrite(status["sensors"]![0]!, "id", "variable", "unit", "error");
            Overwrite(status["sources"]![0]!, "source");
            Overwrite(status["problems"]![0]!, "message", "remedy");
            Overwrite(status["uplink"]!, "address");
        });
        await tab.AlterAsync("satellite", reply => Overwrite(reply["map"]!, "source"));
        await tab.AlterAsync("record", record => record["plant"]!["notes"] = new JsonArray(name));

        await tab.ShowAsync("inputs");
        foreach (string part in new[] { "h1", "#problems", "#sensors", "#sources table", "#satellite" })
            await Expect(tab[part]).ToContainTextAsync(name);
        foreach (string view in Tab.Views)
        {
            await tab.ShowAsync(view);
            await tab.FitsAsync();
        }
        await Expect(tab["#plant li"]).ToHaveTextAsync(name);
        await Expect(tab["img[src=x], body script"]).ToHaveCountAsync(0);

        void Overwrite(JsonNode owner, params string[] keys) => Array.ForEach(keys, key => owner[key] = name);
    }

    [Fact]
    public async Task It_works_under_a_proxys_prefix()
    {
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        await using var context = await chromium.Browser.NewContextAsync();
        await context.RouteAsync("**", async request =>
        {
            if (request.Request.Url.Split("/solar/") is not [_, string path])
            {
                await request.AbortAsync();
                return;
            }
            using var reply = await http.GetAsync(new Uri(site.Address, path));
            byte[] body = await reply.Content.ReadAsByteArrayAsync();
            await request.FulfillAsync(new() { BodyBytes = body, ContentType = $"{reply.Content.Headers.ContentType}" });
        });
        var page = await context.NewPageAsync();

        await page.GotoAsync($"{site.Address}solar/");

        await Expect(page.Locator("#forecast canvas")).ToBeVisibleAsync();
    }

    [Fact]
    public async Task A_bookmark_with_the_token_opens_it()
    {
        const string Token = "made-up-token-0123456789";
        using var folder = new ScratchFolder();
        await using var gateway = new TestGateway();
        var secret = new SecretFile("http.token_file", folder.Write("token", Token), SecretKind.Token);
        gateway.SiteFile = gateway.SiteFile with { Http = gateway.SiteFile.Http with { Token = secret } };
        await gateway.StartAsync();
        await using var context = await chromium.Browser.NewContextAsync();
        var page = await context.NewPageAsync();

        await page.GotoAsync($"http://operator:{Token}@{Gateway.HttpAddress(gateway.Host).Authority}/");

        await Expect(page.Locator("#forecast canvas")).ToBeVisibleAsync();
    }

    [Fact]
    public async Task Files_come_with_a_policy_and_are_sent_only_once()
    {
        var cancel = TestContext.Current.CancellationToken;
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = site.Address };

        using var page = await http.GetAsync("", cancel);
        http.DefaultRequestHeaders.IfNoneMatch.Add(page.Headers.ETag!);
        using var again = await http.GetAsync("", cancel);
        using var missing = await http.GetAsync("dashboard/package.json", cancel);

        Assert.StartsWith("default-src 'none'; script-src 'self';", page.Headers.GetValues("Content-Security-Policy").Single());
        Assert.Equal((HttpStatusCode.NotModified, HttpStatusCode.NotFound), (again.StatusCode, missing.StatusCode));
        Assert.Contains("Leon Sorokin", await http.GetStringAsync("dashboard/uplot-licence.txt", cancel));
    }
}
