namespace SolarEdge.Physics;

/// <summary>
/// Irradiance under a cloudless sky. Every model gives zero once the sun's true centre has set, and keeps
/// GHI = DNI × <see cref="SunPosition.CosZenith"/> + DHI.
/// </summary>
public static class ClearSky
{
    // Higher up, Ineichen's linear altitude terms give more light than reaches the top of the atmosphere.
    private const double IneichenMaxAltitudeM = 4000;

    /// <summary>
    /// Ineichen and Perez (2002), without the enhancement at high air mass, which overshoots near the horizon.
    /// Holds for Linke turbidities of about 2 to 7.
    /// </summary>
    public static Irradiance Ineichen(in SunPosition sun, double altitudeM, double linkeTurbidity)
    {
        if (!sun.IsUp)
            return default;

        double heightM = Math.Min(altitudeM, IneichenMaxAltitudeM);
        double cosZenith = sun.CosZenith;
        double airMass = Atmosphere.RelativeAirMass(sun.ApparentZenithDeg) * Atmosphere.PressureRatio(heightM);
        double fh1 = Math.Exp(-heightM / 8000);
        double fh2 = Math.Exp(-heightM / 1250);
        double cg1 = 5.09e-5 * heightM + 0.868;
        double cg2 = 3.92e-5 * heightM + 0.0387;

        double global = cg1 * Math.Exp(-cg2 * airMass * (fh1 + fh2 * (linkeTurbidity - 1)));
        double beam = (0.664 + 0.163 / fh1) * Math.Exp(-0.09 * airMass * (linkeTurbidity - 1));
        double leastDiffuseFraction = (0.1 - 0.2 * Math.Exp(-linkeTurbidity)) / (0.1 + 0.882 / fh1);

        double ghi = sun.ExtraterrestrialNormalWm2 * global * cosZenith;
        double dni = sun.ExtraterrestrialNormalWm2 * Math.Min(beam, global * (1 - leastDiffuseFraction));
        return new(ghi, dni, ghi - dni * cosZenith);
    }

    /// <summary>
    /// The model of the European Solar Radiation Atlas (Rigollier, Bauer and Wald 2000), which Heliosat-2 uses.
    /// Holds for Linke turbidities of about 2 to 7, and keeps some 10 W/m² of diffuse light up to sunset.
    /// </summary>
    public static Irradiance Esra(in SunPosition sun, double altitudeM, double linkeTurbidity)
    {
        if (!sun.IsUp)
            return default;

        double cosZenith = sun.CosZenith;
        double airMass = Atmosphere.RelativeAirMass(sun.ApparentZenithDeg) * Atmosphere.PressureRatio(altitudeM);
        double dni = sun.ExtraterrestrialNormalWm2 * Atmosphere.BeamTransmittance(airMass, linkeTurbidity);

        double zenithDiffuse = -1.5843e-2 + linkeTurbidity * (3.0543e-2 + 3.797e-4 * linkeTurbidity);
        double a0 = Math.Max(2.6463e-1 + linkeTurbidity * (-6.1581e-2 + 3.1408e-3 * linkeTurbidity), 2e-3 / zenithDiffuse);
        double a1 = 2.0402 + linkeTurbidity * (1.8945e-2 - 1.1161e-2 * linkeTurbidity);
        double a2 = -1.3025 + linkeTurbidity * (3.9231e-2 + 8.5079e-3 * linkeTurbidity);
        double dhi = sun.ExtraterrestrialNormalWm2 * zenithDiffuse * (a0 + cosZenith * (a1 + a2 * cosZenith));
        return new(dni * cosZenith + dhi, dni, dhi);
    }

    /// <summary>Bird and Hulstrom (1981), as in NREL's spreadsheet, for when aerosols and water vapour are known.</summary>
    public static Irradiance Bird(in SunPosition sun, BirdAtmosphere atmosphere)
    {
        if (!sun.IsUp)
            return default;

        double cosZenith = sun.CosZenith;
        double airMass = 1 / (cosZenith + 0.15 * Math.Pow(93.885 - sun.ZenithDeg, -1.25));
        double pressureAirMass = airMass * atmosphere.PressureHpa / Atmosphere.SeaLevelPressureHpa;
        double aerosolDepth = 0.2758 * atmosphere.AerosolDepth380Nm + 0.35 * atmosphere.AerosolDepth500Nm;

        double absorbers = OzoneTransmittance(atmosphere.OzoneCm * airMass)
            * WaterTransmittance(atmosphere.PrecipitableWaterCm * airMass)
            * Math.Exp(-0.0127 * Math.Pow(pressureAirMass, 0.26));
        double rayleigh = RayleighTransmittance(pressureAirMass);
        double aerosol = Math.Exp(
            -Math.Pow(aerosolDepth, 0.873) * (1 + aerosolDepth - Math.Pow(aerosolDepth, 0.7088)) * Math.Pow(airMass, 0.9108));
        double unabsorbed = Math.Max(aerosol, 1 - 0.1 * (1 - airMass + Math.Pow(airMass, 1.06)) * (1 - aerosol));
        double aerosolScattered = 1 - aerosol / unabsorbed;

        double dni = 0.9662 * sun.ExtraterrestrialNormalWm2 * rayleigh * absorbers * aerosol;
        double scatteredWm2 = 0.79 * sun.ExtraterrestrialNormalWm2 * cosZenith * absorbers * unabsorbed
            * (0.5 * (1 - rayleigh) + atmosphere.ForwardScattering * aerosolScattered)
            / (1 - airMass + Math.Pow(airMass, 1.02));
        double skyAlbedo = 0.0685 + (1 - atmosphere.ForwardScattering) * aerosolScattered;
        double ghi = (dni * cosZenith + scatteredWm2) / (1 - atmosphere.Albedo * skyAlbedo);
        return new(ghi, dni, ghi - dni * cosZenith);
    }

    // The fit passes 1 within a degree of the horizon.
    private static double RayleighTransmittance(double airMass) =>
        Math.Min(1, Math.Exp(-0.0903 * Math.Pow(airMass, 0.84) * (1 + airMass - Math.Pow(airMass, 1.01))));

    private static double OzoneTransmittance(double pathCm) =>
        1 - 0.1611 * pathCm * Math.Pow(1 + 139.48 * pathCm, -0.3034)
        - 0.002715 * pathCm / (1 + pathCm * (0.044 + 0.0003 * pathCm));

    private static double WaterTransmittance(double pathCm) =>
        1 - 2.4959 * pathCm / (Math.Pow(1 + 79.034 * pathCm, 0.6828) + 6.385 * pathCm);
}
