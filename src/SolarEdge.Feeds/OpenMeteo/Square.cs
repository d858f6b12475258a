using SolarEdge.Forecasting.Model;
using SolarEdge.Physics;

namespace SolarEdge.Feeds.OpenMeteo;

/// <summary>Points on a square grid that is centred on a site.</summary>
/// <param name="Side">Odd, so that the site is one of them.</param>
public sealed record Square(int Side, double StepDeg)
{
    internal int Count => Side * Side;

    internal MapGrid Around(Location site) => new(
        Math.Round(Math.Clamp(site.LatitudeDeg - (Side / 2 * StepDeg), -90, 90 - ((Side - 1) * StepDeg)), 5),
        Math.Round(Math.IEEERemainder(site.LongitudeDeg - (Side / 2 * StepDeg), 360), 5), StepDeg, Side, Side);

    /// <summary>South to north, and west to east within a row.</summary>
    internal IEnumerable<Location> PointsAround(Location site)
    {
        var grid = Around(site);
        return Enumerable.Range(0, Count).Select(i => new Location(
            grid.SouthDeg + (i / Side * StepDeg), Math.IEEERemainder(grid.WestDeg + (i % Side * StepDeg), 360)));
    }
}
