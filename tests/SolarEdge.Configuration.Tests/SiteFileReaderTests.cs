using System.Net;
using System.Text;
using CsCheck;
using SolarEdge.Devices;
using SolarEdge.Formats;
using SolarEdge.Physics;
using SolarEdge.Physics.Plants;

namespace SolarEdge.Configuration.Tests;

public sealed class SiteFileReaderTests : IDisposable
{
    private const string Minimal = "[site]\nid = \"north-field\"\nlatitude = 48.713\nlongitude = 2.208\n";

    private const string Full = Minimal + """
        altitude_m = 156
        time_zone = "Europe/Paris"
        [[inverter]]
        id = "main"
        ac_kw = 500
        efficiency = 0.98
        [[array]]
        id = "roof"
        inverter = "main"
        dc_kw = 220
        tilt_deg = 25
        azimuth_deg = 170
        losses = 0.14
        albedo = 0.3
        temperature_coefficient_per_k = -0.003
        [[array]]
        id = "field"
        inverter = "main"
        dc_kw = 400
        [array.tracker]
        axis_azimuth_deg = 175
        axis_tilt_deg = 5
        max_angle_deg = 55
        backtracking = false
        ground_coverage_ratio = 0.4
        cross_axis_slope_deg = -2
        [horizon]
        azimuth_deg = [90, 0, 360]
        elevation_deg = [8.5, 1, 1]
        [[sensor]]
        id = "mast"
        quantity = "ghi"
        profile = "kipp-zonen-smp"
        url = "modbus-tcp://127.0.0.1:5020"
        unit = 3
        poll_interval = "2s"
        [battery]
        capacity_kwh = 1000
        power_kw = 450
        [uplink]
        url = "mqtts://localhost"
        username = "gateway"
        password_file = "password"
        ca_file = "ca.pem"
        client_id = "north"
        [broker]
        listen = "[::1]:1885"
        [http]
        listen = "localhost:8081"
        [storage]
        directory = "data"
        """;

    private readonly ScratchFolder _folder = new();

    public SiteFileReaderTests()
    {
        _folder.Write("password", "open sesame\r\n");
        _folder.Write("ca.pem", "");
    }

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void The_site_table_alone_gives_the_defaults()
    {
        var file = Read(Minimal);

        Assert.Equal(new("north-field", new Location(48.713, 2.208), TimeZoneInfo.Utc, null), file.Site);
        Assert.Equal(("127.0.0.1:1884", "127.0.0.1:8080"), (file.Broker.Listen.ToString(), file.Http.Listen.ToString()));
        Assert.Equal(_folder.PathOf("state"), file.Storage.Directory);
        Assert.Equal((0, null, null), (file.Sensors.Count, file.Uplink, file.Battery));
    }

    [Fact]
    public void Reads_every_key()
    {
        var file = Read("\ufeff" + Full.ReplaceLineEndings("\r\n"));

        Assert.Equal((156, "Europe/Paris"), (file.Site.Location.AltitudeM, file.Site.TimeZone.Id));
        Assert.Equal([new Inverter("main", 500, 0.98)], file.Site.Plant!.Inverters);
        Assert.Equal(
            [
                new PvArray("roof", "main", 220, 25, 170) { Losses = 0.14, Albedo = 0.3, TemperatureCoefficientPerK = -0.003 },
                new PvArray("field", "main", 400, 0, 0) { Tracker = new Tracker(175, 5, 55, false, 0.4, -2) },
            ],
            file.Site.Plant.Arrays);
        Assert.Equal([new(0, 1), new(90, 8.5)], file.Site.Plant.Horizon);
        Assert.Equal(
            [new("mast", "ghi", new RegisterSource(SensorProfiles.KippZonenSmp, new ModbusTcpEndpoint("127.0.0.1", 5020), 3),
                TimeSpan.FromSeconds(2))],
            file.Sensors);
        Assert.Equal(new BatterySettings(1000, 450), file.Battery);
        Assert.Equal(
            new UplinkSettings("localhost", 8883, Tls: true)
            {
                Username = "gateway",
                Password = "open sesame",
                CaFile = _folder.PathOf("ca.pem"),
                ClientId = "north",
            },
            file.Uplink);
        Assert.Equal((new(IPAddress.IPv6Loopback, 1885), new IPEndPoint(IPAddress.Loopback, 8081)),
            (file.Broker.Listen, file.Http.Listen));
        Assert.Equal(_folder.PathOf("data"), file.Storage.Directory);
    }

