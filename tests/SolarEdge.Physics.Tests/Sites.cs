using System.Globalization;

namespace SolarEdge.Physics.Tests;

internal static class Sites
{
    public static readonly Location Golden = new(39.742476, -105.1786, 1830.14);
    public static readonly Location Sydney = new(-33.87, 151.21);
    public static readonly Location Longyearbyen = new(78.22, 15.65);

    public static DateTimeOffset Time(string text) => DateTimeOffset.Parse(text, CultureInfo.InvariantCulture);

    public static IEnumerable<DateTimeOffset> MinutesOfDay(string start) =>
        Enumerable.Range(0, 1440).Select(minute => Time(start).AddMinutes(minute));

    public static SunPosition Sun(double zenithDeg, double azimuthDeg = 180) => new(zenithDeg, zenithDeg, azimuthDeg, 1361.1);
}
