using Microsoft.Extensions.Time.Testing;
using SolarEdge.Configuration;
using SolarEdge.Devices;
using SolarEdge.Devices.Tests.Fakes;
using SolarEdge.Service.Sensors;
using static SolarEdge.Service.Tests.Sensors.TestSite;

namespace SolarEdge.Service.Tests.Sensors;

public sealed class InverterProfileTests : IAsyncLifetime
{
    private readonly FakeTimeProvider _clock = new(TestGateway.Noon);
    private PymodbusDevice _device = null!;

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    public async ValueTask InitializeAsync() => _device = await PymodbusDevice.StartTcpAsync();

    public ValueTask DisposeAsync()
    {
        _device.Dispose();
        return ValueTask.CompletedTask;
    }

    [Fact]
    public void Every_inverters_profile_has_a_stand_in() =>
        Assert.Equal(DeviceProfiles.Names.Except(SensorProfiles.Names).Order(), InverterStandIn.All.Keys.Order());

    [Theory]
    [InlineData("huawei-sun2000", 1, true)]
    [InlineData("huawei-smartlogger", 1, true)]
    [InlineData("sungrow-string", 1, false)]
    [InlineData("sungrow-hybrid", 2, true)]
    [InlineData("sma-string", 2, false)]
    [InlineData("sma-hybrid", 3, true)]
    [InlineData("goodwe-string", 1, false)]
    [InlineData("goodwe-hybrid", 1, true)]
    [InlineData("deye-string", 1, false)]
    [InlineData("deye-hybrid-1p", 2, true)]
    [InlineData("deye-hybrid-3p-lv", 2, true)]
    [InlineData("deye-hybrid-3p-hv", 2, true)]
    [InlineData("victron-gx", 2, true)]
    public async Task Each_gives_the_suns_power_as_ac_its_state_and_its_charge(string profile, int requests, bool hasBattery)
    {
        var inverter = InverterStandIn.All[profile];
        await inverter.LoadAsync(_device);

        var (health, power) = Read(profile);

        Assert.Equal((Health.Good, 4.8), (health, Math.Round(power.Value, 9)));
        Assert.Equal(inverter.State is null ? null : InverterState.Running, power.State);
        Assert.Equal(requests, (await _device.TakeRequestsAsync()).Length);
        if (hasBattery)
            Assert.Equal(55, Read(profile, "battery_soc").Reading.Value, 1e-9);
        if (inverter.State is var (address, fault))
        {
            await _device.SetAsync(inverter.Unit, inverter.Function, address, fault);
            Assert.Equal(InverterState.Fault, Read(profile).Reading.State);
        }
    }

    [Theory]
    [InlineData("huawei-sun2000", 0x0201, InverterState.Throttled)]
    [InlineData("huawei-sun2000", 0xA000, InverterState.Sleeping)]
    [InlineData("huawei-sun2000", 0x0202, null)]
    [InlineData("sungrow-string", 0x8100, null)]
    [InlineData("sungrow-hybrid", 0x0080, null)]
    [InlineData("sungrow-hybrid", 0x8100, null)]
    [InlineData("sungrow-hybrid", 0x8200, null)]
    [InlineData("deye-hybrid-1p", 3, null)]
    public async Task A_code_gives_its_state_and_a_doubtful_one_gives_none(string profile, int code, InverterState? state)
    {
        var inverter = InverterStandIn.All[profile];
        await inverter.LoadAsync(_device);
        await _device.SetAsync(inverter.Unit, inverter.Function, inverter.State!.Value.Address, code);

        var (health, reading) = Read(profile);

        Assert.Equal((Health.Good, state), (health, reading.State));
    }

    [Theory]
    [InlineData("sma-string", 30775, new[] { 0x8000, 0 })]
    [InlineData("huawei-sun2000", 32064, new[] { 0x7FFF, 0xFFFF })]
    [InlineData("sungrow-hybrid", 5016, new[] { 0xFFFF, 0xFFFF })]
    [InlineData("goodwe-string", 30127, new[] { 0xFFFF, 0xFFFF })]
    public async Task Not_a_number_is_a_fault_by_day_sleep_by_night_and_zero_once_stopped(string profile, int at, int[] marker)
    {
        var inverter = InverterStandIn.All[profile];
        await inverter.LoadAsync(_device);
        await _device.SetAsync(inverter.Unit, inverter.Function, at, marker);

        Assert.Equal(Health.Flagged, Read(profile).Health);
        _clock.Advance(TimeSpan.FromHours(12));
        Assert.Equal(Health.Asleep, Read(profile).Health);
        await _device.SetAsync(inverter.Unit, inverter.Function, inverter.State!.Value.Address, inverter.State.Value.Fault);
        Assert.Equal(new(Health.Good, new(0, null, InverterState.Fault)), Read(profile));
    }

    [Fact]
    public async Task A_string_that_loses_its_value_leaves_no_sum_until_it_is_back()
    {
        var inverter = InverterStandIn.All["sma-hybrid"];
        await inverter.LoadAsync(_device);
        var site = SiteWith("sma-hybrid", "power_kw");
        using var reader = ReaderOf(site);
        Health Poll() => reader.Sample(site.Sensors[0], Cancel).Health;
        Assert.Equal(Health.Good, Poll());

        await _device.SetAsync(inverter.Unit, inverter.Function, 30961, 0x8000, 0);
        Assert.Equal(Health.Flagged, Poll());

        await inverter.LoadAsync(_device);
        Assert.Equal(Health.Good, Poll());
    }

    [Fact]
    public void The_charge_sleeps_with_its_inverter()
    {
        Assert.Equal(Health.Silent, Read("sma-hybrid", "battery_soc").Health);
        _clock.Advance(TimeSpan.FromHours(12));
        Assert.Equal(Health.Asleep, Read("sma-hybrid", "battery_soc").Health);
    }

    private Sample Read(string profile, string quantity = "power_kw")
    {
        var site = SiteWith(profile, quantity);
        using var reader = ReaderOf(site);
        return reader.Sample(site.Sensors[0], Cancel);
    }

    private SiteFile SiteWith(string profile, string quantity) =>
        Parse(Sensor("main", quantity, profile, $"url = '{_device.Url}'; connect_delay = '0s'; timeout = '20s'")
            + "[battery]\ncapacity_kwh = 10\npower_kw = 5\n");

    private SensorReader ReaderOf(SiteFile site) => new(site, new TopicReadings(site, _clock), new FakeBoard(), new(), _clock);
}
