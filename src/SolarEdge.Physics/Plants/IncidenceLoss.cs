namespace SolarEdge.Physics.Plants;

/// <summary>The light that passes a module's glass, relative to normal incidence.</summary>
internal static class IncidenceLoss
{
    private const double RefractiveIndex = 1.526;

    // An extinction of 4 per metre, through 2 mm of glass.
    private const double OpticalDepth = 4 * 0.002;

    private static readonly double NormalTransmittance = Transmittance(1);

    /// <summary>Fresnel reflection and absorption in uncoated glass (De Soto, Klein and Beckman 2006).</summary>
    public static double BeamModifier(double cosIncidence) =>
        cosIncidence <= 0 ? 0 : Transmittance(cosIncidence) / NormalTransmittance;

    /// <summary>For an even sky, by the equivalent angle of Brandemuehl and Beckman (1980), fitted for tilts to 90°.</summary>
    public static double SkyModifier(double tiltDeg) =>
        BeamModifier(Degrees.Cos(59.7 + tiltDeg * (-0.1388 + 0.001497 * tiltDeg)));

    /// <summary>For light from the ground, from the same source.</summary>
    public static double GroundModifier(double tiltDeg) =>
        BeamModifier(Degrees.Cos(90 + tiltDeg * (-0.5788 + 0.002693 * tiltDeg)));

    private static double Transmittance(double cosIncidence)
    {
        double cosRefracted = Math.Sqrt(1 - (1 - cosIncidence * cosIncidence) / (RefractiveIndex * RefractiveIndex));
        double s = (cosIncidence - RefractiveIndex * cosRefracted) / (cosIncidence + RefractiveIndex * cosRefracted);
        double p = (cosRefracted - RefractiveIndex * cosIncidence) / (cosRefracted + RefractiveIndex * cosIncidence);
        return (1 - (s * s + p * p) / 2) * Math.Exp(-OpticalDepth / cosRefracted);
    }
}
