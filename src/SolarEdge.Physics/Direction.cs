namespace SolarEdge.Physics;

/// <summary>A unit vector in the local frame: towards the sun, or the normal of a surface.</summary>
internal readonly record struct Direction(double East, double North, double Up)
{
    /// <summary>The angle from the vertical, which for a surface's normal is the surface's tilt.</summary>
    public double ZenithDeg => Degrees.Acos(Up);

    public double AzimuthDeg => Degrees.Wrap(Degrees.Atan2(East, North));

    public static Direction From(double zenithDeg, double azimuthDeg)
    {
        var zenith = Degrees.SinCos(zenithDeg);
        var azimuth = Degrees.SinCos(azimuthDeg);
        return new(zenith.Sin * azimuth.Sin, zenith.Sin * azimuth.Cos, zenith.Cos);
    }

    public double CosAngleTo(in Direction other) => East * other.East + North * other.North + Up * other.Up;
}
