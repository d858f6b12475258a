namespace SolarEdge.Physics;

/// <summary>
/// Mean irradiance over an interval, which is what loggers and weather models report. The value at the midpoint is no
/// substitute: it is zero for an hour in whose second half the sun rises.
/// </summary>
public static class IntervalMean
{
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

        SunPosition before = SunAt(0);
        for (int panel = 0; panel < panels; panel++)
        {
            SunPosition after = SunAt(panel + 1);
            var (from, to) = DaylitPart(before, after);
            if (to > from)
            {
                double inset = (to - from) * GaussNode;
                double weight = (to - from) / 2 / panels;
                Irradiance early = sky(SunAt(panel + from + inset));
                Irradiance late = sky(SunAt(panel + to - inset));
                ghi += weight * (early.GhiWm2 + late.GhiWm2);
                dni += weight * (early.DniWm2 + late.DniWm2);
                dhi += weight * (early.DhiWm2 + late.DhiWm2);
            }
            before = after;
        }
        return new(ghi, dni, dhi);

        SunPosition SunAt(double panelsIn) => SolarPosition.At(location, start + length * (panelsIn / panels));
    }

    /// <summary>The part of a panel, as shares of it, with the sun up. Quadrature must not straddle the kink at sunrise.</summary>
    private static (double From, double To) DaylitPart(in SunPosition before, in SunPosition after)
    {
        if (before.IsUp == after.IsUp)
            return (0, before.IsUp ? 1 : 0);
        double crossing = (90 - before.ZenithDeg) / (after.ZenithDeg - before.ZenithDeg);
        return before.IsUp ? (0, crossing) : (crossing, 1);
    }
}
