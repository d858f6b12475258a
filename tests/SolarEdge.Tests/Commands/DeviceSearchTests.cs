using System.Text.RegularExpressions;
using SolarEdge.Checks;
using SolarEdge.Configuration;
using SolarEdge.Devices.Modbus;
using static SolarEdge.Service.Tests.Sensors.TestSite;
using static SolarEdge.Testing.SunSpecImage;

namespace SolarEdge.Tests.Commands;

public sealed partial class DeviceSearchTests
{
    public static TheoryData<string> Inverters => [.. InverterStandIn.All.Keys];

    [Theory]
    [MemberData(nameof(Inverters))]
    public async Task Finds_each_inverter_by_reading_alone_and_its_lines_make_a_site(string profile)
    {
        using var device = await PymodbusDevice.StartTcpAsync();
        var inverter = InverterStandIn.All[profile];
        await inverter.LoadAsync(device);

        var search = await SearchAsync(device.Url);

        Assert.Equal([$"unit {inverter.Unit}, {profile}"], Fits(search));
        Assert.Equal(0, search.Status);
        Assert.All(SensorsIn(search), sensor => Assert.Equal(
            (profile, inverter.Unit), (((RegisterSource)sensor.Source).Profile.Name, ((RegisterSource)sensor.Source).Unit)));
        Assert.Equal([3, 4], (await device.TakeRequestsAsync()).Select(request => request.Function).Distinct().Order());
    }

    [Fact]
    public async Task A_type_code_that_two_profiles_claim_proves_neither()
    {
        using var device = await PymodbusDevice.StartTcpAsync();
        await InverterStandIn.All["deye-string"].LoadAsync(device);
        await device.SetAsync(1, PymodbusDevice.Holding, 0, 0x0200);
        await device.SetAsync(1, PymodbusDevice.Holding, 184, new int[6]);

        var search = await SearchAsync(device.Url, "--units", "1");

        Assert.Matches("unsure +unit 1, deye-hybrid-1p: .*power_kw = 0,.*another profile fits too", search.Output);
        Assert.Matches("unsure +unit 1, deye-string: .*power_kw = 4.8,.*another profile fits too", search.Output);
    }

    [Fact]
    public async Task A_known_type_does_not_vouch_for_an_impossible_value()
    {
        using var device = await PymodbusDevice.StartTcpAsync();
        await InverterStandIn.All["deye-hybrid-1p"].LoadAsync(device);
        await device.SetAsync(1, PymodbusDevice.Holding, 184, 550);

        var search = await SearchAsync(device.Url, "--units", "1");

        Assert.Matches("unsure +unit 1, deye-hybrid-1p: .*that battery_soc is not plausible", search.Output);
    }

    [Fact]
    public async Task Names_each_device_behind_a_gateway_and_their_words_stay_text()
    {
        using var sensor = await PymodbusDevice.StartTcpAsync();
        await sensor.SetAsync(1, PymodbusDevice.Input, 0, 603, 100, 1, 0b1001, 0, 640, 0, 0, 250, 240);
        await sensor.SetAsync(1, 2, 0, new int[10]);
        await sensor.SetAsync(2, PymodbusDevice.Holding, 777, 1);
        await sensor.SetSunSpecAsync(
            Chain(Common("Maker\u001b[2J", "Hybrid\n[[sensor]]"), Inverter(400), Modules(("PV\a", 5000)), Battery()), unit: 126);

        var search = await SearchAsync(sensor.Url);

        Assert.Matches("ok +unit 1, kipp-zonen-smp: code 603 in register 0; ghi = 640[.]", search.Output);
        Assert.Matches("unsure +unit 2: it answers, but no profile fits", search.Output);
        Assert.Contains(
            @"unit 126, sunspec: Maker\u001b[2J Hybrid\u000a[[sensor]], models 1, 103, 160, 124; power_kw = 5", search.Output);
        Assert.DoesNotContain(search.Output, letter => char.IsControl(letter) && letter != '\n');
        Assert.Equal(["ghi", "power_kw", "battery_soc"], SensorsIn(search).Select(found => found.Quantity));
        Assert.Equal([2, 3, 4], (await sensor.TakeRequestsAsync()).Select(request => request.Function).Distinct().Order());
    }

