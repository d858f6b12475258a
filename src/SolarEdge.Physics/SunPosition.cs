namespace SolarEdge.Physics;

/// <summary>The sun as seen from one place at one instant.</summary>
/// <param name="ZenithDeg">The true zenith angle, without refraction.</param>
/// <param name="ApparentZenithDeg">The zenith angle at which the refracted sun appears.</param>
/// <param name="AzimuthDeg">Clockwise from north, in both hemispheres.</param>
public readonly record struct SunPosition(
    double ZenithDeg, double ApparentZenithDeg, double AzimuthDeg, double ExtraterrestrialNormalWm2)
{
    /// <summary>Whether the sun's true centre is above a flat horizon.</summary>
    public bool IsUp => ZenithDeg < 90;

    /// <summary>The cosine of the true zenith angle, or 0 when the sun is down.</summary>
    public double CosZenith => IsUp ? Degrees.Cos(ZenithDeg) : 0;

    public double ExtraterrestrialHorizontalWm2 => ExtraterrestrialNormalWm2 * CosZenith;
}
