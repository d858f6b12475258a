using SolarEdge.Forecasting.Model;
using SolarEdge.Forecasting.Satellite;
using SolarEdge.Forecasting.Tests.Support;
using static SolarEdge.Forecasting.Tests.Satellite.Maps;

namespace SolarEdge.Forecasting.Tests.Satellite;

public sealed class MotionTests
{
    private static readonly EngineOptions Quarters =
        new() { Step = TimeSpan.FromMinutes(15), Horizon = TimeSpan.FromHours(6), Method = "motion" };

    [Theory]
    [InlineData(64, 0.04, 15, 20, 50)]
    [InlineData(64, 0.01, 5, -30, 10)]
    [InlineData(21, 0.05, 30, 0, -40)]
    [InlineData(64, 0.05, 60, -35, -70)]
    [InlineData(40, 0.05, 15, 8, 12)]
    public void TheWindIsFoundDespiteMissingPixelsAndImages(
        int side, double stepDeg, int gapMinutes, double northKmh, double eastKmh)
    {
        SatelliteFeed feed = Feed(out _);

        foreach (int image in new[] { 0, 1, 2, 4, 5 })
        {
            double hours = image * gapMinutes / 60.0;
            SatelliteProduct map = Of(
                Noon.AddHours(hours), Grid(side, stepDeg),
                    (north, east) => Clouds(north - (northKmh * hours), east - (eastKmh * hours)));
            for (int pixel = image; pixel < map.Values.Length; pixel += 7)
                map.Values[pixel] = float.NaN;
            Array.Fill(map.Values, float.NaN, 0, side * side / 5);
            feed.Add(map);
        }

        CloudMotion motion = feed.RecentAt(feed.Latest!.Time)!.Motion;
        Assert.InRange(double.Hypot(motion.NorthKmh - northKmh, motion.EastKmh - eastKmh), 0, 6);
        Assert.InRange(motion.Confidence, 0.5, 1);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(30)]
    public void AnEvenSkyShowsNoMotion(int side)
    {
        SatelliteFeed feed = Feed(out _);

        for (int image = 0; image < 4; image++)
            feed.Add(Even(Noon.AddMinutes(15 * image), 1 - (0.1 * image), side));

        Assert.Equal(default, feed.RecentAt(feed.Latest!.Time)!.Motion);
    }

    [Fact]
    public void ABankOfCloudArrivesOnTimeInGhiAndPower()
    {
        var site = new SimulatedSite(Sites.Paris, Quarters);
        site.Engine.Observe(new("meter", Variables.PowerKw, new(Noon.AddHours(-3), Noon.AddHours(-2)), 400));

        // Its edge is 45 km to the west at noon, and comes at 40 km/h.
        for (double hours = -1; hours <= 0; hours += 0.25)
        {
            site.Engine.Accept(Of(Noon.AddHours(hours), Grid(64), (north, east) =>
                east - (40 * hours) < -45 ? 0.1 + (0.5 * Clouds(north, east - (40 * hours))) : 1));
        }
        Forecast forecast = site.Engine.Issue(Noon.AddMinutes(5), Noon, 8);

        foreach (ForecastSeries series in new[] { forecast.Ghi!, forecast.PowerKw! })
        {
            Assert.Equal(0, series.Abstentions);
            Assert.InRange(series.Mean[2] / series.Mean[0], 0.85, 1.05);
            Assert.InRange(series.Mean[7] / series.Mean[0], 0.3, 0.6);
            Assert.True(series.Quantiles[17][7] - series.Quantiles[1][7] > series.Quantiles[17][0] - series.Quantiles[1][0]);
        }
    }

    [Fact]
    public void TheBandIsCalibratedByItsOwnErrors()
    {
        var site = new SimulatedSite(Sites.Paris, SimulatedSite.Hourly("motion"));
        (int inside, int count) = (0, 0);

        // The map shows an even sky, which the ground does not have.
        for (int hour = 0; hour < 24 * 120; hour++)
        {
            DateTimeOffset now = Sites.June.AddHours(hour);
            double index = Clouds(0, 15 * hour);
            site.Engine.Accept(Even(now.AddMinutes(-5)));
            if (hour > 24 * 70 && now.Hour is > 7 and < 16)
            {
                (_, double low, double high) = site.GhiIndexAt(now, 0);
                (inside, count) = (inside + (index >= low && index <= high ? 1 : 0), count + 1);
            }
            site.MeasureGhi(now, index);
        }

        Assert.InRange((double)inside / count, 0.73, 0.87);
    }
}
