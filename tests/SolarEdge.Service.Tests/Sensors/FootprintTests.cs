using static SolarEdge.Service.Tests.Sensors.TestSite;

namespace SolarEdge.Service.Tests.Sensors;

public class FootprintTests
{
    [Fact]
    public async Task A_site_without_a_converter_does_not_load_their_drivers()
    {
        using var folder = new ScratchFolder();
        using var device = await PymodbusSensor.StartTcpAsync(0);
        string site = folder.Write("site.toml", Text(Sensor("mast", "ghi", "kipp-zonen-smp", $"url = '{device.Url}'")));
        using var service = ChildProcess.Start("dotnet", typeof(Program).Assembly.Location, "run", "--site", site);
        await Eventually.TrueAsync(
            () => service.Output.Contains("Reading sensor mast") || service.Output.Contains("mast is back"),
            () => service.Output);

        string mapped = File.ReadAllText($"/proc/{service.Id}/maps");

        Assert.Contains("SolarEdge.Devices.dll", mapped);
        Assert.DoesNotMatch("Iot.Device.Bindings|UnitsNet", mapped);
    }
}
