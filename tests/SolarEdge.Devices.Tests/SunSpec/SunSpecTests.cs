using System.Text.Json;
using SolarEdge.Devices.Modbus;
using SolarEdge.Devices.SunSpec;
using static SolarEdge.Devices.SunSpec.SunSpecQuantity;
using static SolarEdge.Testing.SunSpecImage;

namespace SolarEdge.Devices.Tests.SunSpec;

public class SunSpecTests
{
    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData("sma-sunnyboy36-2023-08-10", "SMA", 101, 40185, 1.08)]
    [InlineData("sma-sunnyboy36-2025-05-18", "SMA", 101, 40185, 3.68)]
    [InlineData("sma-sunnyboy36-2025-06-08-night", "SMA", 101, 40185, null)]
    [InlineData("fimer-pvs-2024-07-22", "FIMER", 103, 40070, 141.38)]
    [InlineData("emulated-der", "DER", 701, 40070, 9.8)]
    public async Task Reads_real_dumps_from_pymodbus(string dump, string maker, int id, int address, double? powerKw)
    {
        using var server = await PymodbusRegisters.StartAsync(40000, Dump(dump));
        using var client = new ModbusClient(new("127.0.0.1", server.Port), new() { Timeout = TimeSpan.FromSeconds(60) });
        var device = new SunSpecDevice((range, cancel) => client.ReadAsync(1, range, cancel));

        SensorReading? reading = await device.ReadAsync(InverterPower, null, Cancel);

        Assert.Equal(powerKw, reading is { } read ? Math.Round(read.Value, 6) : null);
        // At its rating the SMA's control registers say "limited to 0 %", which is no evidence of anything.
        Assert.Equal(powerKw is null ? null : InverterState.Running, reading?.State);
        Assert.Contains(await device.ModelsAsync(Cancel), model => (model.Id, model.Address) == (id, address));
        Assert.StartsWith(maker, await device.NameAsync(Cancel));
    }

    [Fact]
    public async Task A_listed_storage_model_does_not_prove_a_battery()
    {
        Assert.Null(await Device(Dump("sma-sunnyboy36-2025-05-18")).ReadAsync(StateOfCharge, null, Cancel));
        // The emulator's model 713 holds a zero, which is a value.
        Assert.Equal(0, (await Device(Dump("emulated-der")).ReadAsync(StateOfCharge, null, Cancel))?.Value);
    }

    [Fact]
    public async Task The_state_of_charge_comes_from_the_first_model_that_has_it()
    {
        var device = Device(Chain(Model(124, 24, (8, 0xFFFF)), Model(802, 62, (11, 875), (56, -1))));
        Assert.Equal(87.5, (await device.ReadAsync(StateOfCharge, null, Cancel))!.Value.Value, 1e-9);
    }

    [Fact]
    public void Every_point_agrees_with_the_published_models()
    {
        foreach (var (point, id) in SunSpecPoint.All.SelectMany(point => point.Models.Select(id => (point, id))))
        {
            using var file = JsonDocument.Parse(File.ReadAllText(SharedData.PathOf($"samples/sunspec/models/model_{id}.json")));
            JsonElement group = file.RootElement.GetProperty("group");
            JsonElement[] groups = id is 302 or 303 ? [group, group.GetProperty("groups")[0]] : [group];
            JsonElement[] byOffset = [.. groups.SelectMany(part => part.GetProperty("points").EnumerateArray())
                .SelectMany(entry => Enumerable.Repeat(entry, entry.GetProperty("size").GetInt32()))];
            string? Text(int offset, string key) => byOffset[offset].TryGetProperty(key, out var value) ? $"{value}" : null;

            string[] names =
                ["W", "W", "GHI", "POAI", "DFI", "DNI", "TmpBOM", "TmpAmb", "WndSpd", id == 124 ? "ChaState" : "SoC"];
            string[] types = ["int16", "uint16", "int32", "uint32", "float32"];
            string? scale = point.ScaleFactor is { } at ? Text(at, "name") : point.Value.Divisor == 10 ? "-1" : null;
            Assert.Equal(
                (names[(int)point.Quantity], types[(int)point.Value.Type], scale),
                (Text(point.Value.Address, "name"), Text(point.Value.Address, "type"), Text(point.Value.Address, "sf")));
            if (point.State is { } state)
            {
                var throttled = byOffset[state].GetProperty("symbols").EnumerateArray()
                    .Single(symbol => symbol.GetProperty("name").GetString()!.EndsWith("THROTTLED", StringComparison.Ordinal));
                Assert.Equal((int)InverterState.Throttled - 1 + point.FirstState, throttled.GetProperty("value").GetInt32());
            }
        }
    }

    [Fact]
    public async Task A_scale_factor_that_changes_at_dusk_is_read_with_its_value()
    {
        ushort[] image = Chain(Inverter(20000, scaleFactor: -1));
        var registers = new FakeSunSpec(image);
        var device = new SunSpecDevice(registers.ReadAsync);
        Assert.Equal(2, (await device.ReadAsync(InverterPower, null, Cancel))!.Value.Value, 1e-9);

        Chain(Inverter(20000, scaleFactor: -3)).CopyTo(image, 0);
        registers.Requests = 0;

        Assert.Equal(0.02, (await device.ReadAsync(InverterPower, null, Cancel))!.Value.Value, 1e-9);
        Assert.Equal(1, registers.Requests);
    }

    [Theory]
    [InlineData(0x8000, 0, 0xFFFF, null)]
    [InlineData(100, 0x8000, Running, null)]
    [InlineData(100, 11, Running, null)]
    [InlineData(0x8000, 0x8000, Fault, 0.0)]
    [InlineData(-20, 0, 0xFFFF, -0.02)]
    public async Task What_is_not_implemented_is_never_a_number(int watts, int scaleFactor, int state, double? powerKw) =>
        Assert.Equal(
            powerKw, (await Device(Chain(Inverter(watts, state, scaleFactor))).ReadAsync(InverterPower, null, Cancel))?.Value);

    [Theory]
    [InlineData(0)]
    [InlineData(40000)]
    [InlineData(50000)]
    public async Task Finds_each_base_and_steps_over_unknown_models_to_an_end_without_a_length(int start)
    {
        ushort[] image = Chain(
            Model(64001, 300), Model(203, 105, (18, 5), (22, 3)), Model(213, 124, (28, 0x45FA)),
            Model(302, 5, (2, 0xFFFF), (3, 812)), Model(308, 4, (2, 640), (3, -35)))[..^1];
        var device = Device(image, start);
        async Task<double> Read(SunSpecQuantity quantity, int? instance = null) =>
            (await device.ReadAsync(quantity, instance, Cancel))!.Value.Value;

        Assert.Equal(
            (5.0, 8.0, 812.0, 640.0, -3.5),
            (await Read(MeterPower), await Read(MeterPower, 2), await Read(Poa), await Read(Ghi), await Read(TempModule)));
        var error = await Assert.ThrowsAsync<DeviceException>(() => Read(InverterPower));
        Assert.Contains("has the SunSpec models 64001, 203, 213, 302, 308, but this needs one of 101,", error.Message);
    }

    [Fact]
    public async Task Models_that_move_are_found_again()
    {
        ushort[] image = Chain(Inverter(1000), Model(64001, 9));
        var device = Device(image);
        await device.ReadAsync(InverterPower, null, Cancel);

        Chain(Model(64001, 9), Inverter(2000)).CopyTo(image, 0);

        await Assert.ThrowsAsync<DeviceException>(() => device.ReadAsync(InverterPower, null, Cancel));
        Assert.Equal(2, (await device.ReadAsync(InverterPower, null, Cancel))?.Value);
    }

    [Fact]
    public async Task A_device_without_the_marker_is_told_so() => Assert.Contains(
        "no SunSpec marker", (await Assert.ThrowsAsync<DeviceException>(() => Device([1, 2], 0).ModelsAsync(Cancel))).Message);

    private static SunSpecDevice Device(ushort[] image, int start = 40000) =>
        new(new FakeSunSpec(image) { Start = start }.ReadAsync);
}
