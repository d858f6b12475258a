using System.Text;
using SolarEdge.Devices;
using SolarEdge.Devices.Modbus;
using SolarEdge.Formats;
using static SolarEdge.Service.Tests.Sensors.TestSite;

namespace SolarEdge.Configuration.Tests;

public sealed class ProfileFileTests : IDisposable
{
    private const string Tcp = "url = 'modbus-tcp://127.0.0.1';";

    private const string Sound = """
        function = 4
        unit = 7
        serial = "4800 8N2"
        word_order = "low-first"
        max_gap = 2
        [identity]
        register = 0
        codes = [17]
        [[value]]
        quantity = "power_kw"
        registers = [100, 104]
        type = "int32"
        scale = 0.001
        missing_value = 0x80000000
        side = "dc"
        [state]
        register = 200
        running = [1]
        fault = [2]
        """;

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("utf-8", "\n")]
    [InlineData("utf-16", "\r\n")]
    public void A_file_beside_the_site_file_is_a_profile(string encoding, string lineEnd)
    {
        File.WriteAllText(Path.Combine(_folder.Root, "mine.toml"), Sound.Replace("\n", lineEnd), Encoding.GetEncoding(encoding));

        var sensor = ReadSite("mine.toml").Sensors[0];

        var source = Assert.IsType<RegisterSource>(sensor.Source);
        Assert.Equal((7, "4800 8N2", true), (source.Unit, $"{source.Serial}", sensor.ReportsState));
        Assert.Equal(
            [new(RegisterTable.Input, 100, 6), new RegisterRange(RegisterTable.Input, 200, 1)],
            [source.Profile.Request, .. source.Profile.LaterRequests]);
        Assert.Equal(
            new SensorReading(70, null, InverterState.Fault) { DcKw = 70 }, source.Profile.Decode([4464, 1, 9, 9, 0, 0x8000, 2]));
    }

    [Theory]
    [InlineData("registers =", "register =", "11: value.register is unknown. Did you mean \"registers\"?")]
    [InlineData("[100, 104]", "100", "11: value.registers is 100. Give a list in [ and ]")]
    [InlineData("[100, 104]", "[100, 101]", "11: value.registers uses register 101 twice")]
    [InlineData("[100, 104]", "[100, 200]", "11: value.registers uses register 200 twice")]
    [InlineData("[100, 104]", "[100.5]", "11: value.registers holds a fraction")]
    [InlineData("[100, 104]", "[400101]", "11: value.registers holds 400101")]
    [InlineData("[100, 104]", "[65535]", "11: value.registers holds 65535, which is the last register")]
    [InlineData("[100, 104]", "[10, 20, 30, 40, 50, 60, 70, 80]", "11: value.registers would take 9 requests")]
    [InlineData("\"power_kw\"", "\"power\"", "10: value.quantity is \"power\". Did you mean \"power_kw\"?")]
    [InlineData("\"power_kw\"", "\"battery_soc\"", "15: value.side applies only to the quantity power_kw")]
    [InlineData("\"int32\"", "\"S32\"", "12: value.type is \"S32\"")]
    [InlineData("0.001", "0", "13: value.scale is 0")]
    [InlineData("function = 4", "function = 6", "1: function is 6")]
    [InlineData("4800 8N2", "4800,8,N,2", "3: serial is \"4800,8,N,2\". Give the baud rate")]
    [InlineData("fault = [2]", "fault = [1]", "19: state.fault holds 1, which is listed already")]
    [InlineData("fault =", "faults =", "19: state.faults is unknown. Did you mean \"fault\"?")]
    [InlineData("codes = [17]", "within = [17]", "8: identity.within is no range")]
    [InlineData("codes = [17]", "", "7: identity.register needs exactly one of")]
    [InlineData("[[value]]", "[value]", "9: value is a table that may be repeated")]
    public void One_mistake_is_one_problem_with_its_line(string right, string wrong, string problem)
    {
        _folder.Write("mine.toml", Sound.Replace(right, wrong));

        string message = Assert.Throws<InputException>(() => ReadSite("mine.toml")).Message;

        Assert.Contains($"mine.toml:{problem}", message);
        Assert.Contains("The profile has 1 problem", message);
    }

    [Fact]
    public void An_empty_file_and_an_absent_one_are_told_apart()
    {
        _folder.Write("empty.toml", "# Nothing yet.\n");

        Assert.Contains("Add a table [[value]]", Assert.Throws<InputException>(() => ReadSite("empty.toml")).Message);
        Assert.Contains("no text file that this user may read", Assert.Throws<InputException>(() => ReadSite("no.toml")).Message);
    }

    [Fact]
    public void The_installed_site_is_warned_of_a_file_that_the_service_cannot_see()
    {
        string path = $"/tmp/{Guid.NewGuid()}.toml", site = Text(Sensor("a", "power_kw", path, Tcp));
        File.WriteAllText(path, Sound);
        try
        {
            Assert.Contains("systemd hides", Assert.Single(SiteFileReader.Parse(site, "/etc/solaredge/site.toml").Warnings));
            Assert.Empty(SiteFileReader.Parse(site, "site.toml").Warnings);
        }
        finally
        {
            File.Delete(path);
        }
    }

    [Fact]
    public void Irradiance_serves_any_mounting_and_no_request_is_longer_than_allowed()
    {
        var profile = ProfileFileReader.Parse(
            "max_registers = 3\nvalue = [{ quantity = 'irradiance', registers = [0, 2], type = 'float32' }]", "a", "a.toml");

        Assert.Equal(["ghi", "dni", "dhi", "poa"], profile.Quantities.Keys);
        Assert.Equal([new(RegisterTable.Holding, 2, 2)], profile.Quantities["poa"].LaterRequests);
    }

    [Theory]
    [InlineData("huawei-smartlogger", Tcp, 0, 15, 1)]
    [InlineData("huawei-smartlogger", Tcp + "unit = 4; timeout = '5s'; connect_delay = '0s'", 4, 5, 0)]
    [InlineData("huawei-smartlogger", "url = 'modbus-rtu:///dev/ttyS0'", 1, 15, 1)]
    [InlineData("sma-string", Tcp, 3, null, 0)]
    public void A_sensor_overrides_its_profiles_defaults(string profile, string keys, int unit, int? timeoutS, int delayS)
    {
        var source = (ModbusSource)Parse(Sensor("a", "power_kw", profile, keys)).Sensors[0].Source;

        Assert.Equal((unit, timeoutS, delayS), (source.Unit, source.Timeout?.Seconds, source.ConnectDelay.Seconds));
    }

    [Fact]
    public void The_manual_names_every_profile_and_its_example_is_sound()
    {
        static string Page(string name) => File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "docs", name));
        string manual = Page("inverters.md") + Page("sensors.md");
        string example =
            manual.Split("```").Single(block => block.StartsWith("toml\n# /etc/solaredge/", StringComparison.Ordinal));

        Assert.All(DeviceProfiles.Names, name => Assert.Contains($"| `{name}` |", manual));
        Assert.Equal(["power_kw", "battery_soc"], ProfileFileReader.Parse(example[4..], "example", "example").Quantities.Keys);
    }

    private SiteFile ReadSite(string profile) =>
        SiteFileReader.Read(_folder.Write("site.toml", Text(Sensor("a", "power_kw", profile, Tcp))));
}
