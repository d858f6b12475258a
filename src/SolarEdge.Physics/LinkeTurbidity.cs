namespace SolarEdge.Physics;

/// <summary>The haziness of a cloudless sky, as the number of clean, dry atmospheres that would dim the beam as much.</summary>
public static class LinkeTurbidity
{
    private const double DaysPerYear = 365.2422;

    private static readonly DateTimeOffset NorthernMidsummer = new(2000, 7, 20, 0, 0, 0, TimeSpan.Zero);

    /// <summary>
    /// A smooth first guess, not a climatology: 4 at the equator, 3 ± 0.5 at 45° (most in summer) and 2 at the poles,
    /// with the haze thinning as the pressure does. It knows nothing of dust, smoke or smog.
    /// </summary>
    public static double Typical(Location location, DateTimeOffset time)
    {
        var latitude = Degrees.SinCos(location.LatitudeDeg);
        double northernSummer = Math.Cos(Math.Tau * (time - NorthernMidsummer).TotalDays / DaysPerYear);
        double seaLevelHaze = 1 + 2 * latitude.Cos * latitude.Cos + latitude.Sin * latitude.Cos * northernSummer;
        return 1 + seaLevelHaze * Atmosphere.PressureRatio(location.AltitudeM);
    }
}
