namespace SolarEdge.Physics;

/// <summary>
/// The sun's position by the steps of NREL's SPA (Reda and Andreas 2004), keeping only the largest terms of its VSOP87
/// and nutation series. Meant for the present century, where it stays within 0.01° of the full algorithm.
/// </summary>
public static class SolarPosition
{
    /// <summary>Total solar irradiance at one astronomical unit (Gueymard 2018).</summary>
    public const double SolarConstantWm2 = 1361.1;

    // Terrestrial minus universal time. A minute's error in it moves the sun by 0.0007°.
    private const double DeltaTDays = 69.0 / 86400;
    private const double ParallaxDeg = 8.794 / 3600;
    private const double AberrationDeg = 20.4898 / 3600;

    // The sun's radius plus the refraction at the horizon: any lower, and none of the disc is seen.
    private const double LowestVisibleElevationDeg = -0.83337;

    private static readonly DateTimeOffset J2000 = new(2000, 1, 1, 12, 0, 0, TimeSpan.Zero);

    /// <param name="pressureHpa">Affects refraction only. By default it follows from the altitude.</param>
    /// <param name="tempAirC">Affects refraction only.</param>
    public static SunPosition At(Location location, DateTimeOffset time, double? pressureHpa = null, double tempAirC = 12)
    {
        double days = (time - J2000).TotalDays;
        double millennia = (days + DeltaTDays) / 365250;
        double distanceAu = EarthDistanceAu(millennia);

        var lunarNode = Degrees.SinCos(125.04452 - 19341.36261 * millennia);
        double nutationDeg = -17.2 / 3600 * lunarNode.Sin;
        var obliquity = Degrees.SinCos(23.4392911 - 0.130026 * millennia + 9.2 / 3600 * lunarNode.Cos);
        var longitude = Degrees.SinCos(EarthLongitudeDeg(millennia) + 180 + nutationDeg - AberrationDeg / distanceAu);
        var sidereal = Degrees.SinCos(
            280.46061837 + 360.98564736629 * days + nutationDeg * obliquity.Cos + location.LongitudeDeg);
        var latitude = Degrees.SinCos(location.LatitudeDeg);

        // Rotating a vector, rather than solving for angles, leaves no special case at the poles or the date line.
        double equatorial = longitude.Sin * obliquity.Cos;
        double polar = longitude.Sin * obliquity.Sin;
        double meridional = longitude.Cos * sidereal.Cos + equatorial * sidereal.Sin;
        var sun = new Direction(
            East: equatorial * sidereal.Cos - longitude.Cos * sidereal.Sin,
            North: polar * latitude.Cos - meridional * latitude.Sin,
            Up: polar * latitude.Sin + meridional * latitude.Cos);

        double zenithDeg = sun.ZenithDeg + ParallaxDeg * Math.Sqrt(sun.East * sun.East + sun.North * sun.North);
        double pressure = pressureHpa ?? Atmosphere.SeaLevelPressureHpa * Atmosphere.PressureRatio(location.AltitudeM);
        double apparentZenithDeg = zenithDeg - RefractionDeg(90 - zenithDeg, pressure, tempAirC);
        return new(zenithDeg, apparentZenithDeg, sun.AzimuthDeg, SolarConstantWm2 / (distanceAu * distanceAu));
    }

    private static double EarthLongitudeDeg(double t)
    {
        double constant = 175347046
            + 3341656 * Math.Cos(4.6692568 + 6283.07585 * t)
            + 34894 * Math.Cos(4.6261 + 12566.1517 * t)
            + 3497 * Math.Cos(2.7441 + 5753.3849 * t)
            + 3418 * Math.Cos(2.8289 + 3.5231 * t)
            + 3136 * Math.Cos(3.6277 + 77713.7715 * t)
            + 2676 * Math.Cos(4.4181 + 7860.4194 * t)
            + 2343 * Math.Cos(6.1352 + 3930.2097 * t)
            + 1324 * Math.Cos(0.7425 + 11506.7698 * t)
            + 1273 * Math.Cos(2.0371 + 529.691 * t)
            + 1199 * Math.Cos(1.1096 + 1577.3435 * t);
        double linear = 628331966747 + 206059 * Math.Cos(2.678235 + 6283.07585 * t);
        return double.RadiansToDegrees((constant + t * (linear + t * 52919)) * 1e-8);
    }

    private static double EarthDistanceAu(double t) =>
        1.00013989 + 0.016707 * Math.Cos(3.0984635 + 6283.07585 * t) + 0.00013956 * Math.Cos(3.05525 + 12566.1517 * t);

    private static double RefractionDeg(double elevationDeg, double pressureHpa, double tempAirC) =>
        elevationDeg < LowestVisibleElevationDeg
            ? 0
            : pressureHpa / 1010 * 283 / (273 + tempAirC) * 1.02
                / (60 * Degrees.Tan(elevationDeg + 10.3 / (elevationDeg + 5.11)));
}
