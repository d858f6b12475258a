namespace SolarEdge.Physics.Plants;

/// <summary>
/// Single-axis tracking with slope-aware backtracking (Anderson and Mikofski 2020). Looking along the axis azimuth, a positive
/// rotation faces the modules to the right, and a positive cross-axis slope falls to the right: west, for an azimuth of 180°.
/// </summary>
internal sealed class TrackerAxis(Tracker tracker)
{
    private readonly Direction _right = Direction.From(90, tracker.AxisAzimuthDeg + 90);
    private readonly Direction _restingNormal = Direction.From(tracker.AxisTiltDeg, tracker.AxisAzimuthDeg);

    /// <summary>The rotation that faces the sun best, within the limits. At night the rows lie at rest.</summary>
    public double RotationDeg(in Direction sun)
    {
        if (sun.Up <= 0)
            return 0;

        double rotationDeg = SunwardRotationDeg(sun);
        double spacing = Math.Abs(RowSpacing(rotationDeg));
        if (tracker.Backtracking && spacing < 1)
            rotationDeg -= Math.Sign(rotationDeg) * Degrees.Acos(spacing);
        return Math.Clamp(rotationDeg, -tracker.MaxAngleDeg, tracker.MaxAngleDeg);
    }

    public Direction Normal(double rotationDeg)
    {
        var (sin, cos) = Degrees.SinCos(rotationDeg);
        return new(
            sin * _right.East + cos * _restingNormal.East,
            sin * _right.North + cos * _restingNormal.North,
            cos * _restingNormal.Up);
    }

    /// <summary>The share of a row's width outside its neighbour's shadow, in a field of many long rows.</summary>
    public double SunlitFraction(in Direction sun, double rotationDeg)
    {
        double sunwardDeg = SunwardRotationDeg(sun);
        double width = Degrees.Cos(sunwardDeg - rotationDeg);
        return width <= 0 ? 0 : Math.Clamp(RowSpacing(sunwardDeg) / width, 0, 1);
    }

    private double SunwardRotationDeg(in Direction sun) => Degrees.Atan2(sun.CosAngleTo(_right), sun.CosAngleTo(_restingNormal));

    /// <summary>The distance between axes as the sun sees it, in module widths. Negative when it is behind the slope.</summary>
    private double RowSpacing(double sunwardDeg) =>
        Degrees.Cos(sunwardDeg - tracker.CrossAxisSlopeDeg)
        / (tracker.GroundCoverageRatio * Degrees.Cos(tracker.CrossAxisSlopeDeg));
}
