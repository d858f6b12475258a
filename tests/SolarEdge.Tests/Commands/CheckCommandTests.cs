using System.CommandLine;
using Microsoft.Extensions.Time.Testing;
using SolarEdge.Commands;
using SolarEdge.Devices.Tests.Fakes;
using SolarEdge.Service.Tests;
using static SolarEdge.Service.Tests.Sensors.TestSite;

namespace SolarEdge.Tests.Commands;

public sealed class CheckCommandTests : IDisposable
{
    private readonly ScratchFolder _folder = new();
    private readonly FakeBoard _board = new();
    private readonly FakeTimeProvider _clock = new(TestGateway.Noon);

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Reads_every_kind_of_device_and_leaves_nothing_behind()
    {
        using var device = await PymodbusRegisters.StartAsync(
            40000, [.. SunSpecImage.Chain(SunSpecImage.Inverter(3200, SunSpecImage.Throttled)), 0x0000, 0x41C8]);
        (_board.Volts[0], _board.Volts[5], _board.Levels[17]) = (0.0075, 1.65, false);

        var check = await CheckAsync(Text(
            Sensor("roof", "power_kw", "sunspec", Url(device.Port))
            + Sensor("air", "temp_air", "custom",
                Url(device.Port) + "; register = 40056; type = 'float32'; word_order = 'low-first'")
            + Sensor("mast", "ghi", "ads1115",
                "device = '/dev/i2c-1'; channel = 0; signal = 'thermopile'; sensitivity_uv_per_wm2 = 10")
            + Sensor("tilt", "poa", "mcp3208",
                "device = '/dev/spidev0.0'; channel = 5; reference_v = 3.3; signal = '4-20ma'; shunt_ohm = 150; range_max = 1600")
            + Sensor("relay", "curtailed", "gpio", "device = '/dev/gpiochip0'; pin = 17; pull = 'up'; active_low = true")));

        Assert.All(
            ["power_kw = 3.2, state Throttled.", "temp_air = 25.", "ghi = 750.", "poa = 700.", "curtailed = 1.", "0 unsure"],
            text => Assert.Contains(text, check.Output));
        Assert.Equal(0, check.Status);
        Assert.Single(Directory.GetFileSystemEntries(_folder.Root));
    }

    [Theory]
    [InlineData("horizon = '7d'", "forecast: the blend, 168h ahead.")]
    [InlineData("method = 'analog'", "forecast: analog alone, 72h ahead; climatology stands in")]
    public async Task Names_a_method_or_horizon_that_is_not_the_default(string key, string finding) =>
        Assert.Contains(finding, (await CheckAsync(Text($"[forecast]\n{key}\n"))).Output);

    [Fact]
    public async Task Is_unsure_of_weather_that_ends_before_the_horizon() => Assert.Matches(
        @"unsure +site file: .*open_meteo\.days is 5",
        (await CheckAsync(Text("[forecast]\nhorizon = '7d'\n[open_meteo]\ndays = 5\n"))).Output);

    [Fact]
    public async Task Says_what_is_wrong_with_each_part_and_what_to_try()
    {
        using var device = await PymodbusRegisters.StartAsync(0, [9000]);
        using var broker = new Mosquitto("allow_anonymous false");
        await broker.StartAsync();

        var check = await CheckAsync(Text(
            Sensor("gone", "power_kw", "sunspec", Url(FreePort.Next()))
            + Sensor("other", "ghi", "eko-ms-80s", Url(device.Port))
            + Sensor("unscaled", "ghi", "custom", Url(device.Port) + "; register = 0; type = 'uint16'")
            + $"[uplink]\nurl = 'mqtt://127.0.0.1:{broker.Port}'\n[storage]\ndirectory = 'site.toml/state'"));

        Assert.All(
            [
                "FAILED  sensor gone .* cannot connect", "FAILED  sensor other .* check the profile and the unit id",
                "FAILED  sensor unscaled .* ghi = 9000, which is not possible", "FAILED  uplink: .* check the credentials",
                "FAILED  storage: ", "5 failed",
            ],
            pattern => Assert.Matches(pattern, check.Output));
        Assert.Equal(1, check.Status);
    }

    [Fact]
    public async Task An_inverter_that_is_silent_at_night_is_no_failure()
    {
        _clock.Advance(TimeSpan.FromHours(12));

        var check = await CheckAsync(Text(Sensor("roof", "power_kw", "sunspec", Url(FreePort.Next()))));

        Assert.Matches("unsure  sensor roof .* may be asleep", check.Output);
        Assert.Equal(0, check.Status);
    }

