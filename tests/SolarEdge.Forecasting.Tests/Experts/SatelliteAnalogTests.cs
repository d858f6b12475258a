using SolarEdge.Forecasting.Model;
using SolarEdge.Forecasting.Numerics;
using SolarEdge.Forecasting.Tests.Support;

namespace SolarEdge.Forecasting.Tests.Experts;

/// <summary>Under a simulated sky whose index holds for a day, so that only today's map or sensor can tell it.</summary>
public sealed class SatelliteAnalogTests
{
    private const int Days = 40;

    private static readonly DateTimeOffset Morning = Sites.June.AddDays(Days).AddHours(9);

    [Theory]
    [InlineData("analog", 9)]
    [InlineData("analog", 1)]
    [InlineData("var", 9)]
    [InlineData("var", 1)]
    public void Maps_alone_forecast_ghi_and_power_despite_gaps(string method, int side)
    {
        SimulatedSite site = Live(method, side, (_, _) => { });
        double index = SimulatedSite.DailyIndex(Morning), powerKw = site.PowerKw(Morning.AddHours(2), index);

        Forecast forecast = site.Engine.Issue(Morning, Morning, 3);

        Assert.Equal(0, forecast.Ghi!.Abstentions);
        Assert.Equal(index, site.GhiIndexAt(Morning, 2).Mean, 0.05);
        Assert.Equal(powerKw, forecast.PowerKw!.Mean[2], 30.0);
    }

    [Fact]
    public void Analogs_learn_sensors_that_differ_from_the_pixel()
    {
        SimulatedSite site = Live("analog", 9, Measure);
        double index = SimulatedSite.DailyIndex(Morning);

        Assert.Equal(index * index, site.GhiIndexAt(Morning, 2).Mean, 0.05);
        Assert.Equal(site.PowerKw(Morning.AddHours(2), index * index),
            site.Engine.Issue(Morning, Morning, 3).PowerKw!.Mean[2], 30.0);
    }

    [Theory]
    [InlineData("analog")]
    [InlineData("var")]
    public void Asking_changes_no_later_answer(string method)
    {
        Forecast quiet = Live(method, 9, Measure).Engine.Issue(Morning, Morning, 6);
        Forecast asked = Live(method, 9, (site, now) =>
        {
            site.Engine.Issue(now, now, 4);
            Measure(site, now);
            site.Engine.Issue(now, now, 4);
        }).Engine.Issue(Morning, Morning, 6);

        Assert.Equal(quiet.Ghi!.Quantiles, asked.Ghi!.Quantiles);
        Assert.Equal(quiet.PowerKw!.Quantiles, asked.PowerKw!.Quantiles);
    }

    [Theory]
    [InlineData("analog")]
    [InlineData("var")]
    public void They_abstain_on_a_stale_map_and_far_ahead(string method)
    {
        Engine engine = Live(method, 9, (_, _) => { }).Engine;

        Assert.Equal(1, engine.Issue(Morning, Morning.AddDays(1), 1).Ghi!.Abstentions);
        Assert.Equal(1, engine.Issue(Morning.AddHours(4), Morning.AddHours(4), 1).Ghi!.Abstentions);
    }

    private static void Measure(SimulatedSite site, DateTimeOffset now)
    {
        DateTimeOffset start = now - SimulatedSite.Hour;
        double index = Math.Pow(SimulatedSite.DailyIndex(start), 2);
        site.MeasureGhi(start, index);
        site.Engine.Observe(new("meter", Variables.PowerKw, new(start, now), site.PowerKw(start, index)));
    }

    /// <summary>Hourly maps until <see cref="Morning"/>, with a tenth of the images and of the pixels missing.</summary>
    private static SimulatedSite Live(string method, int side, Action<SimulatedSite, DateTimeOffset> eachHour)
    {
        var site = new SimulatedSite(Sites.Paris, SimulatedSite.Hourly(method) with { Horizon = TimeSpan.FromHours(6) });
        var grid = new MapGrid(48.713 - (side / 2 * 0.05), 2.208 - (side / 2 * 0.05), 0.05, side, side);
        var random = new SplitMix(1);
        for (DateTimeOffset now = Sites.June; now <= Morning; now += SimulatedSite.Hour)
        {
            eachHour(site, now);
            float ghi = (float)(SimulatedSite.DailyIndex(now) * site.ClearWm2(now.AddMinutes(-2.5), TimeSpan.FromMinutes(5)));
            float[] values =
                [.. Enumerable.Range(0, side * side).Select(_ => side > 1 && random.Next(10) == 0 ? float.NaN : ghi)];
            if (random.Next(10) > 0 || now == Morning)
                Assert.Null(site.Engine.Accept(new SatelliteProduct("simulated", now, now, SatelliteQuantity.Ghi, grid, values)));
        }
        return site;
    }
}
