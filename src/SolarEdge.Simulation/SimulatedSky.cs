using SolarEdge.Physics;

namespace SolarEdge.Simulation;

/// <summary>
/// Made-up weather over one place, the same for the same seed. It is meant to look right, and is fitted to no data.
/// </summary>
/// <remarks>
/// A slow cloudiness brings clear, broken and overcast spells of hours to days; this is the part that a weather model can
/// foresee. Within it, single clouds pass in minutes, and their bright edges lift irradiance above that of a clear sky.
/// </remarks>
public sealed class SimulatedSky(Location location, int seed)
{
    private const double LinkeTurbidity = 3;

    public Location Location => location;

    internal SmoothNoise Noise { get; } = new((ulong)seed);

    public double GhiWm2(DateTimeOffset time) => ClearSkyIndex(time) * ClearGhiWm2(time);

    internal double ClearGhiWm2(DateTimeOffset time) => ClearGhiWm2(location, time);

    internal static double ClearGhiWm2(Location place, DateTimeOffset time) =>
        ClearSky.Ineichen(SolarPosition.At(place, time), place.AltitudeM, LinkeTurbidity).GhiWm2;

    internal double ClearSkyIndex(DateTimeOffset time) =>
        IndexOf(Cloudiness(Noise, time), LargeClouds(Noise, time) + 0.6 * Noise.At(time, TimeSpan.FromMinutes(4)));

    /// <summary>The part of the passing clouds that a satellite resolves.</summary>
    internal static double LargeClouds(SmoothNoise noise, DateTimeOffset time) => 0.8 * noise.At(time, TimeSpan.FromMinutes(17));

    /// <param name="passing">Standard normal: low under a single cloud, high in a gap.</param>
    internal static double IndexOf(double cloudiness, double passing)
    {
        double depthInCloud = CloudThreshold(cloudiness) - passing;
        double shade = Logistic(8 * depthInCloud);
        double brightEdge = 0.2 * Math.Exp(-Math.Pow((depthInCloud + 0.6) / 0.4, 2));
        double underCloud = Transmittance(cloudiness) * Math.Exp(-0.15 * passing);
        return (1 - shade) * (1 + brightEdge) + shade * Math.Min(underCloud, 1);
    }

    /// <summary>Standard normal: about -1 is clear, 0 broken and 1 overcast.</summary>
    internal static double Cloudiness(SmoothNoise noise, DateTimeOffset time) =>
        0.8 * noise.At(time, TimeSpan.FromHours(41)) + 0.6 * noise.At(time, TimeSpan.FromHours(7));

    /// <summary>The clear-sky index with the passing clouds averaged out, as a weather model sees it.</summary>
    internal static double MeanIndex(double cloudiness)
    {
        // The logistic of 1.7 z is close to the normal distribution function.
        double cover = Logistic(1.7 * CloudThreshold(cloudiness));
        return 1 - cover + cover * Transmittance(cloudiness);
    }

    /// <summary>A temperate year and day, cooler under cloud.</summary>
    internal double TempAirC(DateTimeOffset time, double cloudiness)
    {
        double summer = Math.Cos(2 * Math.PI * (time.UtcDateTime.DayOfYear - 200) / 365) * Math.Sign(location.LatitudeDeg);
        double solarHour = time.UtcDateTime.TimeOfDay.TotalHours + location.LongitudeDeg / 15;
        double afternoon = Math.Cos(2 * Math.PI * (solarHour - 15) / 24);
        return 12 + 8 * summer + 6 * MeanIndex(cloudiness) * afternoon - cloudiness;
    }

    private static double CloudThreshold(double cloudiness) => 2.2 * cloudiness - 0.4;

    private static double Transmittance(double cloudiness) => 0.12 + 0.45 * Logistic(1.5 * (0.8 - cloudiness));

    private static double Logistic(double x) => 1 / (1 + Math.Exp(-x));
}