    [Fact]
    public async Task A_device_that_ignores_the_unit_id_is_offered_once_and_units_that_are_given_are_the_only_ones_asked()
    {
        using var device = await PymodbusDevice.StartTcpAsync();
        foreach (int unit in Enumerable.Range(0, 256))
            await device.SetSunSpecAsync(Chain(Inverter(400)), unit: unit);

        Assert.Equal(4, SensorsIn(await SearchAsync(device.Url, "--units", "5-7,9")).Count);
        Assert.Equal([5, 6, 7, 9], (await device.TakeRequestsAsync()).Select(request => request.Unit).Distinct());
        Assert.Single(SensorsIn(await SearchAsync(device.Url)));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(50000)]
    public async Task A_device_that_is_silent_but_for_a_rare_sunspec_base_answers(int start)
    {
        var probe = new UnitProbe((range, _) =>
            range.Start == start ? Task.FromResult<ushort[]>([0x5375, 0x6E53]) : throw new ModbusException("no reply"));

        Assert.True(await probe.AnswersAsync([], atEveryBase: true, TestContext.Current.CancellationToken));
    }

    [Fact]
    public async Task On_a_serial_line_the_lines_hold_the_settings_that_were_answered()
    {
        using var folder = new ScratchFolder();
        using var cable = await SerialCable.PlugInAsync(folder);
        using var device = await PymodbusDevice.StartRtuAsync(cable);
        await InverterStandIn.All["deye-hybrid-1p"].LoadAsync(device);

        var search = await SearchAsync(device.Url, "--units", "1");

        Assert.Contains($"url = \"{device.Url}&baud=19200\"", search.Output);
        Assert.Equal(2, SensorsIn(search).Count);
    }

    [Fact]
    public async Task Tries_a_users_profile()
    {
        using var folder = new ScratchFolder();
        using var device = await PymodbusDevice.StartTcpAsync();
        await device.SetAsync(9, PymodbusDevice.Holding, 12, 8125);
        string file = folder.Write(
            "cell.toml", "unit = 9\n[[value]]\nquantity = 'irradiance'\nregisters = [12]\ntype = 'uint16'\nscale = 0.1");

        var search = await SearchAsync(device.Url, "--profile", file);

        Assert.Contains($"unsure  unit 9, {file}: ghi = 812.5; compare", search.Output);
        Assert.Single(SensorsIn(search));
    }

    [Fact]
    public async Task A_profile_with_an_empty_list_of_values_is_refused()
    {
        using var folder = new ScratchFolder();
        string file = folder.Write("empty.toml", "value = []");

        var search = await SearchAsync($"modbus-tcp://127.0.0.1:{FreePort.Next()}", "--profile", file);

        search.AssertRefused("Add a table [[value]]");
    }

    [Fact]
    public async Task Says_whether_nothing_listens_or_no_unit_answers()
    {
        using var gateway = await PymodbusDevice.StartTcpAsync();

        var (closed, empty) = (await SearchAsync($"modbus-tcp://127.0.0.1:{FreePort.Next()}"), await SearchAsync(gateway.Url));

        Assert.Matches("^FAILED .*cannot connect", closed.Output);
        Assert.Matches("^FAILED .*none of the units 1, 2, 3, 100, 126, 200, 240, 247, 0 answers", empty.Output);
        Assert.Equal((1, 1), (closed.Status, empty.Status));
    }

    [Theory]
    [InlineData("", "'--site' is required, or --url")]
    [InlineData("--units 3", "--units belongs to a search")]
    [InlineData("--url 127.0.0.1", "expected a URL such as")]
    [InlineData("--url modbus-tcp://127.0.0.1:1 --units 9-3", "Give ids from 0 to 255")]
    [InlineData("--url modbus-rtu-tcp://127.0.0.1:1 --units 0-3", "an id that no serial bus has")]
    [InlineData("--url modbus-tcp://127.0.0.1:1 --profile sma-hybird", "Did you mean \"sma-hybrid\"?")]
    public async Task Mistakes_are_refused(string args, string remedy) =>
        (await Invocation.Of(["check", .. args.Split(' ', StringSplitOptions.RemoveEmptyEntries)])).AssertRefused(remedy);

    /// <summary>No stand-in here is silent, so no test waits for the timeout.</summary>
    private static Task<Invocation> SearchAsync(string url, params string[] more) =>
        Invocation.Of(["check", "--url", url, "--timeout", "20s", .. more]);

    private static IEnumerable<string> Fits(Invocation search) => Fit().Matches(search.Output).Select(match => match.Value);

    private static IReadOnlyList<SensorSettings> SensorsIn(Invocation search) =>
        Parse($"#{search.Output.Split("\n#")[1]}[battery]\ncapacity_kwh = 10\npower_kw = 5\n").Sensors;

    [GeneratedRegex(@"unit \d+, [\w-]+")]
    private static partial Regex Fit();
}
