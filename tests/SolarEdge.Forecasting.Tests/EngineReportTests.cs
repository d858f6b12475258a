using SolarEdge.Forecasting.Model;
using SolarEdge.Forecasting.Satellite;
using SolarEdge.Forecasting.Satellite.Analogs;
using SolarEdge.Forecasting.Tests.Satellite;
using SolarEdge.Forecasting.Tests.Support;

namespace SolarEdge.Forecasting.Tests;

/// <summary>What the engine says of itself, on simulated data.</summary>
public sealed class EngineReportTests
{
    [Fact]
    public void Reading_the_engine_changes_no_forecast()
    {
        static float[] Run(bool isRead)
        {
            var site = new SimulatedSite(Sites.Paris, SimulatedSite.Hourly());
            var end = site.Live(Sites.June, 6, start =>
            {
                var now = start + SimulatedSite.Hour;
                site.MeasureGhi(start, SimulatedSite.DailyIndex(start));
                site.Engine.Observe(new("plant", Variables.PowerKw, new(start, now), site.PowerKw(start, 0.95)));
                site.Engine.Accept(Maps.Of(start, Maps.Grid(9), (north, east) => Maps.Clouds(north, east + (9 * start.Hour))));
                if (isRead)
                {
                    _ = (site.Engine.Issue(now, now, 2), site.Engine.ReportPlant(), site.Engine.ReportSatellite());
                    _ = (site.Engine.ReportSources(now), site.Engine.ReportWeights(Variables.PowerKw));
                }
            });
            var forecast = site.Engine.Issue(end, end, 24);
            return [.. forecast.Ghi!.Quantiles.Concat(forecast.PowerKw!.Quantiles).SelectMany(level => level)];
        }

        Assert.Equal(Run(isRead: false), Run(isRead: true));
    }

    [Fact]
    public void Weights_sum_to_one_and_leave_out_the_experts_that_abstained()
    {
        var site = new SimulatedSite(Sites.Paris, SimulatedSite.Hourly());
        site.MeasureGhi(Maps.Noon.AddHours(-1), 0.5);
        site.Engine.Issue(Maps.Noon, Maps.Noon, 48);

        var weights = site.Engine.ReportWeights(Variables.PowerKw)!;
        var byName = weights.Experts.ToDictionary();
        Assert.Equal([60, 120, 180, 360, 720, 1440, 2880], weights.LeadMinutes);
        Assert.All(Enumerable.Range(0, 7), lead => Assert.Equal(1, byName.Values.Sum(expert => expert[lead]), 1e-5));
        Assert.All(byName["motion"], weight => Assert.Equal(0, weight));
        Assert.True(byName["persistence"][0] > byName["persistence"][^1]);
    }

    [Fact]
    public void Leads_in_the_night_keep_their_last_daylight_weights_and_the_others_are_renewed()
    {
        var (site, fresh) = (Measured(), Measured());
        site.Engine.Issue(Maps.Noon, Maps.Noon, 48);
        var byDay = site.Engine.ReportWeights(Variables.PowerKw)!;
        var night = Maps.Noon.AddHours(10);
        site.Engine.Issue(night, night, 48);
        fresh.Engine.Issue(night, night, 48);

        var (kept, alone) = (site.Engine.ReportWeights(Variables.PowerKw)!, fresh.Engine.ReportWeights(Variables.PowerKw)!);
        Assert.DoesNotContain(60, alone.LeadMinutes);
        Assert.Equal(byDay.LeadMinutes, kept.LeadMinutes);
        Assert.Equal(byDay.Experts.Select(expert => expert.Weights[0]), kept.Experts.Select(expert => expert.Weights[0]));
        Assert.Equal(alone.Experts.Select(expert => expert.Weights[^1]), kept.Experts.Select(expert => expert.Weights[^1]));

        static SimulatedSite Measured()
        {
            var site = new SimulatedSite(Sites.Paris, SimulatedSite.Hourly());
            site.MeasureGhi(Maps.Noon.AddHours(-1), 0.5);
            return site;
        }
    }

    [Fact]
    public void The_mask_is_the_part_of_the_map_that_shares_the_sites_clouds_as_the_archive_finds_it()
    {
        var feed = Maps.Feed(out var maps);
        var archive = feed.Archive;
        for (int i = 0; i < 24; i++)
        {
            // The west and the east are overcast in turn.
            bool isWest = i % 2 == 0;
            feed.Add(Maps.Of(Maps.Noon.AddMinutes(15 * (i - 12)), Maps.Grid(45), (_, east) => east < 13 == isWest ? 0.2 : 1));
            if (i == 1)
                Assert.Null(feed.Report()!.Mask);
        }

        var mask = feed.Report()!.Mask!;
        IndexMap map = maps[^1];
        Assert.Equal(24, mask.Maps);
        Assert.Equal(Enumerable.Range(0, 45 * 45).Where(pixel => pixel % 45 <= 26), mask.Pixels);
        Assert.Equal(
            CorrelationMask.Of(archive.Days).Cells,
            mask.Pixels.Select(pixel => archive.Lattice!.CellOf(map, pixel)!.Value).Distinct().Order());
    }
}
