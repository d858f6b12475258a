using SolarEdge.Physics.Plants;

namespace SolarEdge.Physics.Tests.Plants;

public class TwoAxisFieldTests
{
    private static TwoAxisField Field(double coverage, double maxTiltDeg = 90) =>
        new(new Tracker(MaxAngleDeg: maxTiltDeg, GroundCoverageRatio: coverage) { HasTwoAxes = true });

    [Theory]
    [InlineData(0, 0, 90, 0)]
    [InlineData(40, 135, 90, 0)]
    [InlineData(88, 20, 90, 0)]
    [InlineData(80, 290, 60, 20)]
    public void A_lone_one_faces_the_sun_as_far_as_it_can_tilt(
        double zenithDeg, double azimuthDeg, double maxTiltDeg, double incidenceDeg)
    {
        var sun = Direction.From(zenithDeg, azimuthDeg);
        var (normal, sunlit) = Field(0, maxTiltDeg).Follow(sun);

        Assert.Equal(Degrees.Cos(incidenceDeg), sun.CosAngleTo(normal), 1e-9);
        Assert.Equal(1, sunlit);
    }

    // Along a line of the grid, a table sees over its neighbour by their distance times the sine of the sun's elevation.
    [Theory]
    [InlineData(10, 180, 2)]
    [InlineData(20, 90, 2)]
    [InlineData(35, 270, 2)]
    [InlineData(15, 225, 2.8284271)]
    public void A_neighbour_straight_ahead_shades_the_lower_part(double elevationDeg, double azimuthDeg, double distance) =>
        Assert.Equal(
            Math.Min(1, distance * Degrees.Sin(elevationDeg)),
            Field(0.25).Follow(Direction.From(90 - elevationDeg, azimuthDeg)).SunlitFraction, 1e-6);

    [Theory]
    [InlineData(80, 200, 0.25, 90)]
    [InlineData(84, 110, 0.2, 60)]
    [InlineData(70, 245, 0.45, 45)]
    [InlineData(89, 63, 0.3, 90)]
    public void Shade_agrees_with_rays_traced_through_a_large_field(
        double zenithDeg, double azimuthDeg, double coverage, double maxTiltDeg)
    {
        const int Points = 100, Reach = 12;
        var sun = Direction.From(zenithDeg, azimuthDeg);
        var (normal, sunlit) = Field(coverage, maxTiltDeg).Follow(sun);
        Direction across = Direction.From(90, azimuthDeg + 90), up = Direction.From(90 - normal.ZenithDeg, azimuthDeg + 180);
        double pitch = 1 / Math.Sqrt(coverage);
        int[] places = [.. Enumerable.Range(-Reach, 2 * Reach + 1)];
        Direction[] others =
            [.. places.SelectMany(east => places.Select(north => new Direction(east * pitch, north * pitch, 0)))];

        bool IsLit(double x, double y) => !others.Any(other =>
            other.CosAngleTo(normal) / sun.CosAngleTo(normal) is > 1e-9 and var length
            && Math.Abs(x + length * sun.CosAngleTo(across) - other.CosAngleTo(across)) < 0.5
            && Math.Abs(y + length * sun.CosAngleTo(up) - other.CosAngleTo(up)) < 0.5);
        double traced = Enumerable.Range(0, Points * Points)
            .Average(i => IsLit((i / Points + 0.5) / Points - 0.5, (i % Points + 0.5) / Points - 0.5) ? 1.0 : 0);

        Assert.InRange(traced, 0.01, 0.99);
        Assert.Equal(traced, sunlit, 0.01);
    }
}
