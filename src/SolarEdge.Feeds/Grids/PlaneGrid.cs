using SolarEdge.Physics;

namespace SolarEdge.Feeds.Grids;

/// <summary>A grid with two straight axes: longitude and latitude, or those of a projection.</summary>
/// <param name="indexOf">The place in the field of a column and a row.</param>
/// <param name="projection">Null where x is the longitude and y the latitude.</param>
/// <param name="degreesPerUnit">The length on the ground of one unit of y.</param>
internal sealed class PlaneGrid(
    Axis x, Axis y, Func<int, int, int> indexOf, Projection? projection = null, double degreesPerUnit = 1) : Grid
{
    public override double SpacingDeg => (y.Count > 1 ? y.Spacing : x.Spacing) * degreesPerUnit;

    public override Stencil? Locate(double latitudeDeg, double longitudeDeg)
    {
        var at = projection?.Invoke(latitudeDeg, longitudeDeg) ?? (longitudeDeg, latitudeDeg);
        if (x.Bracket(at.X) is not var (left, right, across) || y.Bracket(at.Y) is not var (row, next, up))
            return null;
        return new(
            indexOf(left, row), indexOf(right, row), indexOf(left, next), indexOf(right, next),
            (float)across, (float)across, (float)up);
    }

    /// <summary>Centred on a node, a window holds the grid's own values, unsmoothed.</summary>
    protected override (double LatitudeDeg, double LongitudeDeg) WindowCentre(Location site) =>
        projection is null ? (y.Snap(site.LatitudeDeg), x.Snap(site.LongitudeDeg)) : base.WindowCentre(site);
}
