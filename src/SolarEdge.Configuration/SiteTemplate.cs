using System.Globalization;

namespace SolarEdge.Configuration;

/// <summary>A commented site file. What was not given is shown as an example that is commented out.</summary>
/// <param name="DcKw">Null on a site without a plant.</param>
internal sealed record SiteTemplate(
    string Id, double LatitudeDeg, double LongitudeDeg, double AltitudeM, string TimeZone,
    double? DcKw, double? AcKw, double? TiltDeg, double? AzimuthDeg)
{
    private double EquatorwardDeg => LatitudeDeg < 0 ? 0 : 180;

    public string ToToml() => string.Join("\n\n", SiteTable(), PlantTables(), OptionalTables) + "\n";

    private static string Line(string key, double value, string comment) =>
        string.Create(CultureInfo.InvariantCulture, $"{$"{key} = {value}",-30} # {comment}");

    private string SiteTable() => $"""
        # A site for `solaredge run`. Only [site] is required; docs/site-file.md describes every key.
        # To use an example below, remove the one # that begins each of its lines.

        [site]
        {$"id = \"{Id}\"",-30} # appears in the MQTT topics
        {Line("latitude", LatitudeDeg, "north is positive")}
        {Line("longitude", LongitudeDeg, "east is positive")}
        {Line("altitude_m", AltitudeM, "above sea level")}
        {$"time_zone = \"{TimeZone}\"",-30} # an IANA name, for local days; messages stay in UTC
        """;

    private string PlantTables()
    {
        string tables = $"""
            [[inverter]]
            id = "main"
            {Line("ac_kw", AcKw ?? DcKw ?? 500, "the most that it delivers")}

            [[array]]
            id = "field"
            inverter = "main"
            {Line("dc_kw", DcKw ?? 620, "the modules' rated power")}
            {Line("tilt_deg", TiltDeg ?? 25, "0 is flat")}
            {Line("azimuth_deg", AzimuthDeg ?? EquatorwardDeg, "clockwise from north: 90 is east, 180 south, 270 west")}
            """;
        if (DcKw is null)
            tables = string.Join('\n', tables.Split('\n').Select(line => line.Length > 0 ? "#" + line : line));
        return "# The plant. Without it, only irradiance is forecast. Repeat either table as needed;\n"
            + "# arrays that name the same inverter share its limit. If the plant has changed, date its parts\n"
            + "# with from = 2025-04-01 or until = 2025-03-31, and keep the old ones listed.\n" + tables;
    }

    private const string OptionalTables = """
        # A single-axis tracker for the array above, in place of its tilt_deg and azimuth_deg.
        # For a lone one, give ground_coverage_ratio = 0. For one with two axes, give only axes = 2.
        #[array.tracker]
        #axis_azimuth_deg = 180
        #max_angle_deg = 60
        #backtracking = true
        #ground_coverage_ratio = 0.35

        # Hills or buildings: the height of the skyline in each direction.
        #[horizon]
        #azimuth_deg = [0, 90, 180, 270]
        #elevation_deg = [0, 8, 3, 0]

        # A pyranometer. On a serial bus its url is "modbus-rtu:///dev/ttyUSB0".
        # docs/sensors.md has inverters, meters, analog sensors and MQTT topics; `solaredge check` tries them.
        #[[sensor]]
        #id = "mast"
        #quantity = "ghi"
        #profile = "kipp-zonen-smp"
        #url = "modbus-tcp://127.0.0.1:5020"
        #unit = 1

        # Days not to learn from, such as a repair. Without input, all measurements are left out.
        #[[exclude]]
        #from = 2025-06-02
        #until = 2025-06-13
        #input = "power_kw"

        # The most that the site may export; 0 if it may not. Power that is held back is then not taken for cloud.
        #[grid]
        #export_limit_kw = 300

        # A battery to plan for. docs/battery.md has its other limits, the load and the tariff.
        #[battery]
        #capacity_kwh = 1000
        #power_kw = 500

        # How the service forecasts, and how far.
        #[forecast]
        #method = "auto"               # the blend, or one method of docs/methods.md
        #horizon = "72h"               # up to "7d"

        # Fetch weather from Open-Meteo, which is free for non-commercial use only. See docs/feeds.md.
        #[open_meteo]

        # Weather products come in from this broker, and a copy of each forecast goes out to it.
        # For TLS, begin with mqtts://. For a login, add username and password_file.
        #[uplink]
        #url = "mqtt://127.0.0.1:1883"

        # The series for evcc and EMHASS, in place of the mean. docs/integrations.md also has Home Assistant.
        #[controllers]
        #quantile = 0.3

        # Controllers read forecasts here. 127.0.0.1 serves this machine alone; to serve the
        # plant's network, give the gateway's address on it, and a user or a token: see docs/security.md.
        [broker]
        listen = "127.0.0.1:1884"

        [http]
        listen = "127.0.0.1:8080"

        # A read-only Modbus TCP server for PLCs; docs/modbus.md has its registers, and GPIO outputs.
        #[modbus]
        #listen = "127.0.0.1:1502"

        [storage]
        directory = "state"            # relative to this file
        # max_size_mb = 2000           # near it, old forecasts are thinned first, and measurements go last
        """;
}
