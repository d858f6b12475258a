using SolarEdge.Forecasting.Inputs;
using SolarEdge.Forecasting.Model;
using SolarEdge.Forecasting.Predictors;
using SolarEdge.Forecasting.Satellite;
using SolarEdge.Forecasting.Sky;
using SolarEdge.Forecasting.Tests.Support;
using SolarEdge.Physics;
using static SolarEdge.Forecasting.Tests.Satellite.Maps;

namespace SolarEdge.Forecasting.Tests.Satellite;

public sealed class FeedTests
{
    [Fact]
    public void EachPixelIsDividedByItsOwnClearSky()
    {
        DateTimeOffset morning = Sites.June.AddHours(6);
        MapGrid grid = Grid(5, stepDeg: 2);
        float HalfOfClear(int pixel) =>
            (float)new SiteSky(Sites.At(grid.SouthDeg + (pixel / 5 * 2), grid.WestDeg + (pixel % 5 * 2)))
            .ClearGhi.Mean(Period.Around(morning.ToUnixTimeSeconds(), 300)) / 2;
        float[] values = [float.NaN, .. Enumerable.Range(1, 24).Select(HalfOfClear)];

        Feed(out List<IndexMap> maps).Add(new("sat", morning, morning, SatelliteQuantity.Ghi, grid, values));

        Assert.True(values[24] > 1.3 * values[20]);
        Assert.Equal(float.NaN, maps[0].Indices[0]);
        Assert.All(maps[0].Indices[1..], index => Assert.Equal(0.5, index, 0.02));
    }

    [Theory]
    [InlineData(200, 0.01, 50, 0.04)]
    [InlineData(200, 0.05, 64, 0.05)]
    [InlineData(64, 0.01, 64, 0.01)]
    public void ALargeGridIsCutAroundTheSite(int side, double stepDeg, int keptSide, double keptStepDeg)
    {
        Feed(out List<IndexMap> maps).Add(
            Of(Noon, Grid(side, stepDeg), (north, east) => double.Hypot(north, east) < 9 ? 0.3 : 1));

        IndexMap map = Assert.Single(maps);
        Assert.Equal((keptSide, keptSide), (map.Rows, map.Columns));
        Assert.Equal(48.713, map.Grid.SouthDeg + (map.SiteRow * keptStepDeg), 1e-5);
        Assert.Equal(2.208, map.Grid.WestDeg + (map.SiteColumn * keptStepDeg), 1e-5);
        Assert.Equal(0.3, map.Indices[map.SitePixel], 1e-5);
    }

    [Theory]
    [InlineData(179.8)]
    [InlineData(-180.2)]
    public void AGridMayCrossTheDateLine(double westDeg)
    {
        var engine = new Engine(Sites.At(-17, -179.9), SimulatedSite.Hourly("motion"));

        Assert.Null(engine.Accept(Of(Sites.June, new(-17.1, westDeg, 0.1, 3, 5), (_, _) => 0.5)));
        Assert.Equal(3, engine.Satellite.Latest!.SiteColumn, 1e-3);
    }

    [Fact]
    public void WhatCannotShowTheSiteIsRefusedWithAReason()
    {
        var engine = new Engine(Sites.Paris, SimulatedSite.Hourly("motion"));

        Assert.Contains("does not contain the site", engine.Accept(Even(Noon) with { Grid = new(48.713, -2.208, 0.04, 1, 1) }));
        Assert.Contains("too low",
            engine.Accept(Even(Noon) with { Quantity = SatelliteQuantity.Reflectance, SatelliteLongitudeDeg = 140.7 }));
        for (int i = 0; i < SatelliteFeed.MaxSources; i++)
            Assert.Null(engine.Accept(Even(Noon, source: $"sat{i}")));
        Assert.Contains("other satellite sources", engine.Accept(Even(Noon)));
        Assert.Null(engine.Accept(Even(Noon.AddDays(2))));
    }

    [Fact]
    public void DarkEmptyRepeatedAndOlderImagesMakeNoMap()
    {
        SatelliteFeed feed = Feed(out List<IndexMap> maps);

        foreach (double hours in new[] { -12, 0, 0, -1, 1 })
            feed.Add(Even(Noon.AddHours(hours)));
        feed.Add(Even(Noon.AddHours(2), double.NaN));

        Assert.Equal([0, Period.Hour], maps.Select(map => map.Time - Noon.ToUnixTimeSeconds()));
    }

