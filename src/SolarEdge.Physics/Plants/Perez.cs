namespace SolarEdge.Physics.Plants;

/// <summary>
/// The anisotropic sky of Perez et al. (1990), with the all-sites coefficients. They are interpolated between the middles
/// of the clearness bins, since the bins' steps would show as steps in power between neighbouring quantiles of GHI.
/// </summary>
internal static class Perez
{
    // The cosine of 85°, the model's own floor under the circumsolar projection.
    private const double MinCosZenith = 0.0872;

    private static readonly Bin[] Bins =
    [
        new(1.0325, -0.008, 0.588, -0.062, -0.060, 0.072, -0.022),
        new(1.1475, 0.130, 0.683, -0.151, -0.019, 0.066, -0.029),
        new(1.365, 0.330, 0.487, -0.221, 0.055, -0.064, -0.026),
        new(1.725, 0.568, 0.187, -0.295, 0.109, -0.152, -0.014),
        new(2.375, 0.873, -0.392, -0.362, 0.226, -0.462, 0.001),
        new(3.65, 1.132, -1.237, -0.412, 0.288, -0.823, 0.056),
        new(5.35, 1.060, -1.600, -0.359, 0.264, -1.127, 0.131),
        // The last bin has no upper end; this puts its lower end, 6.2, halfway from the bin before.
        new(7.05, 0.678, -0.327, -0.250, 0.156, -1.377, 0.251),
    ];

    /// <summary>Divides the light by where it comes from. The result serves every array of a plant.</summary>
    public static SkyLight Split(in Irradiance irradiance, in SkyGeometry sky)
    {
        double dhi = irradiance.DhiWm2;
        if (dhi <= 0)
            return new(irradiance.DniWm2, 0, 0, irradiance.GhiWm2);

        double zenith = sky.ZenithRad;
        double clearness = 1 + irradiance.DniWm2 / (dhi * (1 + 1.041 * zenith * zenith * zenith));
        double brightness = dhi * sky.AirMass / sky.ExtraterrestrialNormalWm2;

        int upper = 1;
        while (upper < Bins.Length - 1 && clearness > Bins[upper].Clearness)
            upper++;
        ref readonly Bin low = ref Bins[upper - 1];
        ref readonly Bin high = ref Bins[upper];
        double share = Math.Clamp((clearness - low.Clearness) / (high.Clearness - low.Clearness), 0, 1);
        double f1 =
            sky.LowSunFade * Math.Clamp(double.Lerp(low.F1(brightness, zenith), high.F1(brightness, zenith), share), 0, 1);
        double f2 = sky.LowSunFade * double.Lerp(low.F2(brightness, zenith), high.F2(brightness, zenith), share);

        double circumsolarWm2 = dhi * f1 / Math.Max(sky.CosZenith, MinCosZenith);
        return new(irradiance.DniWm2 + circumsolarWm2, dhi * (1 - f1), dhi * f2, irradiance.GhiWm2);
    }

    private readonly record struct Bin(double Clearness, double F11, double F12, double F13, double F21, double F22, double F23)
    {
        public double F1(double brightness, double zenithRad) => F11 + F12 * brightness + F13 * zenithRad;

        public double F2(double brightness, double zenithRad) => F21 + F22 * brightness + F23 * zenithRad;
    }
}
