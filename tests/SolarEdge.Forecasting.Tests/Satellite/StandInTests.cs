using SolarEdge.Forecasting.Inputs;
using SolarEdge.Forecasting.Model;
using SolarEdge.Forecasting.Satellite;
using SolarEdge.Forecasting.Sky;
using SolarEdge.Forecasting.Tests.Support;

namespace SolarEdge.Forecasting.Tests.Satellite;

public sealed class StandInTests
{
    [Fact]
    public void AFailedPyranometerIsReplacedByAdaptedValuesAndStillShowsAsMissing()
    {
        var site = new SimulatedSite(Sites.Paris, SimulatedSite.Hourly("persistence"));
        static double Shown(DateTimeOffset time) => 0.3 + (0.7 * SimulatedSite.DailyIndex(time));
        DateTimeOffset failure = Sites.June.AddDays(25), now = failure.AddDays(2).AddHours(13);

        Live(site, now, Shown, measured: time => time < failure ? 0.8 * Shown(time) : null);

        Assert.Equal(0.8 * Shown(now), site.GhiIndexAt(now, 0).Mean, 0.03);
        Assert.Equal(
            [("sat", InputState.Fresh), ("mast", InputState.Missing)],
            site.Engine.Issue(now, now, 1).Inputs.Select(input => (input.Source, input.State)));
    }

    [Fact]
    public void ASiteWithoutAPyranometerLearnsFromTheSatellite()
    {
        var site = new SimulatedSite(Sites.Paris, SimulatedSite.Hourly("peen"));
        DateTimeOffset now = Sites.June.AddDays(8).AddHours(2);

        Live(site, now, shown: _ => 0.35, measured: _ => null);

        Assert.Equal(0.35, site.GhiIndexAt(now, 10).Mean, 0.01);
    }

    [Fact]
    public void RealMeasurementsWinAndOnlyTheirGapsAreFilled()
    {
        var sky = new SiteSky(Sites.Paris);
        (StandIn standIn, MeasuredSeries ghi) = (new(sky.ClearGhi), new(sky.ClearGhi));
        long start = Sites.June.AddHours(8).ToUnixTimeSeconds();
        Period Hour(int number) => new Period(start, start + Period.Hour).Shifted(number * Period.Hour);

        for (int quarter = 0; quarter <= 24; quarter++)
        {
            long now = start + (quarter * 900);
            if (quarter % 4 == 0 && quarter is not (8 or 12))
            {
                Period row = Period.Before(now, Period.Hour);
                standIn.Measure(row, 0.9 * sky.ClearGhi.Mean(row));
                ghi.Add(row, 0.9 * sky.ClearGhi.Mean(row));
            }
            standIn.Offer(new("sat", now, Period.Around(now, 900), 800, 0.4f, 0.4f));
            standIn.Fill(ghi, now);
        }

        Assert.Equal([0.9, 0.4, 0.4, 0.9, 0.9], Enumerable.Range(0, 5).Select(hour => Math.Round(ghi.Outcome(Hour(hour)), 3)));
        Assert.False(standIn.IsActive);
    }

    [Fact]
    public void APyranometerFindsTheAbsorptionOfItsClouds()
    {
        const double Truth = 0.08, Slope = -0.7;
        var sky = new SiteSky(Sites.Paris);
        var pyranometer = new MeasuredSeries(sky.ClearGhi);
        var adaptation = new SiteAdaptation(sky, pyranometer);

        for (int hour = 0; hour < 24 * 60; hour++)
        {
            var period = Period.Before(Sites.June.AddHours(hour).ToUnixTimeSeconds(), Period.Hour);
            pyranometer.Add(period, (0.3 + (Slope * Truth)) * sky.ClearGhi.Mean(period));
            adaptation.CatchUp(period.Start);
            adaptation.Adapt(period, (float)(0.3 + (Slope * adaptation.Absorption)), Slope);
        }

        Assert.Equal(Truth, adaptation.Absorption, 0.005);
    }

    private static void Live(
        SimulatedSite site, DateTimeOffset until, Func<DateTimeOffset, double> shown, Func<DateTimeOffset, double?> measured)
    {
        for (DateTimeOffset time = Sites.June; time < until; time = time.AddMinutes(15))
        {
            if (time.Minute == 0 && measured(time.AddHours(-1)) is { } index)
                site.MeasureGhi(time.AddHours(-1), index);
            Assert.Null(site.Engine.Accept(Maps.Even(time, shown(time))));
        }
    }
}