    [Fact]
    public async Task Beside_the_running_service_it_hears_topics_and_leaves_its_session_alone()
    {
        using var broker = new Mosquitto();
        await broker.StartAsync();
        await using var gateway = new TestGateway(new("127.0.0.1", broker.Port));
        await gateway.StartAsync();
        await gateway.WaitUntilAsync(() => gateway.Logged("Connected to the uplink"));
        string uplink = $"[uplink]\nurl = 'mqtt://127.0.0.1:{broker.Port}'";

        var checking = CheckAsync(Text(Sensor("mast", "ghi", "mqtt", "topic = 'ghi'") + uplink, gateway.BrokerPort), "5m");
        while (!checking.IsCompleted)
            await MqttTools.PublishAsync(gateway.BrokerPort, "ghi", "640", "-r");

        string output = (await checking).Output;
        TestContext.Current.TestOutputHelper!.WriteLine(output);
        Assert.Matches(@"ok +uplink: .*\nok +sensor mast \(ghi on the embedded broker\): ghi = 640\.", output);
        Assert.Equal("online", await MqttTools.RetainedAsync(broker.Port, TestGateway.StatusTopic));
        Assert.DoesNotContain("is down", gateway.Log);
    }

    [Theory]
    [InlineData("max_packet_size 1000000", "", "ok +uplink: .* with MQTT 5,")]
    [InlineData("", "mqtt_version = '3.1.1'", "ok +uplink: .* with MQTT 3.1.1,")]
    [InlineData("max_packet_size 45000", "", "FAILED +uplink: .* packets of 45000 bytes.*max_packet_size.* gzip = true")]
    [InlineData("max_packet_size 45000", "gzip = true", "ok +uplink: ")]
    [InlineData("max_packet_size 30000", "gzip = true", "unsure +uplink: .* when days are longer")]
    [InlineData("retain_available false", "", "unsure +uplink: .* retains no messages.*retain_available")]
    [InlineData("max_qos 0", "", "unsure +uplink: .* only QoS 0.*max_qos")]
    public async Task Names_the_uplinks_version_and_each_limit_that_would_hurt(string setting, string key, string finding)
    {
        using var broker = new Mosquitto("allow_anonymous true", setting);
        await broker.StartAsync();

        var check = await CheckAsync(Text($"[uplink]\nurl = 'mqtt://127.0.0.1:{broker.Port}'\n{key}"));

        Assert.Matches(finding, check.Output);
        // It leaves no session behind, which would fill with products.
        using var next = await RawMqttClient.ConnectAsync(broker.Port, "solaredge-field-check", clean: false);
        Assert.False(next!.Resumed);
    }

    [Fact]
    public async Task Falls_back_to_mqtt_3_and_says_so()
    {
        using var nats = new NatsCluster(nodes: 1);
        await nats.StartAsync();
        string uplink = $"[uplink]\nurl = 'mqtt://127.0.0.1:{nats.Ports[0]}'\n";

        Assert.Matches("ok +uplink: .* with MQTT 3.1.1,", (await CheckAsync(Text(uplink))).Output);
        Assert.Matches("FAILED +uplink: .* mqtt_version", (await CheckAsync(Text(uplink + "mqtt_version = '5'"))).Output);
    }

    [Fact]
    public async Task A_retained_message_alone_proves_nothing()
    {
        using var broker = new Mosquitto();
        await broker.StartAsync();
        await MqttTools.PublishAsync(broker.Port, "ghi", "640", "-r");

        var check = await CheckAsync(Text(
            Sensor("mast", "ghi", "mqtt", "topic = 'ghi'; broker = 'uplink'")
            + $"[uplink]\nurl = 'mqtt://127.0.0.1:{broker.Port}'"));

        Assert.Matches("unsure  sensor mast .* longer --wait", check.Output);
    }

    [Fact]
    public async Task Tries_the_modbus_port_and_the_outputs_without_switching_any()
    {
        _board.Driven = (pin, _) => Assert.Fail($"Pin {pin} was driven.");
        const string Output = "[[output]]\nsignal = 'forecast-healthy'\ndevice = '/dev/gpiochip0'\n";

        var check = await CheckAsync(Text(
            $"[modbus]\nlisten = '127.0.0.1:0'\n{Output}id = 'a'\npin = 23\n{Output}id = 'b'\npin = 99"));

        Assert.Matches("ok +modbus: .*\nok +output a: .*\nFAILED +output b: .*has 32 lines", check.Output);
    }

