using System.Net;
using SolarEdge.Configuration;
using SolarEdge.Devices;
using SolarEdge.Forecasting.Model;
using SolarEdge.Physics;
using SolarEdge.Physics.Plants;

namespace SolarEdge.Demo;

/// <summary>The demo's made-up plant. It lies on the prime meridian, so that UTC is close to solar time.</summary>
internal static class DemoSite
{
    public const string Id = "demo";
    public const string Sensor = "pyranometer";
    public const string Description = "620 kW of modules on a 500 kW inverter, at latitude 45 N";

    public static Location Location { get; } = new(LatitudeDeg: 45, LongitudeDeg: 0, AltitudeM: 50);

    public static SiteFile Describe(ModbusEndpoint pyranometer, int uplinkPort, string storageDirectory)
    {
        var plant = new Plant([new Inverter("main", AcKw: 500)], [new PvArray("field", "main", DcKw: 620, 25, 180)], Horizon: []);
        var anyFreePort = new IPEndPoint(IPAddress.Loopback, 0);
        var source = new RegisterSource(SensorProfiles.KippZonenSmp, pyranometer, Unit: 1);
        return new SiteFile(
            new Site(Id, Location, TimeZoneInfo.Utc, plant),
            [new(Sensor, Variables.Ghi, source, TimeSpan.FromSeconds(30))],
            Battery: null,
            new UplinkSettings(IPAddress.Loopback.ToString(), uplinkPort),
            new BrokerSettings(anyFreePort),
            new HttpSettings(anyFreePort),
            new StorageSettings(storageDirectory))
        {
            IsSimulated = true,
        };
    }
}
