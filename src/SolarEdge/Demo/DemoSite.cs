using System.Net;
using SolarEdge.Devices;
using SolarEdge.Forecasting.Dispatch;
using SolarEdge.Physics;
using SolarEdge.Physics.Plants;

namespace SolarEdge.Demo;

/// <summary>The demo's made-up plant. It lies on the prime meridian, so that UTC is close to solar time.</summary>
internal static class DemoSite
{
    public const string Id = "demo";
    public const string Sensor = "pyranometer";
    public const string Description = "620 kW of modules on a 500 kW inverter, a 600 kWh battery, at 45 N";

    /// <summary>Gives a sunny first day that clouds over, which shows more than a day of one kind.</summary>
    public const int SkySeed = 10;

    public static Location Location { get; } = new(LatitudeDeg: 45, LongitudeDeg: 0, AltitudeM: 50);

    public static Plant Plant { get; } =
        new([new Inverter("main", AcKw: 500)], [new PvArray("field", "main", DcKw: 620, 25, 180)], Horizon: []);

    public static Site Site { get; } = new(Id, Location, TimeZoneInfo.Utc, Plant);

    /// <summary>A workshop that is busy by day, and pays most in the evening.</summary>
    public static DispatchSettings Dispatch { get; } = new(new Battery(CapacityKwh: 600, ChargeKw: 200, DischargeKw: 200))
    {
        LoadKw = new(20, new TimetablePeriod(TimeSpan.FromHours(7), TimeSpan.FromHours(18), 70)),
        ImportPrice = new(0.2, new TimetablePeriod(TimeSpan.FromHours(17), TimeSpan.FromHours(21), 0.32)),
        ExportPrice = new(0.06),
        Currency = "EUR",
    };

    public static SiteFile Describe(ModbusEndpoint pyranometer, ModbusEndpoint plant, int uplinkPort, string storageDirectory)
    {
        var anyFreePort = new IPEndPoint(IPAddress.Loopback, 0);
        var poll = TimeSpan.FromSeconds(30);
        return new SiteFile(
            Site,
            [
                new(Sensor, Variables.Ghi, new RegisterSource(SensorProfiles.KippZonenSmp, pyranometer, Unit: 1), poll),
                new("meter", Variables.PowerKw, new RegisterSource(DemoPlant.Power, plant, Unit: 1), poll) { IsMeter = true },
                new("battery", Variables.BatterySoc, new RegisterSource(DemoPlant.Charge, plant, Unit: 1), 2 * poll),
            ],
            new BatterySettings(Dispatch.Battery.CapacityKwh, Dispatch.Battery.DischargeKw),
            new UplinkSettings(IPAddress.Loopback.ToString(), uplinkPort),
            new BrokerSettings(anyFreePort),
            new HttpSettings(anyFreePort),
            new StorageSettings(storageDirectory))
        {
            IsSimulated = true,
            Dispatch = Dispatch,
            LoadKw = Dispatch.LoadKw,
        };
    }
}
