using System.Text;
using SolarEdge.Devices;
using SolarEdge.Forecasting.Model;
using SolarEdge.Formats;
using SolarEdge.Physics;

namespace SolarEdge.Configuration;

/// <summary>Reads and checks a site file.</summary>
internal static class SiteFileReader
{
    public static readonly Bounds Latitude = new(-90, 90, "degrees; north is positive");
    public static readonly Bounds Longitude = new(-180, 180, "degrees; east is positive");
    public static readonly Bounds Altitude = new(-500, 9000, "metres above sea level");

    private const int MaxLength = 1 << 20;
    private static readonly string[] Irradiances = [Variables.Ghi, Variables.Dni, Variables.Dhi, Variables.Poa];

    /// <param name="openCredentials">False where no connection is made, and the user may not see the uplink's files.</param>
    /// <exception cref="InputException">It lists every problem, with its line.</exception>
    public static SiteFile Read(string path, bool openCredentials = true) =>
        Parse(InputFile.Open(path).Read(ReadText), path, openCredentials);

    /// <param name="path">Where the text is from; the paths in it are relative to this file.</param>
    public static SiteFile Parse(string text, string path, bool openCredentials = true)
    {
        string folder = Path.GetDirectoryName(Path.GetFullPath(path))!;
        var problems = new Problems(
            UserText.Printable(path), "site file", "Every key is described in docs/site-file.md, and `solaredge init` writes an example.");
        var root = new Section("", TomlTree.Parse(text, problems), problems);

        var place = root.Table("site", required: true);
        var plant = PlantTables.Read(root);
        var site = place is null ? null : new Site(place.Id(), ReadLocation(place), ReadTimeZone(place), plant);
        var sensors = ReadSensors(root);
        var battery = root.Table("battery") is { } table ? ReadBattery(table) : null;
        var uplink = NetworkTables.ReadUplink(root, folder, openCredentials);
        var (broker, http) = NetworkTables.ReadListeners(root);
        string state = root.Table("storage")?.Text("directory", "a folder's path") ?? "state";

        root.ReportUnknownAndMissingKeys();
        problems.ThrowIfAny();
        return new SiteFile(site!, sensors, battery, uplink, broker, http, new StorageSettings(Path.GetFullPath(state, folder)));
    }

    public static string ReadText(Stream text)
    {
        char[] buffer = new char[4096];
        var whole = new StringBuilder();
        using var reader = new StreamReader(text);
        while (whole.Length <= MaxLength && reader.Read(buffer) is > 0 and int count)
            whole.Append(buffer, 0, count);
        return whole.Length <= MaxLength
            ? whole.Replace("\r\n", "\n").Replace('\r', '\n').ToString()
            : throw new InputException("The site file is larger than 1 MiB.", "Check that --site names the TOML file.");
    }

    private static Location ReadLocation(Section site) =>
        new(site.Number("latitude", Latitude), site.Number("longitude", Longitude), site.Number("altitude_m", Altitude, 0));

    private static TimeZoneInfo ReadTimeZone(Section site)
    {
        if (site.Text("time_zone", "an IANA time zone such as \"Europe/Paris\"") is not { } name)
            return TimeZoneInfo.Utc;
        if (TimeZones.TryFind(name, out var zone, out string remedy))
            return zone;
        site.Refuse("time_zone", remedy);
        return TimeZoneInfo.Utc;
    }

    private static BatterySettings ReadBattery(Section battery) =>
        new(battery.Number("capacity_kwh", new Bounds(0.01, 1e8, "kWh")), battery.Number("power_kw", PlantTables.Power));

    private static List<SensorSettings> ReadSensors(Section root)
    {
        List<SensorSettings> sensors = [];
        foreach (var (id, table) in root.Tables("sensor"))
        {
            string? quantity = table.Choice("quantity", Irradiances);
            var profile = table.Choice("profile", SensorProfiles.Names) is { } name ? SensorProfiles.Find(name) : null;
            var endpoint = ReadEndpoint(table);
            var units = endpoint is ModbusRtuEndpoint
                ? new Bounds(1, 247, "on a serial bus")
                : new Bounds(0, 255, "Modbus unit id");
            byte unit = (byte)table.Integer("unit", units, 1);
            var poll = table.Duration("poll_interval", TimeSpan.FromSeconds(1), TimeSpan.FromMinutes(1), TimeSpan.FromSeconds(5));
            if (quantity is null || profile is null || endpoint is null)
                continue;
            var sensor = new SensorSettings(id, quantity, profile, endpoint, unit, poll);
            CheckSharedBus(sensor, table, sensors);
            sensors.Add(sensor);
        }
        return sensors;
    }

    private static void CheckSharedBus(SensorSettings sensor, Section table, List<SensorSettings> earlier)
    {
        var neighbours = earlier.FindAll(other => BusOf(other) == BusOf(sensor));
        if (neighbours.Find(other => other.Unit == sensor.Unit) is { } twin)
            table.Report("unit", $"and url are those of the sensor \"{twin.Id}\". Give each device its own unit or url.");
        if (neighbours.Find(other => SerialOf(other) != SerialOf(sensor)) is { } rival)
            table.Report(
                "url", $"has other serial settings than the sensor \"{rival.Id}\" on the same port. Make them the same.");

        static ModbusEndpoint BusOf(SensorSettings sensor) =>
            sensor.Endpoint is ModbusRtuEndpoint serial ? new ModbusRtuEndpoint(serial.Device) : sensor.Endpoint;

        static SerialSettings? SerialOf(SensorSettings sensor) =>
            (sensor.Endpoint as ModbusRtuEndpoint)?.SettingsOver(sensor.Profile.Serial);
    }

    private static ModbusEndpoint? ReadEndpoint(Section sensor)
    {
        if (sensor.Text("url", "a URL such as \"modbus-tcp://192.168.1.20:502\"", required: true) is not { } url)
            return null;
        if (!ModbusEndpoint.TryParse(url, out var endpoint, out string? problem))
            sensor.Report("url", $"is not valid: {problem}.");
        return endpoint;
    }
}
