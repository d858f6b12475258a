using SolarEdge.Forecasting.Model;
using SolarEdge.Physics;

namespace SolarEdge.Feeds.Grids;

/// <summary>Where a field's values lie on the Earth.</summary>
internal abstract class Grid
{
    public const double MetresPerDegree = 111_195;

    /// <summary>The distance between neighbouring points, in degrees of latitude.</summary>
    public abstract double SpacingDeg { get; }

    /// <summary>The four points around a place; null outside the grid.</summary>
    public abstract Stencil? Locate(double latitudeDeg, double longitudeDeg);

    /// <summary>A square of latitudes and longitudes around a site, as fine as the grid.</summary>
    public MapGrid Window(Location site, int side)
    {
        var (latitudeDeg, longitudeDeg) = WindowCentre(site);
        double stepDeg = Math.Clamp(Math.Round(SpacingDeg, 6), 0.001, 5), reachDeg = side / 2 * stepDeg;
        return new(Math.Round(latitudeDeg - reachDeg, 5), Math.Round(longitudeDeg - reachDeg, 5), stepDeg, side, side);
    }

    /// <summary>South to north, and west to east within a row.</summary>
    public IEnumerable<Stencil?> Locate(MapGrid window) => Enumerable.Range(0, window.Rows * window.Columns).Select(cell =>
        Locate(
            window.SouthDeg + (cell / window.Columns * window.StepDeg),
            window.WestDeg + (cell % window.Columns * window.StepDeg)));

    protected virtual (double LatitudeDeg, double LongitudeDeg) WindowCentre(Location site) =>
        (site.LatitudeDeg, site.LongitudeDeg);
}

/// <summary>Bilinear interpolation between points A and B of one row, and C and D of the next.</summary>
internal readonly record struct Stencil(int A, int B, int C, int D, float TowardsB, float TowardsD, float TowardsNextRow)
{
    /// <summary>The least weight that the nearest of four points can have.</summary>
    private const double MinWeight = 0.25;

    public int Nearest => TowardsNextRow < 0.5 ? (TowardsB < 0.5 ? A : B) : (TowardsD < 0.5 ? C : D);

    /// <summary>Missing points are left out, unless the rest carry too little of the weight.</summary>
    public double Interpolate(Func<int, double> valueAt)
    {
        double sum = 0, weights = 0;
        Add(A, (1.0 - TowardsNextRow) * (1.0 - TowardsB));
        Add(B, (1.0 - TowardsNextRow) * TowardsB);
        Add(C, TowardsNextRow * (1.0 - TowardsD));
        Add(D, (double)TowardsNextRow * TowardsD);
        return weights >= MinWeight ? sum / weights : double.NaN;

        void Add(int point, double weight)
        {
            if (weight > 0 && valueAt(point) is var value && double.IsFinite(value))
                (sum, weights) = (sum + (weight * value), weights + weight);
        }
    }
}
