namespace SolarEdge.Physics.Plants;

/// <summary>The share of each part of <see cref="SkyLight"/> that an array receives.</summary>
internal readonly record struct Exposure(double Sunward, double Isotropic, double HorizonBand, double Ground)
{
    public double IrradianceWm2(in SkyLight light) =>
        Sunward * light.SunwardWm2
        + Math.Max(0, Isotropic * light.IsotropicWm2 + HorizonBand * light.HorizonBandWm2)
        + Ground * light.GhiWm2;
}

/// <param name="Incident">On the glass, which sets the temperature.</param>
/// <param name="Effective">Through the glass, which sets the current.</param>
internal readonly record struct ArrayExposure(Exposure Incident, Exposure Effective);
