using SolarEdge.Forecasting.Model;
using SolarEdge.Physics;
using static SolarEdge.Feeds.Tests.Web.OpenMeteoBench;

namespace SolarEdge.Feeds.Tests.Web;

public sealed class OpenMeteoMapTests
{
    [Theory]
    [InlineData("dwd_sis_europe_africa_v4", 2.2, 20, 10)]
    [InlineData("jma_jaxa_himawari", 139, 30, 10)]
    [InlineData("eumetsat_lsa_saf_msg", 2.2, 120, 60)]
    [InlineData("satellite_radiation_seamless", 77, 120, 60)]
    [InlineData("satellite_radiation_seamless", -47, 120, 60)]
    [InlineData("eumetsat_sarah3", 2.2, 2 * 1440, 60)]
    [InlineData("eumetsat_sarah3", 2.2, 2 * 1440, 1440)]
    public async Task Every_image_of_a_day_comes_however_late_its_model_is(
        string model, double longitudeDeg, int lateMinutes, int batchMinutes)
    {
        using var bench = new OpenMeteoBench(OneModel with { SatelliteModels = [model] });
        FeedSite site = new("field", new(20, longitudeDeg));
        var (late, batch) = (TimeSpan.FromMinutes(lateMinutes), TimeSpan.FromMinutes(batchMinutes));
        bench.Service.Ghi = cell => cell.Stamp > bench.Clock.Now.AddTicks(-(bench.Clock.Now.UtcTicks % batch.Ticks)) - late
            ? null
            : 300;
        var dayStart = Midnight.AddHours(-Math.Round(longitudeDeg / 15));

        List<FeedResult> results = [];
        var end = dayStart.AddDays(1) + late + batch;
        for (bench.Clock.Now = dayStart + late; bench.Clock.Now < end; bench.Clock.Now += bench.Source.UntilNextPoll)
            results.AddRange(await bench.PollAsync(site));

        var times = results.Select(result => ((SatelliteProduct)Assert.IsType<FeedProduct>(result).Product).Time).ToHashSet();
        var daylight = Enumerable.Range(0, 144).Select(step => dayStart.AddMinutes(5 + (10 * step)))
            .Where(time => SolarPosition.At(site.Location, time).ZenithDeg < 85).ToHashSet();
        Assert.InRange(daylight.Count, 70, 80);
        Assert.Superset(daylight, times);
    }

    [Fact]
    public async Task No_image_at_all_is_told_with_the_usual_delay()
    {
        using var bench = new OpenMeteoBench(OneModel with { SatelliteModels = ["eumetsat_lsa_saf_msg"] });
        bench.Service.Ghi = _ => null;

        Assert.Contains("last 6 hours, where they usually come 2h late. The service may be behind", await bench.ProblemAsync());
    }

    [Fact]
    public async Task An_impossible_pixel_is_a_gap_in_its_map()
    {
        using var bench = new OpenMeteoBench(OneModel with { SatelliteModels = ["seamless"], Pixels = new(3, 0.05) });
        bench.Service.Ghi = cell => cell is { Latitude: < 48.66, Longitude: < 2.16 } ? -31 : 300;

        var map = (SatelliteProduct)Assert.IsType<FeedProduct>((await bench.PollAsync())[0]).Product;

        Assert.Equal([float.NaN, .. Enumerable.Repeat(300f, 8)], map.Values);
    }
}
