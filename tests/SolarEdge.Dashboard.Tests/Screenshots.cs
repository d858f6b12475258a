using System.Runtime.CompilerServices;
using Microsoft.Playwright;
using SolarEdge.Dashboard.Tests.Fixtures;
using SolarEdge.Service;
using SolarEdge.Service.Tests;
using static Microsoft.Playwright.Assertions;

namespace SolarEdge.Dashboard.Tests;

/// <summary>Pictures of every view, for a person to judge, in artifacts/screenshots. It runs only when asked for.</summary>
public sealed class Screenshots(Chromium chromium, SimulatedSite site)
{
    [Fact(Explicit = true)]
    public async Task Of_every_view()
    {
        await using var newSite = new TestGateway();
        newSite.SiteFile = newSite.SiteFile with { Forecast = new() { Horizon = TimeSpan.FromDays(7) } };
        await newSite.StartAsync();
        foreach (var (device, width) in new[] { ("desktop", Tab.DesktopWidth), ("phone", Tab.PhoneWidth) })
        {
            await using var full = await Tab.OpenAsync(chromium, site.Address, width: width);
            await full.Page.WaitForLoadStateAsync(LoadState.NetworkIdle);
            await TakeAsync(full, $"full-{device}");

            if (width == Tab.DesktopWidth)
            {
                await full.Page.EmulateMediaAsync(new() { ColorScheme = ColorScheme.Light });
                await full.ShowAsync("now");
                await full.Page.ScreenshotAsync(new() { Path = PathOf("dashboard.png") });
            }

            await full.AlterAsync("status", Mishaps.Add);
            await TakeAsync(full, $"faults-{device}", ColorScheme.Light);

            await full.AlterAsync("status", Mishaps.Degrade);
            await TakeAsync(full, $"degraded-{device}", ColorScheme.Light);

            await full.Page.RouteAsync("**/api/**", request => request.AbortAsync());
            await TakeAsync(full, $"stale-{device}", ColorScheme.Light);

            await using var empty = await Tab.OpenAsync(chromium, Gateway.HttpAddress(newSite.Host), width: width);
            await TakeAsync(empty, $"empty-{device}");
        }
    }

    private static async Task TakeAsync(Tab tab, string name, ColorScheme? only = null)
    {
        foreach (var scheme in only is { } one ? [one] : new[] { ColorScheme.Light, ColorScheme.Dark })
        {
            string theme = scheme == ColorScheme.Dark ? "dark" : "light";
            await tab.Page.EmulateMediaAsync(new() { ColorScheme = scheme });
            await Expect(tab["html"]).ToHaveAttributeAsync("data-theme", theme);
            foreach (string view in Tab.Views)
            {
                await tab.ShowAsync(view);
                await tab.FitsAsync();
                await tab.Page.ScreenshotAsync(new() { Path = PathOf($"{view}-{name}-{theme}.png"), FullPage = true });
            }
        }
    }

    private static string PathOf(string name, [CallerFilePath] string source = "") =>
        Path.GetFullPath(Path.Combine(source, "../../../artifacts/screenshots", name));
}
