namespace SolarEdge.Physics;

/// <summary>Splits global horizontal irradiance into beam and diffuse.</summary>
public static class Decomposition
{
    /// <summary>
    /// The diffuse fraction of Erbs, Klein and Duffie (1982), fitted to hourly data from the United States. The beam never
    /// exceeds that of a clean, dry sky and fades out over the last 3.7° of elevation; the rest counts as diffuse, so the
    /// parts add up to the whole. A negative or missing GHI gives zeros.
    /// </summary>
    public static Irradiance Erbs(double ghiWm2, in SunPosition sun) => Erbs(ghiWm2, new SkyGeometry(sun));

    internal static Irradiance Erbs(double ghiWm2, in SkyGeometry sky)
    {
        if (!double.IsFinite(ghiWm2) || ghiWm2 <= 0)
            return default;

        double cosZenith = Math.Max(sky.CosZenith, SkyGeometry.LowSunCosZenith);
        double clearness = ghiWm2 / (sky.ExtraterrestrialNormalWm2 * cosZenith);
        double dni = Math.Min(ghiWm2 * (1 - ErbsDiffuseFraction(clearness)) / cosZenith, sky.MaxDniWm2);
        return new(ghiWm2, dni, ghiWm2 - dni * sky.CosZenith);
    }

    private static double ErbsDiffuseFraction(double kt) => kt switch
    {
        <= 0.22 => 1 - 0.09 * kt,
        <= 0.8 => 0.9511 + kt * (-0.1604 + kt * (4.388 + kt * (-16.638 + 12.336 * kt))),
        _ => 0.165,
    };
}