    [Fact]
    public async Task Names_power_sensors_that_belong_to_no_inverter_and_skips_one_whose_inverter_is_gone()
    {
        static string Part(string id, string dates = "") => $"[[inverter]]\nid = '{id}'\nac_kw = 5\n{dates}\n"
            + $"[[array]]\nid = '{id}'\ninverter = '{id}'\ndc_kw = 5\ntilt_deg = 20\nazimuth_deg = 180\n";
        static string Power(string id) => Sensor(id, "power_kw", "sunspec", $"{Url(1)}; unit = {id.Length}");

        var check = await CheckAsync(
            "site = { id = 's', latitude = 48.7, longitude = 2.2 }\nhttp.listen = '127.0.0.1:0'\nbroker.listen = '127.0.0.1:0'\n"
            + Part("east") + Part("west") + Part("old", "until = 2010-01-01") + Power("east") + Power("logger") + Power("old"));

        Assert.Contains("10 kW AC", check.Output);
        Assert.Matches("ok +sensor old .*outside its dates", check.Output);
        Assert.Matches("unsure +inverters: .* known for logger, .* one of: east, west[.]", check.Output);
    }

    [Theory]
    [InlineData("", "power_kw = 4.8, state Running, from 5 kW DC (modules 1 \"MPPT 1\", 2 \"MPPT 2\"; not 3 \"StCha 3\"")]
    [InlineData("strings = [2]", "power_kw = 1.92, state Running, from 2 kW DC (modules 2 \"MPPT 2\"; not 1")]
    [InlineData("side = 'ac'", "power_kw = 0.4, state Running.")]
    public async Task A_charging_hybrid_gives_its_strings_power_less_the_inverters_losses(string key, string finding)
    {
        using var device = await PymodbusRegisters.StartAsync(40000, SunSpecImage.Chain(
            SunSpecImage.Inverter(400), SunSpecImage.Battery(),
            SunSpecImage.Modules(("MPPT 1", 3000), ("MPPT 2", 2000), ("StCha 3", 4500), ("StDisCha 4", 0))));

        var check = await CheckAsync(Text(Sensor("roof", "power_kw", "sunspec", $"{Url(device.Port)}; {key}")));

        Assert.Contains(finding, check.Output);
        Assert.Contains("0 unsure, 0 failed", check.Output);
    }

    [Fact]
    public async Task A_pyranometer_just_powered_up_is_ok_and_is_not_written_to()
    {
        using var sensor = await PymodbusSensor.StartTcpAsync(640);
        await sensor.SetRegisterAsync(PymodbusSensor.StatusAddress, PymodbusSensor.GeneralError | 0b001);

        var check = await CheckAsync(Text(Sensor("mast", "ghi", "kipp-zonen-smp", $"url = '{sensor.Url}'")));

        Assert.Matches(@"ok +sensor mast .*: ghi = 640\.", check.Output);
        Assert.Equal([4, 2, 4], (await sensor.Device.TakeRequestsAsync()).Select(request => request.Function));
    }

    [Fact]
    public async Task Doubts_a_string_inverters_profile_on_a_hybrid()
    {
        using var device = await PymodbusDevice.StartTcpAsync();
        await device.SetAsync(1, PymodbusDevice.Input, 4999, 0x0E03);
        await device.SetAsync(1, PymodbusDevice.Input, 5030, 400, 0, 0, 0, 0, 0, 0, 0);

        var check = await CheckAsync(Text(Sensor("roof", "power_kw", "sungrow-string", $"url = '{device.Url}'")));

        Assert.Matches("unsure +sensor roof .*code 3587.* no device that sungrow-string is known to fit", check.Output);
    }

    [Fact]
    public async Task A_bad_site_file_is_bad_input() =>
        (await CheckAsync(Text(Sensor("mast", "ghi", "sunspek", "")))).AssertRefused("Did you mean \"sunspec\"?");

    private async Task<Invocation> CheckAsync(string site, string wait = "1s")
    {
        using StringWriter output = new(), error = new();
        var root = new RootCommand { CheckCommand.Create(_clock, _board, new() { Timeout = TimeSpan.FromSeconds(60) }) };
        string[] args = ["check", "--site", _folder.Write("site.toml", site), "--wait", wait];
        return new(await CommandRunner.RunAsync(root, args, output, error), output.ToString(), error.ToString());
    }
}
