using SolarEdge.Forecasting.Inputs;
using SolarEdge.Forecasting.Model;
using SolarEdge.Forecasting.Numerics;
using SolarEdge.Forecasting.Tests.Support;
using static SolarEdge.Forecasting.Tests.Support.SimulatedSite;
using static SolarEdge.Forecasting.Tests.Support.Sites;

namespace SolarEdge.Forecasting.Tests.Experts;

public class AggregationTests
{
    [Fact]
    public void Ridge_finds_a_good_source_that_joins_late_changes_size_and_misses_runs()
    {
        var site = new SimulatedSite(Paris, Hourly("ridge"));
        var now = site.Live(June, 120, time => site.MeasureGhi(time, DailyIndex(time)), run =>
        {
            int day = (run - June).Days, members = 1 + (day % 7);
            if (day > 20 && day % 11 != 0)
                site.Engine.Accept(site.Product(run, (time, _) => DailyIndex(time), members, steps: 24, source: "good"));
            return site.Product(run, (time, _) => 1.15 - DailyIndex(time), steps: 24, source: "bad");
        });

        Assert.Equal(DailyIndex(now), site.GhiIndexAt(now, 12).Mean, 0.07);
    }

    [Fact]
    public void Ridge_still_learns_a_source_after_more_have_come_and_gone_than_it_has_room_for()
    {
        var site = new SimulatedSite(Paris, Hourly("ridge"));
        var now = site.Live(June, 365, time => site.MeasureGhi(time, DailyIndex(time)), run =>
        {
            int day = (run - June).Days;
            if (day > 2 * WeatherArchive.MaxSources)
                site.Engine.Accept(site.Product(run, (time, _) => DailyIndex(time), steps: 24, source: "good"));
            return site.Product(run, (time, _) => 1.15 - DailyIndex(time), steps: 24, source: $"passing-{day}");
        });

        Assert.Equal(DailyIndex(now), site.GhiIndexAt(now, 12).Mean, 0.1);
    }

    [Fact]
    public void Neighbours_learns_that_the_corner_cells_have_the_sky_of_the_site()
    {
        var site = new SimulatedSite(Paris, Hourly("neighbours"));
        var now = site.Live(June, 60, time => site.MeasureGhi(time, Flicker(time)), run =>
        {
            static double InCell(DateTimeOffset time, int cell) => Flicker(cell is 0 or 2 or 6 or 8 ? time : time.AddYears(cell));
            float[][] cells = site.Product(run, InCell, members: 9).Variables[Variables.Ghi];
            return site.Product(run, (time, _) => InCell(time, 4)) with { Cells = new(3, 3, 0.25, cells) };
        });

        for (int hour = 9; hour < 15; hour++)
            Assert.Equal(Flicker(now.AddHours(hour)), site.GhiIndexAt(now, hour).Mean, 0.05);
    }

    [Fact]
    public void Without_cells_neighbours_learns_that_a_model_is_an_hour_late()
    {
        var site = new SimulatedSite(Paris, Hourly("neighbours"));
        var now = site.Live(
            June, 60, time => site.MeasureGhi(time, Flicker(time)), run => site.Product(run, (time, _) => Flicker(time - Hour)));

        for (int hour = 9; hour < 15; hour++)
            Assert.Equal(Flicker(now.AddHours(hour)), site.GhiIndexAt(now, hour).Mean, 0.05);
    }

    [Theory]
    [InlineData("raw")]
    [InlineData("ridge")]
    [InlineData("neighbours")]
    [InlineData("downscale")]
    [InlineData("assimilation")]
    public void A_provider_that_knows_a_weak_plant_is_not_scaled_down_again(string method)
    {
        var site = new SimulatedSite(Paris, Hourly(method));
        double PowerKw(DateTimeOffset time) => 0.6 * site.PowerKw(time, 1);
        var now = site.Live(June, 30, time => site.Engine.Observe(
            new("meter", Variables.PowerKw, new(time, time + Hour), PowerKw(time))));
        float[][] power = [[.. Enumerable.Range(0, 24).Select(hour => (float)PowerKw(now.AddHours(hour)))]];

        site.Engine.Accept(new WeatherProduct(
            "provider", now, now, now, Hour, new Dictionary<string, float[][]> { [Variables.PowerKw] = power }));

        Assert.Equal(1, site.Engine.Issue(now, now, 13).PowerKw!.Mean[12] / power[0][12], 0.05);
    }

    [Theory]
    [InlineData("climatology")]
    [InlineData("ridge")]
    [InlineData("neighbours")]
    [InlineData("downscale")]
    [InlineData("assimilation")]
    public void A_few_daily_outcomes_do_not_close_the_bands(string method)
    {
        var site = new SimulatedSite(Paris, Hourly(method) with { Step = 24 * Hour });
        var now = site.Live(June, 5, time => site.MeasureGhi(time, 0.6), run => site.Product(run, (_, _) => 0.6));

        float[][] quantiles = site.Engine.Issue(now, now, 1).Ghi!.Quantiles;

        Assert.InRange((quantiles[17][0] - quantiles[1][0]) / site.ClearWm2(now, 24 * Hour), 0.1, 1);
    }

    /// <summary>An index that cannot be told from the hours around it.</summary>
    private static double Flicker(DateTimeOffset time) =>
        0.2 + (0.7 * new SplitMix((ulong)time.ToUnixTimeSeconds()).NextDouble());
}
