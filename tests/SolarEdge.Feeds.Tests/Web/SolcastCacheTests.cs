using System.Globalization;
using SolarEdge.Feeds.Solcast;
using SolarEdge.Feeds.Tests.Gridded;
using SolarEdge.Forecasting.Model;
using static SolarEdge.Feeds.Tests.Web.OpenMeteoBench;

namespace SolarEdge.Feeds.Tests.Web;

/// <summary>The solcast.json of Home Assistant's integration, with simulated values.</summary>
public sealed class SolcastCacheTests : IDisposable
{
    private static readonly DateTimeOffset Updated = Midnight.AddHours(9).AddMinutes(40);

    private readonly SkippingClock _clock = new(Midnight.AddHours(11));
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Years_of_history_are_passed_over_and_the_sites_are_added_up_from_the_last_update_on()
    {
        var source = Source(Site("aaaa-1111", days: 730, 2, steps: 96), Site("bbbb-2222", days: 730, 3, steps: 95));

        var run = (WeatherProduct)Assert.IsType<FeedProduct>(Assert.Single(await source.ResultsAsync())).Product;

        Assert.True(new FileInfo(_folder.PathOf("solcast.json")).Length > 8 << 20);
        Assert.Equal((Updated, Updated, Midnight.AddHours(9.5), 30), (run.Run, run.Available, run.Start, run.Step.TotalMinutes));
        float[][] members = run.Variables["power_kw"];
        Assert.Equal([.. Enumerable.Repeat(5f, 95), float.NaN], members[0]);
        Assert.Equal((2.5f, 7.5f), (members.Min(member => member[0]), members.Max(member => member[0])));
        Assert.Empty(await source.ResultsAsync());
    }

    [Fact]
    public async Task A_site_without_a_forecast_is_not_left_out_of_the_total()
    {
        var source = Source(Site("aaaa-1111", days: 1, 2, steps: 96), Site("bbbb-2222", days: 1, 3, steps: 0));

        Assert.Contains("lacks a site's forecast", await source.ProblemAsync());
    }

    private static string Site(string id, int days, double medianKw, int steps) =>
        $"\"{id}\": {{\"forecasts\": [" + string.Join(", ", Enumerable.Range(-48 * days, (48 * days) + steps).Select(step =>
            string.Create(CultureInfo.InvariantCulture,
                $"{{\"period_start\": \"{Midnight.AddHours(9.5 + (step / 2.0)):yyyy-MM-ddTHH:mm:sszzz}\", "
                + $"\"pv_estimate\": {medianKw:0.0000}, \"pv_estimate10\": {medianKw / 2:0.0000}, "
                + $"\"pv_estimate90\": {medianKw * 1.5:0.0000}}}"))) + "]}";

    private SolcastFile Source(params string[] sites) => new("solcast", _folder.Write("solcast.json", $$"""
        {"siteinfo": { {{string.Join(", ", sites)}} }, "last_updated": "2020-06-01T09:40:00+00:00", "version": 5}
        """), _clock);
}
