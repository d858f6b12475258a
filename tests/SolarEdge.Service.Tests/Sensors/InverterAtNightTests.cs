using System.Net;
using SolarEdge.Devices.Modbus;
using static SolarEdge.Service.Tests.Sensors.TestSite;
using static SolarEdge.Testing.SunSpecImage;

namespace SolarEdge.Service.Tests.Sensors;

public class InverterAtNightTests
{
    [Fact]
    public async Task Production_in_the_dark_is_stored_raw_and_flagged()
    {
        await using var inverter = new ModbusServer(new IPEndPoint(IPAddress.Loopback, 0), () => Chain(Inverter(400)));
        await using var gateway = new TestGateway();
        var site = Parse(Sensor("roof", "power_kw", "sunspec", Url(inverter.LocalEndPoint.Port)));
        gateway.SiteFile = site with { Storage = gateway.SiteFile.Storage };
        gateway.Clock.Advance(TimeSpan.FromHours(12));
        await gateway.StartAsync();

        const string Power = "FROM measurement JOIN channel ON channel = channel.id WHERE variable = 'power_kw' AND value > 0";
        await gateway.RunUntilAsync(() => gateway.Sql($"SELECT count(*) {Power}") is > 0L);

        Assert.Equal(0L, gateway.Sql($"SELECT count(*) {Power} AND failed_checks = 0"));
    }
}