    [Fact]
    public void Inline_tables_and_dotted_keys_mean_the_same() => Assert.Equal(
        Read(Minimal).Site,
        Read("site = { id = \"north-field\", latitude = 48.713, \"longitude\" = 2.208 }\nhttp.listen = \"127.0.0.1:1\"").Site);

    [Theory]
    [InlineData("latitude = 48.713", "lattitude = 48.713", "3: site.lattitude is unknown. Did you mean \"latitude\"?")]
    [InlineData("latitude = 48.713", "", "1: site.latitude is missing. Give a number from -90 to 90")]
    [InlineData("48.713", "91", "3: site.latitude is 91. Give a number from -90 to 90")]
    [InlineData("48.713", "nan", "3: site.latitude is NaN.")]
    [InlineData("48.713", "\"48.713\"", "without quotes")]
    [InlineData("48.713", "48,713", "3: Not valid TOML")]
    [InlineData("altitude_m = 156", "latitude = 1", "5: The key `site.latitude` is given twice")]
    [InlineData("altitude_m = 156", "directory = \"x\"", "5: site.directory is unknown. It belongs in the table \"storage\"")]
    [InlineData("north-field", "north/#", "2: site.id is \"north/#\". Names appear in MQTT topics")]
    [InlineData("Europe/Paris", "Europe/Pariss", "Did you mean \"Europe/Paris\"?")]
    [InlineData("Europe/Paris", "Europe", "6: site.time_zone is \"Europe\".")]
    [InlineData("[[inverter]]", "[inverter]", "7: inverter is a table that may be repeated. Head it [[inverter]]")]
    [InlineData("[battery]", "[[battery]]", "Head it [battery]")]
    [InlineData("[battery]", "[batery]", "batery is unknown. Did you mean \"battery\"?")]
    [InlineData("ac_kw = 500", "ac_kw = 500000", "9: inverter.ac_kw is 500000. Its arrays have dc_kw = 620; give both in kW")]
    [InlineData("0.98", "0.98\n[[inverter]]\nid = \"spare\"\nac_kw = 5", "12: inverter.id is \"spare\". No [[array]] names")]
    [InlineData("\"field\"", "\"roof\"", "21: array.id is \"roof\". So is the one on line 12")]
    [InlineData("\"main\"\ndc_kw = 220", "\"mian\"\ndc_kw = 220", "13: array.inverter is \"mian\". Did you mean \"main\"?")]
    [InlineData("= 170", "= -10", "16: array.azimuth_deg is -10. Give a number from 0 to 360 (degrees clockwise from north")]
    [InlineData("0.14", "14", "14 % is 0.14")]
    [InlineData("dc_kw = 400", "dc_kw = 400\ntilt_deg = 3", "24: array.tilt_deg does not apply to an array on a tracker")]
    [InlineData("[8.5, 1, 1]", "[8.5, 1]", "has 2 values for 3 azimuths")]
    [InlineData("[8.5, 1, 1]", "[8.5, 1, 2]", "two elevations at 0")]
    [InlineData("[8.5, 1, 1]", "[\n95, 1, 1]", "34: horizon.elevation_deg holds 95")]
    [InlineData("kipp-zonen-smp", "kipp-zonen", "Did you mean \"kipp-zonen-smp\"?")]
    [InlineData("modbus-tcp:", "tcp:", "38: sensor.url is not valid")]
    [InlineData("unit = 3", "unit = 256", "from 0 to 255")]
    [InlineData("\"2s\"", "\"2\"", "from \"1s\" to \"1m\"")]
    [InlineData("mqtts:", "mqtt:", "uplink.ca_file needs TLS")]
    [InlineData("mqtts:", "https:", "45: uplink.url is not a broker's host")]
    [InlineData("username = \"gateway\"", "", "password_file needs username")]
    [InlineData("localhost:8081", "8081", "http.listen is \"8081\"")]
    [InlineData("localhost:8081", "0:8081", "http.listen is \"0:8081\"")]
    [InlineData("localhost:8081", "[::1]:1885", "share port 1885")]
    public void One_mistake_is_one_problem(string part, string replacement, string expected)
    {
        string message = Refusal(Full.Replace(part, replacement));

        Assert.Contains(expected, message);
        Assert.StartsWith("The site file has 1 problem:", message);
    }