    [Fact]
    public void AnotherSourceTakesOverWhileThePrimaryIsSilent()
    {
        SatelliteFeed feed = Feed(out List<IndexMap> maps);

        for (int i = 0; i < 8; i++)
        {
            if (i is < 2 or > 5)
                feed.Add(Even(Noon.AddMinutes(30 * i), side: 5, source: "W"));
            feed.Add(Even(Noon.AddMinutes((30 * i) + 5), source: "p"));
        }

        Assert.Equal("WWppWW", string.Concat(maps.Select(map => map.Source)));
    }

    [Theory]
    [InlineData(0, "pWWWWW")]
    [InlineData(30, "pWWW")]
    [InlineData(45, "pppppp")]
    public void AWiderSourceTakesOverThoughItComesALittleLater(int lagMinutes, string sources)
    {
        SatelliteFeed feed = Feed(out List<IndexMap> maps);

        for (int i = 0; i < 6; i++)
        {
            feed.Add(Even(Noon.AddMinutes(15 * i), source: "p"));
            feed.Add(Even(Noon.AddMinutes((15 * i) - lagMinutes), side: 5, source: "W"));
        }

        Assert.Equal(sources, string.Concat(maps.Select(map => map.Source)));
    }

    [Fact]
    public void ASourceMayChangeItsGrid()
    {
        SatelliteFeed feed = Feed(out List<IndexMap> maps);

        foreach (int side in new[] { 5, 9, 1 })
            feed.Add(Even(Noon.AddMinutes(15 * maps.Count), 0.8, side) with
            { Quantity = SatelliteQuantity.Reflectance, SatelliteLongitudeDeg = 0 });

        Assert.Equal([5, 9, 1], maps.Select(map => map.Rows));
    }

    [Theory]
    [InlineData(2, InputState.Fresh)]
    [InlineData(4.75, InputState.Fresh)]
    [InlineData(6.5, InputState.Stale)]
    [InlineData(12, InputState.Missing)]
    public void ASourceAgesOnlyByDaylight(double nextDayHour, InputState state)
    {
        var engine = new Engine(Sites.Paris, SimulatedSite.Hourly("motion"));
        for (int quarter = 0; quarter <= 28; quarter++)
            engine.Accept(Even(Noon.AddMinutes(15 * quarter)));

        DateTimeOffset now = Sites.June.AddHours(24 + nextDayHour);

        Assert.Equal(new("sat", now - Noon.AddMinutes(425), state), Assert.Single(engine.Issue(now, now, 1).Inputs));
    }

    [Fact]
    public void AnIssueHasNoMapThatIsOldOrWithheld()
    {
        var sky = new SiteSky(Sites.Paris);
        var context = new VariableInputs(new Target(sky, null), new(sky), new(sky));
        long noon = Noon.ToUnixTimeSeconds();
        context.Satellite.Add(Even(Noon));

        Assert.NotNull(context.At(noon + Period.Hour, InputDropout.NoSensor).Scene);
        Assert.Null(context.At(noon + Period.Hour, InputDropout.NoProducts).Scene);
        Assert.Null(context.At(noon + (4 * Period.Hour), InputDropout.None).Scene);
    }

    [Fact]
    public void TheGroundIsFoundAfterACloudyStart()
    {
        SatelliteFeed feed = Feed(out List<IndexMap> maps);

        foreach (double albedo in new[] { 0.8, 0.8, 0.18, 0.8, 0.18, 0.18, 0.8, 0.18, 0.18 })
        {
            DateTimeOffset time = Noon.AddDays(maps.Count);
            float[] reflectance = [(float)(albedo * SolarPosition.At(Sites.Paris.Location, time).CosZenith)];
            feed.Add(new("sat", time, time, SatelliteQuantity.Reflectance, Grid(1), reflectance, 0));
        }

        Assert.InRange(maps[0].Indices[0], 0.05, 0.3);
        Assert.InRange(maps[6].Indices[0], 0.05, 0.3);
        Assert.Equal(1, maps[^1].Indices[0], 0.03);
    }
}
