using System.CommandLine;
using System.Text;
using static SolarEdge.Commands.CommonOptions;

namespace SolarEdge.Commands;

/// <summary>`solaredge init`: writes a commented site file.</summary>
internal sealed class InitCommand
{
    private readonly Option<string> _id = Checked<string>(
        "--id", "NAME", "The site's name in MQTT topics. [default: my-site]",
        text => (text, Identifier.IsValid(text) ? null : $"Use {Identifier.Rule}."));
    private readonly Option<double?> _latitude = Number("--latitude", "Degrees; north is positive.", SiteFileReader.Latitude);
    private readonly Option<double?> _longitude = Number("--longitude", "Degrees; east is positive.", SiteFileReader.Longitude);
    private readonly Option<double?> _altitude = Number("--altitude-m", "Above sea level. [default: 0]", SiteFileReader.Altitude);
    private readonly Option<string> _timeZone = Checked<string>(
        "--time-zone", "ZONE", "An IANA name, such as Europe/Paris. [default: UTC]",
        text => TimeZones.TryFind(text, out var zone, out string remedy) ? (zone.Id, null) : (text, remedy));
    private readonly Option<double?> _dcKw = Number("--dc-kw", "The modules' rated power. Adds a plant.", PlantTables.Power);
    private readonly Option<double?> _acKw = Number("--ac-kw", "The inverter's limit. [default: as --dc-kw]", PlantTables.Power);
    private readonly Option<double?> _tilt = Number("--tilt-deg", "From horizontal. [default: 25]", PlantTables.Tilt);
    private readonly Option<double?> _azimuth =
        Number("--azimuth-deg", "Clockwise from north; 180 is south. [default: facing the equator]", PlantTables.Azimuth);
    private readonly Option<string> _output = File("--out", "The file to write, or - for standard output. [default: site.toml]");

    public static Command Create()
    {
        var options = new InitCommand();
        options._output.Aliases.Add("--site");
        var command = new Command("init", "Write a commented site file. An existing file is never replaced.")
        {
            options._id, options._latitude, options._longitude, options._altitude, options._timeZone, options._dcKw,
            options._acKw, options._tilt, options._azimuth, options._output,
        };
        command.SetAction(options.Run);
        return command.WithExamples(
            ("An example to edit", "solaredge init"),
            ("A 620 kW plant on a 500 kW inverter",
                "solaredge init --id north-field --latitude 48.713 --longitude 2.208 --time-zone Europe/Paris \\\n"
                + "    --dc-kw 620 --ac-kw 500 --tilt-deg 25 --azimuth-deg 180 --out north-field.toml"));
    }

    private void Run(ParseResult parsed)
    {
        var (latitudeDeg, longitudeDeg) = (parsed.GetValue(_latitude), parsed.GetValue(_longitude));
        if (latitudeDeg is null != longitudeDeg is null)
            throw new InputException("Only half of the site's position is given.", "Give both --latitude and --longitude.");
        var template = new SiteTemplate(
            parsed.GetValue(_id) ?? "my-site", latitudeDeg ?? 48.713, longitudeDeg ?? 2.208, parsed.GetValue(_altitude) ?? 0,
            parsed.GetValue(_timeZone) ?? "UTC", parsed.GetValue(_dcKw), parsed.GetValue(_acKw), parsed.GetValue(_tilt),
            parsed.GetValue(_azimuth));
        if (template.DcKw is null && (template.AcKw ?? template.TiltDeg ?? template.AzimuthDeg) is not null)
            throw new InputException("The plant has no size.", "Give --dc-kw too.");

        string path = parsed.GetValue(_output) ?? "site.toml", text = template.ToToml();
        SiteFileReader.Parse(text, path);
        var streams = parsed.InvocationConfiguration;
        if (path == "-")
        {
            streams.Output.Write(text);
        }
        else
        {
            WriteNew(path, text);
            streams.Error.WriteLine(
                $"Wrote {UserText.Printable(path)}. Look it over, then start `solaredge run --site` with it.");
        }
        if (latitudeDeg is null)
            streams.Error.WriteLine("warning: The latitude and longitude are an example. Set the site's own.");
    }

    private static void WriteNew(string path, string text)
    {
        try
        {
            using var file = new FileStream(path, FileMode.CreateNew);
            file.Write(Encoding.UTF8.GetBytes(text));
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
        {
            string name = $"\"{UserText.Printable(path)}\"";
            throw Path.Exists(path)
                ? new InputException($"{name} exists already.", "Edit it, or name another file with --out.")
                : new InputException($"{name} cannot be written.", "Check that its folder exists and that you may write there.");
        }
    }
}
