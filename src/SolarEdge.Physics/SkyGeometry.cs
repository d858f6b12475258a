namespace SolarEdge.Physics;

/// <summary>What decomposition and transposition need of the sun, worked out once for any number of irradiances.</summary>
internal readonly struct SkyGeometry
{
    /// <summary>Below this (3.7° of elevation), dividing by the cosine magnifies small errors in GHI without bound.</summary>
    public const double LowSunCosZenith = 0.065;

    public SkyGeometry(in SunPosition sun)
    {
        CosZenith = sun.CosZenith;
        ZenithRad = double.DegreesToRadians(sun.ApparentZenithDeg);
        AirMass = Atmosphere.RelativeAirMass(sun.ApparentZenithDeg);
        ExtraterrestrialNormalWm2 = sun.ExtraterrestrialNormalWm2;
        LowSunFade = Math.Min(1, CosZenith / LowSunCosZenith);
        MaxDniWm2 = LowSunFade * ExtraterrestrialNormalWm2 * Atmosphere.BeamTransmittance(AirMass, linkeTurbidity: 1);
    }

    public double CosZenith { get; }

    public double ZenithRad { get; }

    public double AirMass { get; }

    public double ExtraterrestrialNormalWm2 { get; }

    /// <summary>Falls from 1 to 0 as the sun sets, so that light from its direction ends without a step.</summary>
    public double LowSunFade { get; }

    public double MaxDniWm2 { get; }
}
