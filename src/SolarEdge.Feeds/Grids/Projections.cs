using SolarEdge.Physics;

namespace SolarEdge.Feeds.Grids;

/// <summary>A place's coordinates on a grid's own axes; NaN where it has none.</summary>
internal delegate (double X, double Y) Projection(double latitudeDeg, double longitudeDeg);

/// <summary>An ellipsoid, or with equal radii a sphere.</summary>
internal readonly record struct Earth(double EquatorialM, double PolarM)
{
    public double Eccentricity => Math.Sqrt(1 - (PolarM * PolarM / (EquatorialM * EquatorialM)));
}

/// <summary>The forward formulas of the projections that weather models and satellites use.</summary>
internal static class Projections
{
    /// <summary>Longitude and latitude on a sphere whose south pole was moved to the given place.</summary>
    public static Projection Rotated(double poleLatitudeDeg, double poleLongitudeDeg) => (latitudeDeg, longitudeDeg) =>
    {
        var (sinTilt, cosTilt) = Degrees.SinCos(90 + poleLatitudeDeg);
        var (z, radius) = Degrees.SinCos(latitudeDeg);
        var (sin, cos) = Degrees.SinCos(longitudeDeg - poleLongitudeDeg);
        double x = (cosTilt * radius * cos) + (sinTilt * z);
        return (Degrees.Atan2(radius * sin, x), 90 - Degrees.Acos((cosTilt * z) - (sinTilt * radius * cos)));
    };

    /// <summary>Lambert's conformal cone, in metres from its apex.</summary>
    public static Projection Lambert(Earth earth, double firstParallelDeg, double secondParallelDeg, double meridianDeg)
    {
        double cone = Math.Abs(firstParallelDeg - secondParallelDeg) < 1e-6
            ? Degrees.Sin(firstParallelDeg)
            : Math.Log(ParallelRadiusM(earth, firstParallelDeg) / ParallelRadiusM(earth, secondParallelDeg))
                / (Isometric(earth, secondParallelDeg) - Isometric(earth, firstParallelDeg));
        return Conic(earth, cone, firstParallelDeg, meridianDeg);
    }

    /// <summary>The flat limit of the cone, in metres from the pole.</summary>
    public static Projection PolarStereographic(Earth earth, bool south, double trueLatitudeDeg, double meridianDeg) =>
        Conic(earth, south ? -1 : 1, (south ? -1 : 1) * Math.Min(Math.Abs(trueLatitudeDeg), 89.999), meridianDeg);

    public static Projection Mercator(Earth earth, double trueLatitudeDeg, double meridianDeg) => (latitudeDeg, longitudeDeg) =>
    {
        double radiusM = ParallelRadiusM(earth, trueLatitudeDeg);
        double eastDeg = Math.IEEERemainder(longitudeDeg - meridianDeg, 360);
        return (radiusM * double.DegreesToRadians(eastDeg), radiusM * Isometric(earth, latitudeDeg));
    };

    /// <summary>The scan angles, in radians, of a satellite over the equator. GOES sweeps along x, Meteosat along y.</summary>
    public static Projection Geostationary(Earth earth, double heightM, double satelliteLongitudeDeg, bool sweepsX) =>
        (latitudeDeg, longitudeDeg) =>
        {
            double radiusM = ParallelRadiusM(earth, latitudeDeg), distanceM = earth.EquatorialM + heightM;
            double north = radiusM * Degrees.Tan(latitudeDeg) * Math.Pow(earth.PolarM / earth.EquatorialM, 2);
            var (sin, cos) = Degrees.SinCos(longitudeDeg - satelliteLongitudeDeg);
            double east = radiusM * sin, ahead = distanceM - (radiusM * cos);
            if (distanceM * radiusM * cos < earth.EquatorialM * earth.EquatorialM)
                return (double.NaN, double.NaN);
            return sweepsX
                ? (Math.Atan2(east, double.Hypot(ahead, north)), Math.Atan2(north, ahead))
                : (Math.Atan2(east, ahead), Math.Atan2(north, double.Hypot(ahead, east)));
        };

    private static Projection Conic(Earth earth, double cone, double trueLatitudeDeg, double meridianDeg) =>
        (latitudeDeg, longitudeDeg) =>
        {
            double radiusM = ParallelRadiusM(earth, trueLatitudeDeg) / cone
                * Math.Exp(cone * (Isometric(earth, trueLatitudeDeg) - Isometric(earth, latitudeDeg)));
            var (sin, cos) = Degrees.SinCos(cone * Math.IEEERemainder(longitudeDeg - meridianDeg, 360));
            return (radiusM * sin, -radiusM * cos);
        };

    private static double ParallelRadiusM(Earth earth, double latitudeDeg) =>
        earth.EquatorialM * Degrees.Cos(latitudeDeg) / Math.Sqrt(1 - Math.Pow(earth.Eccentricity * Degrees.Sin(latitudeDeg), 2));

    private static double Isometric(Earth earth, double latitudeDeg) =>
        Math.Atanh(Degrees.Sin(latitudeDeg)) - (earth.Eccentricity * Math.Atanh(earth.Eccentricity * Degrees.Sin(latitudeDeg)));
}
