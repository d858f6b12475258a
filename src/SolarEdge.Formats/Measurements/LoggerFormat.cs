using System.Globalization;

namespace SolarEdge.Formats.Measurements;

/// <summary>The conventions that a format lays down. It is recognised by what the file says of itself.</summary>
internal sealed record LoggerFormat(string Name)
{
    private const int SurfradFields = 48;

    /// <summary>Where each variable stands in a SURFRAD row. Its flag follows it, and is 0 for a good value.</summary>
    private static readonly (string Variable, int Field)[] SurfradColumns =
    [
        (Variables.Ghi, 8), (Variables.Dni, 12), (Variables.Dhi, 14), (Variables.TempAir, 38), (Variables.RelativeHumidity, 40),
        (Variables.WindSpeed, 42), (Variables.Pressure, 46),
    ];

    public static LoggerFormat Plain { get; } = new("CSV");

    public TimeZoneInfo? Zone { get; private init; }

    public Stamp? Stamp { get; private init; }

    public string[] MissingCodes { get; private init; } = [];

    /// <summary>The variables behind the format's own titles, by <see cref="Title.Key"/>.</summary>
    public Dictionary<string, string> Aliases { get; private init; } = [];

    /// <summary>The unit of irradiance, where the format states it outside the table.</summary>
    public string? IrradianceUnit { get; private init; }

    /// <summary>Turns a format that is no CSV into one, given each line and its index.</summary>
    public Func<string, int, string>? Rewrite { get; private init; }

    public static LoggerFormat Of(IReadOnlyList<string> lines, string name)
    {
        string first = lines[0].Replace("\"", "", StringComparison.Ordinal);
        if (Begins(first, "TOA5"))
            return new("Campbell TOA5") { Stamp = Measurements.Stamp.End, MissingCodes = ["-7999", "-6999", "INF", "-INF"] };
        if (Begins(first, "DATE (MM/DD/YYYY)"))
            return new("MIDC") { MissingCodes = ["-7999", "-99999"] };
        if (Begins(first, "Source,Location ID") && lines.Count > 1)
            return Nsrdb(CsvRows.Split(lines[0], ','), CsvRows.Split(lines[1], ','));
        if (lines.Any(line => Begins(line, "# Title: CAMS")))
            return Cams(lines, name);
        if (lines.Count > 2 && Fields(lines[1]) is [_, _, _, "m", "version", _] && Fields(lines[2]).Length == SurfradFields)
            return new("SURFRAD") { Zone = TimeZoneInfo.Utc, Stamp = Measurements.Stamp.End, Rewrite = SurfradAsCsv };
        return Plain;
    }

    private static bool Begins(string line, string mark) => line.StartsWith(mark, StringComparison.OrdinalIgnoreCase);

    private static string[] Fields(string line) => line.Split(' ', StringSplitOptions.RemoveEmptyEntries);

    /// <summary>Its values are for an instant, so each is taken for the interval around it.</summary>
    private static LoggerFormat Nsrdb(string[] keys, string[] values) => new("NSRDB")
    {
        Zone = double.TryParse(
            values.ElementAtOrDefault(Array.IndexOf(keys, "Time Zone")), CultureInfo.InvariantCulture, out double hours)
            && Math.Abs(hours) <= 14 ? FixedZone.At(TimeSpan.FromMinutes(Math.Round(hours * 60))) : null,
        Stamp = Measurements.Stamp.Centre,
        Aliases = new() { ["temperature"] = Variables.TempAir, ["dew_point"] = Variables.TempDew },
    };

    private static LoggerFormat Cams(IReadOnlyList<string> lines, string name) =>
        lines.Any(line => Begins(line, "# Time reference: Universal time"))
            ? new("CAMS Radiation Service")
            {
                Zone = TimeZoneInfo.Utc,
                IrradianceUnit = "Wh/m2",
                Aliases = new() { ["bni"] = Variables.Dni },
            }
            : throw new InputException(
                $"{name}: This CAMS file is not in universal time.", "Request it again in universal time.");

    private static string SurfradAsCsv(string line, int index) => Fields(line) switch
    {
        _ when index == 0 => "time," + string.Join(',', SurfradColumns.Select(column => column.Variable)),
        { Length: SurfradFields } row => $"{row[0]}-{row[2]}-{row[3]} {row[4]}:{row[5].PadLeft(2, '0')},"
            + string.Join(',', SurfradColumns.Select(column => row[column.Field + 1] == "0" ? row[column.Field] : "")),
        // The station's name and position, also where days were joined.
        [_, _, _, "m", "version", _] => "",
        var words => words.Any(word => word.Any(char.IsAsciiDigit)) ? line : "",
    };
}
