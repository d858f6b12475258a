namespace SolarEdge.Physics;

/// <summary>What a cloudless atmosphere does to the light between the sun, the ground and a satellite.</summary>
/// <param name="PathReflectance">The share that the air itself scatters to the satellite.</param>
/// <param name="Transmittance">Of the way down times that of the way up.</param>
public readonly record struct OpticalPath(double PathReflectance, double Transmittance)
{
    /// <summary>The albedo beneath the atmosphere that looks like the given one from above it.</summary>
    public double Correct(double apparentAlbedo) => (apparentAlbedo - PathReflectance) / Transmittance;
}

/// <summary>
/// Heliosat-2 (Rigollier, Lefèvre and Wald 2004) with the cloudy-sky term of Diallo (2018, section II.II.2). It holds
/// while the sun and the satellite are within about 75° of the zenith, and takes fresh snow for cloud.
/// </summary>
public static class Heliosat
{
    /// <summary>Diallo's absorption coefficient, for the cumulonimbus of French Guiana.</summary>
    public const double TropicalAbsorption = 0.165;

    private const double EarthOverOrbitRadius = 6378.137 / 42164.17;

    /// <summary>The zenith angle of a geostationary satellite; over 90° where it is below the horizon.</summary>
    public static double ViewZenithDeg(Location location, double satelliteLongitudeDeg)
    {
        double cosArc = Degrees.Cos(location.LatitudeDeg) * Degrees.Cos(location.LongitudeDeg - satelliteLongitudeDeg);
        return Degrees.Atan2(Math.Sqrt(1 - (cosArc * cosArc)), cosArc - EarthOverOrbitRadius);
    }

    /// <summary>From the ESRA clear sky. Both the sun and the satellite must be above the horizon.</summary>
    public static OpticalPath Path(double sunZenithDeg, double viewZenithDeg, double altitudeM, double linkeTurbidity)
    {
        (double Global, double Diffuse) Transmittance(double zenithDeg)
        {
            var unitSun = new SunPosition(zenithDeg, zenithDeg, 0, ExtraterrestrialNormalWm2: 1);
            Irradiance clear = ClearSky.Esra(unitSun, altitudeM, linkeTurbidity);
            return (clear.GhiWm2 / unitSun.CosZenith, clear.DhiWm2 / unitSun.CosZenith);
        }

        (double down, double diffuse) = Transmittance(sunZenithDeg);
        return new(diffuse * Math.Pow(0.5 / Degrees.Cos(viewZenithDeg), 0.8), down * Transmittance(viewZenithDeg).Global);
    }

    /// <summary>The albedo of bright cloud as seen from space (Diallo's equation 13, with the power on the cosine).</summary>
    public static double EffectiveCloudAlbedo(double cosZenith) => 0.85 - (0.13 * (1 - Math.Exp(-4 * Math.Pow(cosZenith, 5))));

    /// <summary>The albedo of bright cloud beneath the atmosphere, within the method's bounds.</summary>
    public static double CloudAlbedo(double effectiveCloudAlbedo, OpticalPath path) =>
        Math.Clamp(path.Correct(effectiveCloudAlbedo), 0.2, 2.24 * effectiveCloudAlbedo);

    /// <summary>0 for bare ground and 1 for bright cloud. Ground nearly as bright as cloud is given a contrast of 0.1.</summary>
    public static double CloudIndex(double albedo, double groundAlbedo, double cloudAlbedo) =>
        (albedo - groundAlbedo) / Math.Max(cloudAlbedo - groundAlbedo, 0.1);

    /// <summary>Diallo's equation 9, from 0.05 to 1.2.</summary>
    public static double ClearSkyIndex(double cloudIndex) => cloudIndex switch
    {
        <= -0.2 => 1.2,
        <= 0.8 => 1 - cloudIndex,
        > 1.1 => 0.05,
        _ => 2.0667 + (cloudIndex * ((1.6667 * cloudIndex) - 3.6667)),
    };

    /// <summary>
    /// What the cloudy share of a pixel adds to <see cref="ClearSkyIndex"/> (Diallo's equations 11, 12 and 15, after
    /// Gautier and Landsfeld 1997). It is linear in the absorption coefficient.
    /// </summary>
    public static double CloudySkyTerm(double cloudIndex, double effectiveCloudAlbedo, double groundAlbedo, double absorption) =>
        Math.Clamp(cloudIndex, 0, 1) * (1 - (effectiveCloudAlbedo * (1 + absorption)))
        / (1 - (effectiveCloudAlbedo * Math.Clamp(groundAlbedo, 0, 0.8)));
}
