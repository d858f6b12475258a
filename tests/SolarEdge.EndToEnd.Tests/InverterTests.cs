namespace SolarEdge.EndToEnd.Tests;

/// <summary>The built-in profiles are resources that are parsed at run time, so the executable itself must show them.</summary>
public sealed class InverterTests
{
    [Fact]
    public async Task The_executable_finds_a_makers_inverter_and_reads_its_power()
    {
        using var device = await PymodbusDevice.StartTcpAsync();
        await InverterStandIn.All["huawei-sun2000"].LoadAsync(device);

        using var check = ChildProcess.Start(
            Installation.Executable, "check", "--url", device.Url, "--units", "1", "--timeout", "20s");

        Assert.Equal(0, await check.WaitForExitAsync());
        Assert.Matches("ok +unit 1, huawei-sun2000: .*power_kw = 5,", check.Output);
    }
}
