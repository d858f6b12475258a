using System.Collections.Concurrent;
using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace SolarEdge.Dashboard.Tests.Fixtures;

/// <summary>
/// The page in a browser whose zone and clock are far from the site's. Closing it fails the test if a script threw, broke
/// the content security policy, or asked another origin for anything.
/// </summary>
internal sealed class Tab(IPage page, Uri origin) : IAsyncDisposable
{
    public const int DesktopWidth = 1280;
    public const int PhoneWidth = 360;

    private readonly ConcurrentQueue<string> _faults = new();

    public static string[] Views { get; } = ["now", "inputs", "record"];

    public IPage Page => page;

    public ILocator this[string selector] => page.Locator(selector);

    public static async Task<Tab> OpenAsync(Chromium chromium, Uri origin, string view = "now", int width = DesktopWidth)
    {
        var page = await chromium.Browser.NewPageAsync(new()
        {
            ViewportSize = new() { Width = width, Height = 768 },
            TimezoneId = "America/Los_Angeles",
            Locale = "de-DE",
        });
        page.SetDefaultTimeout(Chromium.PatienceMs);
        await page.Clock.SetFixedTimeAsync("2001-01-01T00:00:00Z");
        var tab = new Tab(page, origin);
        tab.Watch();
        await tab.ShowAsync(view);
        return tab;
    }

    public async Task ShowAsync(string view)
    {
        await page.GotoAsync($"{origin}#{view}");
        await Expect(this[".view"].Nth(Array.IndexOf(Views, view))).ToBeVisibleAsync();
    }

    /// <summary>Has the page poll at once, as it does when the operator comes back to it.</summary>
    public Task PollAsync() => page.EvaluateAsync("document.dispatchEvent(new Event('visibilitychange'))");

    /// <summary>Edits the service's replies on their way to the page.</summary>
    public Task AlterAsync(string route, Action<JsonNode> edit) => page.RouteAsync($"**/api/v1/{route}*", async request =>
    {
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        var reply = JsonNode.Parse(await http.GetStringAsync(request.Request.Url))!;
        edit(reply);
        await request.FulfillAsync(new() { ContentType = "application/json", Body = reply.ToJsonString() });
    });

    /// <summary>What a chart has drawn under a label, by the time on its axis.</summary>
    public async Task<Dictionary<DateTimeOffset, double>> DrawnAsync(string chart, string label)
    {
        string points = await this[chart].First.EvaluateAsync<string>("""
            async (frame, label) => {
              const plot = (await import("./dashboard/chart.js")).plots.get(frame);
              const values = plot.data[plot.series.findIndex(series => series.label === label)];
              return JSON.stringify(plot.data[0].map((time, i) => [time, values[i]]).filter(point => point[1] !== null));
            }
            """, label);
        return JsonSerializer.Deserialize<double[][]>(points)!
            .ToDictionary(point => DateTimeOffset.FromUnixTimeSeconds((long)point[0]), point => point[1]);
    }

    public Task FitsAsync() => Expect(this["html"]).ToHaveJSPropertyAsync("scrollWidth", page.ViewportSize!.Width);

    public async ValueTask DisposeAsync()
    {
        await page.UnrouteAllAsync(new() { Behavior = UnrouteBehavior.IgnoreErrors });
        await page.CloseAsync();
        Assert.Empty(_faults);
    }

    private void Watch()
    {
        page.PageError += (_, error) => _faults.Enqueue(error);
        page.Console += (_, message) =>
        {
            // Some tests stop the service on purpose.
            if (message.Type == "error" && !message.Text.StartsWith("Failed to load resource", StringComparison.Ordinal))
                _faults.Enqueue(message.Text);
        };
        page.Request += (_, request) =>
        {
            if (!request.Url.StartsWith(origin.AbsoluteUri, StringComparison.Ordinal))
                _faults.Enqueue($"A request left the origin: {request.Url}");
        };
    }
}
