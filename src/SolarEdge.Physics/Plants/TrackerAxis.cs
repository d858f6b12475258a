namespace SolarEdge.Physics.Plants;

/// <summary>
/// Single-axis tracking with slope-aware backtracking (Anderson and Mikofski 2020). Looking along the axis azimuth, a positive
/// rotation faces the modules to the right, and a positive cross-axis slope falls to the right: west, for an azimuth of 180°.
/// </summary>
internal sealed class TrackerAxis(Tracker tracker) : ITracking
{
    /// <summary>Long rows are laid along slopes up to about this. A steeper axis is a short one on a frame.</summary>
    private const double SteepestUsualSlopeDeg = 10;

    private readonly Direction _right = Direction.From(90, tracker.AxisAzimuthDeg + 90);
    private readonly Direction _restingNormal = Direction.From(tracker.AxisTiltDeg, tracker.AxisAzimuthDeg);

    /// <summary>The ground's normal, but for its slope across the rows.</summary>
    private readonly Direction _groundNormal = Direction.From(
        tracker.AlongAxisSlopeDeg ?? (tracker.AxisTiltDeg <= SteepestUsualSlopeDeg ? tracker.AxisTiltDeg : 0),
        tracker.AxisAzimuthDeg);

    public (Direction Normal, double SunlitFraction) Follow(in Direction sun)
    {
        double rotationDeg = RotationDeg(sun);
        return (Normal(rotationDeg), SunlitFraction(sun, rotationDeg));
    }

    /// <summary>The rotation that faces the sun best, within the limits. At night the rows lie at rest.</summary>
    public double RotationDeg(in Direction sun)
    {
        if (sun.Up <= 0)
            return 0;

        double rotationDeg = SunwardRotationDeg(sun);
        double spacing = RowSpacing(rotationDeg);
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

    /// <summary>The share of a row's width that the sun reaches, alone or in a field of many long rows.</summary>
    public double SunlitFraction(in Direction sun, double rotationDeg)
    {
        double sunwardDeg = SunwardRotationDeg(sun);
        double width = Degrees.Cos(sunwardDeg - rotationDeg);
        return width <= 0 || IsBehindGround(sun) ? 0 : Math.Min(RowSpacing(sunwardDeg) / width, 1);
    }

    private bool IsBehindGround(in Direction sun)
    {
        var (sin, cos) = Degrees.SinCos(tracker.CrossAxisSlopeDeg);
        return cos * sun.CosAngleTo(_groundNormal) + sin * sun.CosAngleTo(_right) <= 0;
    }

    private double SunwardRotationDeg(in Direction sun) => Degrees.Atan2(sun.CosAngleTo(_right), sun.CosAngleTo(_restingNormal));

    /// <summary>The distance between axes as the sun sees it, from above their plane or below it, in module widths.</summary>
    private double RowSpacing(double sunwardDeg) => tracker.StandsAlone
        ? double.PositiveInfinity
        : Math.Abs(Degrees.Cos(sunwardDeg - tracker.CrossAxisSlopeDeg))
            / (tracker.GroundCoverageRatio * Degrees.Cos(tracker.CrossAxisSlopeDeg));
}
