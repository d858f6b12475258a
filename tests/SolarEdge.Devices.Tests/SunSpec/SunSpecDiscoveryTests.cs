using SolarEdge.Devices.Modbus;
using SolarEdge.Devices.SunSpec;
using static SolarEdge.Testing.SunSpecImage;

namespace SolarEdge.Devices.Tests.SunSpec;

public class SunSpecDiscoveryTests
{
    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData(Unknown.Fail, 0)]
    [InlineData(Unknown.Fail, 50000)]
    [InlineData(Unknown.Gateway, 50000)]
    [InlineData(Unknown.Silence, 0)]
    public async Task A_base_that_fails_is_passed_over_and_a_chain_without_an_end_keeps_its_models(Unknown manner, int start)
    {
        using var server = await PymodbusDevice.StartTcpAsync(register: manner);
        await server.SetSunSpecAsync(Chain(Common("Maker", "Model"), Inverter(3200))[..^2], start);
        var timing = new ModbusTiming { Timeout = TimeSpan.FromSeconds(manner == Unknown.Silence ? 1 : 60) };
        using var client = new ModbusClient(new("127.0.0.1", new Uri(server.Url).Port), timing);
        var device = new SunSpecDevice((range, cancel) => client.ReadAsync(1, range, cancel));
        // Silences are waited out, so the timeout is short, and on a busy machine a reply may miss it. The service polls on.
        double? powerKw = null;
        for (int polls = manner == Unknown.Silence ? 20 : 1; polls > 0 && powerKw is null; polls--)
            await Record.ExceptionAsync(async () => powerKw = await PowerKwAsync(device));

        Assert.Equal(3.2, powerKw);
        Assert.Equal([1, 103], (await device.ModelsAsync(Cancel)).Select(model => model.Id));
    }

    [Fact]
    public async Task A_device_that_is_silent_at_every_base_is_called_silent_and_one_out_of_reach_is_asked_once()
    {
        foreach (var (isUnreachable, expected) in ((bool, int)[])[(false, 3), (true, 1)])
        {
            int requests = 0;
            var device = new SunSpecDevice(
                (_, _) => throw new ModbusException($"no reply {++requests}") { IsUnreachable = isUnreachable });

            Assert.Equal("no reply 1", (await Assert.ThrowsAsync<ModbusException>(() => PowerKwAsync(device))).Message);
            Assert.Equal(expected, requests);
        }
    }

    [Fact]
    public async Task A_night_of_silence_costs_about_one_request_a_poll_and_models_that_moved_meanwhile_are_found()
    {
        var registers = new FakeSunSpec(Chain(Inverter(1000)));
        var device = new SunSpecDevice(registers.ReadAsync);
        await PowerKwAsync(device);

        (registers.IsSilent, registers.Requests) = (_ => true, 0);
        for (int poll = 0; poll < 600; poll++)
            await Assert.ThrowsAsync<ModbusException>(() => PowerKwAsync(device));
        Assert.InRange(registers.Requests, 600, 640);

        (registers.Start, registers.IsSilent) = (0, address => address >= 40000);
        int lost = 0;
        while (lost <= 30 && await Record.ExceptionAsync(() => PowerKwAsync(device)) is not null)
            lost++;
        Assert.Equal(1, await PowerKwAsync(device));
    }

    [Fact]
    public async Task A_battery_behind_a_passing_failure_is_found_within_five_samples_and_not_forgotten()
    {
        var registers = new FakeSunSpec(Chain(Inverter(400), Modules(("", 5000)), Battery()));
        var device = new SunSpecDevice(registers.ReadAsync);
        static bool IsPastInverter(int address) => address >= 40054;
        registers.IsSilent = IsPastInverter;
        Assert.Equal(0.4, await PowerKwAsync(device));

        registers.IsSilent = _ => false;
        for (int poll = 0; poll < 3; poll++)
            await PowerKwAsync(device);
        Assert.Equal(5, await PowerKwAsync(device));

        registers.IsSilent = IsPastInverter;
        for (int poll = 0; poll < 100; poll++)
            await Assert.ThrowsAsync<ModbusException>(() => PowerKwAsync(device));
        registers.IsSilent = _ => false;
        Assert.Equal(5, await PowerKwAsync(device));
    }

    private static async Task<double?> PowerKwAsync(SunSpecDevice device) =>
        (await device.ReadAsync(SunSpecQuantity.InverterPower, null, Cancel))?.Value;
}
