using SolarEdge.Devices.SunSpec;
using static SolarEdge.Testing.SunSpecImage;

namespace SolarEdge.Devices.Tests.SunSpec;

public class SunSpecHybridTests
{
    private const int None = 0xFFFF;

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData("Symo GEN24", "MPPT 1,MPPT 2,StCha 3,StDisCha 4", 3)]
    [InlineData("Verto", "MPPT 1,MPPT 2,MPPT 3,StCha 4,StDisCha 5", 7)]
    [InlineData("Symo Hybrid 5.0-3-S", "String 1,String 2", 1)]
    [InlineData("Other", "String 1,String 2", 3)]
    [InlineData("Other", "Battery,PV 1,Channel 2", 6)]
    [InlineData("Other", ",,,", 3)]
    [InlineData("Other", ",,", 7)]
    [InlineData("Other", "PV1,PV2,PV3,PV4", 15)]
    public async Task No_module_of_the_battery_is_counted(string model, string names, double dcKw)
    {
        var modules = Modules([.. names.Split(',').Select((name, index) => (name, 1000 << index))]);

        var reading = await ReadAsync(Device(Common("Maker", model), Inverter(400, Throttled), modules, Battery()));

        Assert.Equal((dcKw, dcKw, InverterState.Throttled), (reading?.Value, reading?.DcKw, reading?.State));
    }

    [Theory]
    [InlineData(124, 24, 8)]
    [InlineData(713, 7, 4)]
    [InlineData(802, 62, 11)]
    public async Task Each_storage_model_turns_to_the_strings_in_two_requests_a_sample(int id, int length, int charge)
    {
        var registers = new FakeSunSpec(Chain(Inverter(400), Modules(("", 3000), ("", 2000)), Model(id, length, (charge, 55))));
        var device = new SunSpecDevice(registers.ReadAsync);
        await ReadAsync(device);
        registers.Requests = 0;

        for (int poll = 0; poll < 100; poll++)
            Assert.Equal(5, (await ReadAsync(device))?.Value);
        Assert.Equal(200, registers.Requests);
    }

    [Theory]
    [InlineData(0, Running, 0.0)]
    [InlineData(None, Running, null)]
    [InlineData(None, Fault, 0.0)]
    public async Task A_battery_that_feeds_the_house_at_night_is_no_sun(int stringWatts, int state, double? powerKw) =>
        Assert.Equal(powerKw, (await ReadAsync(Device(
            Inverter(900, state), Modules(("MPPT 1", stringWatts), ("StCha 2", 0), ("StDisCha 3", 950)))))?.Value);

    [Theory]
    [InlineData(2000, 720)]
    [InlineData(20, 0)]
    public async Task A_string_that_loses_its_value_leaves_no_sum_unless_it_had_faded_or_stays_away(int lastWatts, int lost)
    {
        static ushort[] Image(int watts) => Chain(Inverter(400), Modules(("", 3000), ("", watts)), Battery());
        ushort[] image = Image(lastWatts);
        var device = new SunSpecDevice(new FakeSunSpec(image).ReadAsync);
        await ReadAsync(device);

        Image(None).CopyTo(image, 0);

        for (int poll = 0; poll < lost; poll++)
            Assert.Contains("too low", (await ReadAsync(device))?.Fault);
        Assert.Equal(3, (await ReadAsync(device))?.Value);
    }

    [Fact]
    public async Task A_battery_that_wakes_after_the_search_is_noticed()
    {
        ushort[] Image(ushort[] storage) => Chain(Inverter(400), Modules(("", 5000), ("", None)), storage);
        ushort[] image = Image(Battery(None, None));
        var device = new SunSpecDevice(new FakeSunSpec(image).ReadAsync);
        Assert.Equal(0.4, (await ReadAsync(device))?.Value);

        Image(Battery()).CopyTo(image, 0);
        for (int poll = 0; poll < 3; poll++)
            await ReadAsync(device);

        Assert.Equal(5, (await ReadAsync(device))?.Value);
    }

    [Fact]
    public async Task A_battery_without_strings_is_refused_unless_the_ac_side_is_asked_for()
    {
        var registers = new FakeSunSpec(Chain(Inverter(400), Battery()));

        var error = await Assert.ThrowsAsync<DeviceException>(() => ReadAsync(new(registers.ReadAsync)));

        Assert.Contains("set side = \"ac\" if", error.Message);
        Assert.Equal(0.4, (await ReadAsync(new(registers.ReadAsync) { Side = PowerSide.Ac }))?.Value);
    }

    [Fact]
    public async Task Each_device_of_a_logger_has_its_own_strings()
    {
        var device = Device(
            Common("A", "Plain"), Inverter(2000), Common("B", "Hybrid"), Inverter(400), Modules(("", 5000)), Battery());

        Assert.Equal((2, 5), ((await ReadAsync(device, 1))?.Value, (await ReadAsync(device, 2))?.Value));
    }

    [Fact]
    public async Task A_module_that_the_device_lacks_cannot_be_chosen()
    {
        var registers = new FakeSunSpec(Chain(Inverter(400), Modules(("", 5000))));
        var device = new SunSpecDevice(registers.ReadAsync) { Side = PowerSide.Dc, Strings = [1, 2] };

        Assert.Contains("cannot hold 2", (await Assert.ThrowsAsync<DeviceException>(() => ReadAsync(device))).Message);
    }

    /// <summary>The FIMER's twelve modules take two requests.</summary>
    [Theory]
    [InlineData("sma-sunnyboy36-2023-08-10", 1.08)]
    [InlineData("sma-sunnyboy36-2025-05-18", 3.68)]
    [InlineData("fimer-pvs-2024-07-22", 141.38)]
    public async Task The_strings_of_real_inverters_give_a_little_more_than_their_ac_side(string dump, double acKw)
    {
        var reading = await ReadAsync(new(new FakeSunSpec(Dump(dump)).ReadAsync) { Side = PowerSide.Dc });

        Assert.InRange(acKw / reading!.Value.Value, 0.93, 0.99);
    }

    private static SunSpecDevice Device(params ushort[][] models) => new(new FakeSunSpec(Chain(models)).ReadAsync);

    private static Task<SensorReading?> ReadAsync(SunSpecDevice device, int? instance = null) =>
        device.ReadAsync(SunSpecQuantity.InverterPower, instance, Cancel);
}
