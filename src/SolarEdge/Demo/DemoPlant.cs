using System.Net;
using SolarEdge.Devices;
using SolarEdge.Devices.Modbus;
using SolarEdge.Physics.Plants;
using SolarEdge.Simulation;

namespace SolarEdge.Demo;

/// <summary>The demo's plant meter and battery under a simulated sky, served over Modbus TCP on a free loopback port.</summary>
internal sealed class DemoPlant : IAsyncDisposable
{
    private const double CountsPerUnit = 100;

    /// <summary>The modules give a little less than their rating, which leaves the service something to learn.</summary>
    private const double Soiling = 0.95;

    private static readonly PlantModel Model = new(DemoSite.Plant, DemoSite.Location);

    private readonly Lock _lock = new();
    private readonly SimulatedSky _sky;
    private readonly TimeProvider _clock;
    private readonly ModbusServer _server;
    private DateTimeOffset _updated;
    private double _storedKwh = 0.2 * DemoSite.Dispatch.Battery.UsableKwh;

    public DemoPlant(SimulatedSky sky, TimeProvider clock)
    {
        (_sky, _clock, _updated) = (sky, clock, clock.GetUtcNow());
        _server = new ModbusServer(new IPEndPoint(IPAddress.Loopback, 0), Registers);
    }

    public static SensorProfile Power { get; } = ProfileAt(0);

    public static SensorProfile Charge { get; } = ProfileAt(1);

    public ModbusTcpEndpoint Endpoint => new(_server.LocalEndPoint.Address.ToString(), _server.LocalEndPoint.Port);

    public static double PowerKw(SimulatedSky sky, DateTimeOffset time) => Soiling * Model.AcPowerKw(
        Model.GeometryAt(time), sky.GhiWm2(time), PlantModel.DefaultTempAirC, PlantModel.DefaultWindSpeedMs);

    public ValueTask DisposeAsync() => _server.DisposeAsync();

    private static SensorProfile ProfileAt(ushort address) => SensorProfile.OfValue(
        "custom", SensorProfiles.StandardSerial, RegisterTable.Input, new(address, RegisterType.Unsigned16, CountsPerUnit));

    /// <summary>The battery is under its own control: it takes the surplus and covers the deficit.</summary>
    private ushort[] Registers()
    {
        lock (_lock)
        {
            var (now, battery) = (_clock.GetUtcNow(), DemoSite.Dispatch.Battery);
            double solarKw = PowerKw(_sky, now);
            double loadKw = DemoSite.Dispatch.LoadKw.Mean(now, TimeSpan.FromMinutes(1), TimeZoneInfo.Utc);
            double batteryKw = Math.Clamp(loadKw - solarKw, -battery.ChargeKw, battery.DischargeKw);
            _storedKwh = Math.Clamp(_storedKwh + battery.ChangeKwh(batteryKw, (now - _updated).TotalHours), 0, battery.UsableKwh);
            _updated = now;
            return [(ushort)(CountsPerUnit * solarKw), (ushort)(CountsPerUnit * battery.SocPercent(_storedKwh))];
        }
    }
}