    [Fact]
    public void Sensors_on_one_serial_port_need_their_own_units_and_the_same_settings()
    {
        string first = Minimal + Sensor("a", 1, "");

        Assert.Equal(2, Read(first + Sensor("b", 2, "?baud=19200")).Sensors.Count);
        Assert.Contains("are those of the sensor \"a\"", Refusal(first + Sensor("b", 1, "?baud=19200")));
        Assert.Contains("other serial settings", Refusal(first + Sensor("b", 2, "?baud=9600")));
        Assert.Contains("from 1 to 247", Refusal(first + Sensor("b", 0, "")));

        static string Sensor(string id, int unit, string options) =>
            $"[[sensor]]\nid='{id}'\nquantity='ghi'\nprofile='kipp-zonen-smp'\n"
            + $"url='modbus-rtu:///dev/ttyS9{options}'\nunit={unit}\n";
    }

    [Fact]
    public void Lists_every_problem_in_the_order_of_the_file()
    {
        string message = Refusal(Full.Replace("unit =", "unti =").Replace("2.208", "200").Replace("= 25", "= 95"));

        Assert.Matches(
            @"3 problems:\n.*toml:4: site.longitude .*\n.*toml:15: array.tilt_deg .*\n.*toml:39: sensor.unti ", message);
    }

    [Theory]
    [InlineData("mqtts://localhost", "mqtts://gateway:sesame@localhost")]
    [InlineData("password_file = \"password\"", "password = \"sesame\"")]
    [InlineData("password_file = \"password\"", "password_file = \"sesame\"")]
    [InlineData("[broker]", "password = \"sesame\"\n[uplink]\n[broker]")]
    public void No_message_shows_a_password(string part, string replacement) =>
        Assert.DoesNotContain("sesame", Refusal(Full.Replace(part, replacement)));

    [Fact]
    public void Printed_settings_show_no_password() => Assert.DoesNotContain("sesame", Read(Full).ToString());

    [Fact]
    public void A_command_that_makes_no_connection_needs_no_credentials()
    {
        File.Delete(_folder.PathOf("password"));

        Assert.Null(SiteFileReader.Read(_folder.Write("site.toml", Full), openCredentials: false).Uplink!.Password);
        Assert.Contains("47: uplink.password_file names no file", Refusal(Full));
    }

    [Fact]
    public void A_byte_that_is_not_UTF8_is_harmless_only_in_a_comment()
    {
        string path = _folder.PathOf("site.toml");
        File.WriteAllText(path, "# 48° north\n" + Minimal, Encoding.Latin1);
        Assert.Equal("north-field", SiteFileReader.Read(path).Site.Id);

        File.AppendAllText(path, "[storage]\ndirectory = \"état\"", Encoding.Latin1);
        var refusal = Assert.Throws<InputException>(() => SiteFileReader.Read(path));
        Assert.Contains("7: storage.directory holds a character that is not valid UTF-8", refusal.Message);
    }

    [Fact]
    public void Deep_nesting_is_refused() => Assert.Contains("TOML", Refusal(Minimal + "x = " + new string('[', 100_000)));

    [Fact]
    public void Any_edit_gives_settings_or_a_list_of_problems()
    {
        string[] pieces =
            ["", "[", "]", "{}", "[]", "\"", "\"\"", ".", "=", "\n", "\\", "\0", "-", "1979-05-27", "true", "[site.id]\n"];
        var edits = Gen.Select(Gen.Int[0, Full.Length - 40], Gen.Int[0, 12], Gen.OneOf(pieces));
        edits.Array[1, 3].Sample(changes =>
        {
            string text = Full;
            foreach (var (at, length, piece) in changes)
                text = text.Remove(at, length).Insert(at, piece);
            if (Record.Exception(() => SiteFileReader.Parse(text, _folder.PathOf("site.toml"))) is { } thrown)
                Assert.True(thrown is InputException, thrown.ToString());
        }, iter: 2000);
    }

    private SiteFile Read(string text) => SiteFileReader.Read(_folder.Write("site.toml", text));

    private string Refusal(string text) => Assert.Throws<InputException>(() => Read(text)).Message;
}
