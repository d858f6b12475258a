namespace SolarEdge.Physics;

/// <summary>
/// Mean irradiance over an interval, which is what loggers and weather models report. The value at the midpoint is no
/// substitute: it is zero for an hour in whose second half the sun rises.
/// </summary>
public static class IntervalMean
{
    // Enough to find sunrise within a second.
    private const int CrossingHalvings = 10;

    private static readonly TimeSpan LongestPanel = TimeSpan.FromMinutes(15);

    // The nodes of two-point Gauss-Legendre quadrature lie this share of a panel from its ends.
    private static readonly double GaussNode = 0.5 - 0.5 / Math.Sqrt(3);

    public static double ExtraterrestrialHorizontalWm2(Location location, DateTimeOffset start, DateTimeOffset end) =>
        Of(location, start, end, static sun => new(sun.ExtraterrestrialHorizontalWm2, 0, 0)).GhiWm2;

    public static Irradiance Ineichen(Location location, DateTimeOffset start, DateTimeOffset end, double linkeTurbidity) =>
        Of(location, start, end, sun => ClearSky.Ineichen(sun, location.AltitudeM, linkeTurbidity));

    public static Irradiance Esra(Location location, DateTimeOffset start, DateTimeOffset end, double linkeTurbidity) =>
        Of(location, start, end, sun => ClearSky.Esra(sun, location.AltitudeM, linkeTurbidity));

    public static Irradiance Bird(Location location, DateTimeOffset start, DateTimeOffset end, BirdAtmosphere atmosphere) =>
        Of(location, start, end, sun => ClearSky.Bird(sun, atmosphere));

    private static Irradiance Of(Location location, DateTimeOffset start, DateTimeOffset end, Func<SunPosition, Irradiance> sky)
    {
        ArgumentOutOfRangeException.ThrowIfLessThanOrEqual(end, start);
        TimeSpan length = end - start;
        int panels = (int)Math.Ceiling(length / LongestPanel);
        double ghi = 0, dni = 0, dhi = 0;

        bool wasUp = SunAt(0).IsUp;
        for (int panel = 0; panel < panels; panel++)
        {
            bool isUp = SunAt(panel + 1).IsUp;
            if (wasUp || isUp)
            {
                // Only the daylit part is integrated, since quadrature must not straddle the kink at the horizon.
                double from = wasUp ? panel : Crossing(dark: panel, lit: panel + 1);
                double to = isUp ? panel + 1 : Crossing(dark: panel + 1, lit: panel);
                double inset = (to - from) * GaussNode;
                double weight = (to - from) / 2 / panels;
                Irradiance early = sky(SunAt(from + inset));
                Irradiance late = sky(SunAt(to - inset));
                ghi += weight * (early.GhiWm2 + late.GhiWm2);
                dni += weight * (early.DniWm2 + late.DniWm2);
                dhi += weight * (early.DhiWm2 + late.DhiWm2);
            }
            wasUp = isUp;
        }
        return new(ghi, dni, dhi);

        SunPosition SunAt(double panelsIn) => SolarPosition.At(location, start + length * (panelsIn / panels));

        // Bisection, because near the polar circles the sun's height is far from linear in time.
        double Crossing(double dark, double lit)
        {
            for (int halving = 0; halving < CrossingHalvings; halving++)
            {
                double middle = (dark + lit) / 2;
                (dark, lit) = SunAt(middle).IsUp ? (dark, middle) : (middle, lit);
            }
            return (dark + lit) / 2;
        }
    }
}
