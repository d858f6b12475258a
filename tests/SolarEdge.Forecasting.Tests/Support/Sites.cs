using SolarEdge.Forecasting.Model;
using SolarEdge.Physics;
using SolarEdge.Physics.Plants;

namespace SolarEdge.Forecasting.Tests.Support;

internal static class Sites
{
    public static readonly DateTimeOffset June = new(2021, 6, 1, 0, 0, 0, TimeSpan.Zero);

    /// <summary>A plant that clips: 620 kW of modules on a 500 kW inverter.</summary>
    public static Site Paris { get; } = At(48.713, 2.208);

    public static Site At(double latitudeDeg, double longitudeDeg) => new(
        "test",
        new Location(latitudeDeg, longitudeDeg, 100),
        TimeZoneInfo.Utc,
        new Plant([new("main", 500)], [new("field", "main", 620, 25, latitudeDeg < 0 ? 0 : 180)], []));
}
