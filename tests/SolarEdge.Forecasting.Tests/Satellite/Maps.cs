using SolarEdge.Forecasting.Model;
using SolarEdge.Forecasting.Numerics;
using SolarEdge.Forecasting.Satellite;
using SolarEdge.Forecasting.Sky;
using SolarEdge.Forecasting.Tests.Support;

namespace SolarEdge.Forecasting.Tests.Satellite;

/// <summary>Simulated images around <see cref="Sites.Paris"/>.</summary>
internal static class Maps
{
    public static readonly DateTimeOffset Noon = Sites.June.AddHours(12);

    public static MapGrid Grid(int side, double stepDeg = 0.04) =>
        new(48.713 - (side / 2 * stepDeg), 2.208 - (side / 2 * stepDeg), stepDeg, side, side);

    /// <summary>An image of the cloud index that arrives five minutes after it is taken.</summary>
    /// <param name="indexAt">The clear-sky index, from 0.2 to 1.2, by km north and east of the grid's centre.</param>
    public static SatelliteProduct Of(
        DateTimeOffset time, MapGrid grid, Func<double, double, double> indexAt, string source = "sat")
    {
        static int Offset(int position, int count) => position - (count / 2);
        double rowKm = grid.StepDeg * IndexMap.KmPerDeg, columnKm = rowKm * Math.Cos(double.DegreesToRadians(48.713));
        float[] values = [.. Enumerable.Range(0, grid.Rows * grid.Columns).Select(pixel =>
            (float)(1 - indexAt(
                Offset(pixel / grid.Columns, grid.Rows) * rowKm, Offset(pixel % grid.Columns, grid.Columns) * columnKm)))];
        return new(source, time, time.AddMinutes(5), SatelliteQuantity.CloudIndex, grid, values);
    }

    public static SatelliteProduct Even(DateTimeOffset time, double index = 0.6, int side = 1, string source = "sat") =>
        Of(time, Grid(side), (_, _) => index, source);

    /// <summary>An endless field of clouds some 15 km across.</summary>
    public static double Clouds(double northKm, double eastKm)
    {
        static double Corner(double row, double column) => new SplitMix((ulong)(long)((row * 7919) + column + 1e9)).NextDouble();
        double y = northKm / 15, x = eastKm / 15, row = Math.Floor(y), column = Math.Floor(x);
        double Along(double at) => double.Lerp(Corner(at, column), Corner(at, column + 1), x - column);
        return 0.2 + (0.8 * double.Lerp(Along(row), Along(row + 1), y - row));
    }

    public static SatelliteFeed Feed(out List<IndexMap> maps, Site? site = null)
    {
        var feed = new SatelliteFeed(new SiteSky(site ?? Sites.Paris));
        feed.MapAdded += (maps = []).Add;
        return feed;
    }
}
