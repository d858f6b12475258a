using System.CommandLine;
using SolarEdge.Replaying;
using SolarEdge.Storage;
using SolarEdge.Views.Terminal;
using static SolarEdge.Commands.CommonOptions;

namespace SolarEdge.Commands;

/// <summary>`solaredge import`: its options, its files and the store.</summary>
internal sealed class ImportCommand(TimeProvider clock)
{
    private readonly Option<string> _site = Site();
    private readonly Option<string[]> _measurements = Files("--measurements", "Loggers' files, or what `export` wrote.");
    private readonly Option<string[]> _products = Files("--products", "Weather and satellite products, one JSON object a line.");
    private readonly Option<bool> _dryRun = new("--dry-run") { Description = "Show what was understood, and store nothing." };
    private readonly Option<string> _sensor = Checked<string>(
        "--sensor", "ID", $"The sensor to credit, unless the file names it. [default: {MeasurementCsv.Sensor}]",
        text => (text, Identifier.IsValid(text) ? null : $"Give {Identifier.Rule}."));
    private readonly Option<bool> _replace =
        new("--replace") { Description = "First remove that sensor's stored values over the time that each file covers." };
    private readonly Option<bool> _skipBad =
        new("--skip-bad-products") { Description = "Leave out malformed and unphysical products, and import the rest." };
    private readonly MeasurementOptions _reading = new();

    public static Command Create(TimeProvider clock)
    {
        var options = new ImportCommand(clock);
        var command = new Command("import", "Fill the store from files, so that the gateway starts out trained.")
        {
            options._site, options._measurements, options._products, options._dryRun, options._sensor, options._replace,
            options._skipBad,
        };
        options._reading.AddTo(command, options._measurements);
        command.SetAction((parsed, stop) => Task.Run(() => options.Run(parsed, stop), stop));
        return command.WithExamples(
            ("See how a logger's files would be read",
                "solaredge import --site site.toml --measurements met/*.dat --column ghi=Global_Avg --zone -07:00 --dry-run"),
            ("A meter's readings in local time",
                "solaredge import --site site.toml --measurements meter.csv --zone Europe/Paris \\\n"
                + "    --column power_kw=Total --unit power_kw=kWh --counter power_kw"),
            ("Another gateway's export", "solaredge import --site site.toml --measurements m.csv.gz --products p.jsonl.gz"));
    }

    private static Option<string[]> Files(string name, string description)
    {
        var option = new Option<string[]>(name)
        {
            HelpName = "FILE...",
            Description = description,
            Arity = ArgumentArity.OneOrMore,
            AllowMultipleArgumentsPerToken = true,
        };
        // The list would swallow a misspelt option that follows it.
        option.Validators.Add(result =>
        {
            if (result.Tokens.FirstOrDefault(token => token.Value.StartsWith("--", StringComparison.Ordinal)) is { } stray)
                result.AddError($"{UserText.Quote(stray.Value)} is not an option.");
        });
        return option;
    }

    private static Store OpenStore(string directory)
    {
        try
        {
            return Store.Open(directory);
        }
        catch (StoreException held) when (held.IsInUse)
        {
            throw new StoreException(
                $"The service, or another import, is running on {directory}, so nothing was imported. Stop it (`systemctl stop "
                + "solaredge`), import, and start it again: it learns the history as it starts. --dry-run works while it runs.",
                held);
        }
    }

    private void Run(ParseResult parsed, CancellationToken stop)
    {
        var streams = parsed.InvocationConfiguration;
        string[] measurementPaths = parsed.GetValue(_measurements) ?? [], productPaths = parsed.GetValue(_products) ?? [];
        if (measurementPaths.Length + productPaths.Length == 0)
            throw new InputException("There is nothing to import.", "Give --measurements, --products or both.");
        var settings = SiteFileReader.Read(parsed.GetRequiredValue(_site), openCredentials: false);
        var conventions = _reading.ConventionsOf(parsed) with { Sensor = parsed.GetValue(_sensor) ?? MeasurementCsv.Sensor };
        MeasurementCsv[] files = [.. measurementPaths.Select(path =>
        {
            stop.ThrowIfCancellationRequested();
            return MeasurementOptions.Read(path, conventions, settings.Site, Warn);
        })];
        var import = new Import(settings.Site, files, productPaths, clock.GetUtcNow())
        {
            Replaces = parsed.GetValue(_replace),
            SkipsBadProducts = parsed.GetValue(_skipBad),
        };

        if (parsed.GetValue(_dryRun))
        {
            var tally = import.Run(importer: null, Warn, stop);
            foreach (var (path, file) in measurementPaths.Zip(files))
                ImportView.WriteUnderstood(streams.Output, path, file);
            ImportView.WriteTally(streams.Output, tally);
            streams.Output.WriteLine("This was a dry run: nothing was stored, or compared with what is stored.");
        }
        else
        {
            using var store = OpenStore(settings.Storage.Directory);
            var tally = store.Import(importer => import.Run(importer, Warn, stop));
            ImportView.WriteTally(streams.Output, tally);
            ImportView.WriteOutcome(streams.Output, tally);
        }

        void Warn(string text) => streams.Error.WriteLine($"warning: {text}");
    }
}
