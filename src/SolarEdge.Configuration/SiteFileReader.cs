using System.Text;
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

    /// <param name="openCredentials">False where no connection is made, and the user may not see the secrets.</param>
    /// <exception cref="InputException">It lists every problem, with its line.</exception>
    public static SiteFile Read(string path, bool openCredentials = true) => Parse(ReadText(path), path, openCredentials);

    /// <param name="path">Where the text is from; the paths in it are relative to this file.</param>
    public static SiteFile Parse(string text, string path, bool openCredentials = true)
    {
        string folder = Path.GetDirectoryName(Path.GetFullPath(path))!;
        var problems = new Problems(
            UserText.Printable(path), "site file",
                "Every key is described in docs/site-file.md, and `solaredge init` writes an example.");
        var root = new Section("", TomlTree.Parse(text, problems), problems);

        var place = root.Table("site", required: true);
        var site = place is null ? null : new Site(place.Id(), ReadLocation(place), ReadTimeZone(place), null);
        var zone = site?.TimeZone ?? TimeZoneInfo.Utc;
        var plant = PlantTables.Read(root, zone);
        var sensors = SensorTables.Read(root, plant, folder);
        var exclusions = ExcludeTables.Read(root, zone, sensors, plant);
        var (battery, dispatch, exportLimit) = DispatchTables.Read(root, zone);
        var uplink = NetworkTables.ReadUplink(root, folder, openCredentials);
        var forecast = ForecastTable.Read(root);
        var openMeteo =
            root.Table("open_meteo") is { } web ? OpenMeteoTable.Read(web, folder, openCredentials, forecast.Horizon) : null;
        var (broker, http) = NetworkTables.ReadListeners(root, folder, openCredentials);
        var modbus = ModbusTable.Read(root, broker.Listen, http.Listen);
        var outputs = OutputTables.Read(root, sensors);
        var controllers = ControllerTables.Read(root, hasPlant: root.Has("array"), hasUplink: uplink is not null);
        var storage = ReadStorage(root.Table("storage"), folder);

        root.ReportUnknownAndMissingKeys();
        problems.ThrowIfAny();
        site = site! with { Plant = plant, ExportLimit = exportLimit, Exclusions = exclusions };
        return new SiteFile(site, sensors, battery, uplink, broker, http, storage)
        {
            Forecast = forecast,
            Controllers = controllers,
            Dispatch = battery is null ? null : dispatch,
            LoadKw = dispatch.LoadKw,
            OpenMeteo = openMeteo,
            Modbus = modbus,
            Outputs = outputs,
            Warnings = problems.Warnings,
        };
    }

    /// <summary>The text of a settings or secret file, with \n for every line end.</summary>
    public static string ReadText(string path) => InputFile.Open(path).Read(ReadBounded);

    public static Location ReadLocation(Section site) =>
        new(site.Number("latitude", Latitude), site.Number("longitude", Longitude), site.Number("altitude_m", Altitude, 0));

    private static StorageSettings ReadStorage(Section? table, string folder) => new(
        Path.GetFullPath(table?.Text("directory", "a folder's path") ?? "state", folder),
        table?.Integer("max_size_mb", new(50, 1_000_000, "MB"), StorageSettings.UsualSizeMb) ?? StorageSettings.UsualSizeMb);

    private static string ReadBounded(Stream text)
    {
        char[] buffer = new char[4096];
        var whole = new StringBuilder();
        using var reader = new StreamReader(text);
        while (whole.Length <= MaxLength && reader.Read(buffer) is > 0 and int count)
            whole.Append(buffer, 0, count);
        return whole.Length <= MaxLength
            ? whole.Replace("\r\n", "\n").Replace('\r', '\n').ToString()
            : throw new InputException("The file is larger than 1 MiB.", "Check that the path names the TOML file.");
    }

    private static TimeZoneInfo ReadTimeZone(Section site)
    {
        if (site.Text("time_zone", "an IANA time zone such as \"Europe/Paris\"") is not { } name)
            return TimeZoneInfo.Utc;
        if (TimeZones.TryFind(name, out var zone, out string remedy))
            return zone;
        site.Refuse("time_zone", remedy);
        return TimeZoneInfo.Utc;
    }
}
