using System.CommandLine;
using System.Text;
using SolarEdge.Formats.Measurements;
using SolarEdge.Replaying;
using SolarEdge.Storage;
using static SolarEdge.Commands.CommonOptions;

namespace SolarEdge.Commands;

/// <summary>`solaredge export`: writes what is stored in the forms that the other commands read.</summary>
internal sealed class ExportCommand
{
    private const string Measurements = "measurements", Products = "products", Forecasts = "forecasts";

    private readonly Option<string> _site = Site();
    private readonly Option<string> _what = Choice(
        "--what", "measurements, products or forecasts. [default: measurements]", [Measurements, Products, Forecasts]);
    private readonly Option<string> _variable =
        Checked<string>("--variable", "NAME", "Only this variable. [default: all measurements; forecasts of ghi]", text =>
            (text, MeasuredVariables.All.Contains(text) ? null : UserText.Suggest(text, MeasuredVariables.All)));
    private readonly Option<DateTimeOffset> _from = Time("--from", "What ended, arrived or was issued from this time on.");
    private readonly Option<DateTimeOffset> _to = Time("--to", "And before this time.");
    private readonly Option<TimeSpan?> _every =
        Minutes("--every", "Take forecasts this far apart. [default: all]", TimeSpan.FromMinutes(1), TimeSpan.FromDays(7));
    private readonly Option<string> _out = File("--out", "Where it goes; gzipped if it ends in .gz. [default: standard output]");

    public static Command Create()
    {
        var options = new ExportCommand();
        var command = new Command("export", "Write the stored measurements, products or forecasts to a file.")
        {
            options._site, options._what, options._variable, options._from, options._to, options._every, options._out,
        };
        command.SetAction((parsed, stop) => Task.Run(() => options.Run(parsed, stop), stop));
        return command.WithExamples(
            ("Every measurement, with its sensor and flags", "solaredge export --site site.toml --out measurements.csv.gz"),
            ("The products, for a backtest", "solaredge export --site site.toml --what products --out products.jsonl.gz"),
            ("One power forecast an hour, since June",
                "solaredge export --site site.toml --what forecasts --variable power_kw --every 1h --from 2020-06-01"));
    }

    private static IEnumerable<T> Until<T>(IEnumerable<T> items, CancellationToken stop) => items.Select(item =>
    {
        stop.ThrowIfCancellationRequested();
        return item;
    });

    private static int WriteProducts(TextWriter output, IEnumerable<Fact> facts, Action<string> warn)
    {
        var warnings = new ReplayWarnings();
        int count = 0;
        foreach (var product in warnings.Readable(facts))
        {
            output.Write(Encoding.UTF8.GetString(ProductJson.Write(product)) + "\n");
            count++;
        }
        foreach (string warning in warnings.Summary())
            warn(warning);
        return count;
    }

    private static int WriteForecasts(TextWriter output, IEnumerable<Forecast> forecasts, bool ofPower, Site site)
    {
        var rows = new ForecastCsvWriter(output, ofPower ? site.Plant?.AcLimitKw ?? 1 : Backtest.FullSunWm2);
        int count = 0;
        foreach (var forecast in forecasts)
        {
            if ((ofPower ? forecast.PowerKw : forecast.Ghi) is not { } series)
                continue;
            rows.Write(forecast, series);
            count++;
        }
        return count;
    }

    private void Run(ParseResult parsed, CancellationToken stop)
    {
        var streams = parsed.InvocationConfiguration;
        string what = parsed.GetValue(_what) ?? Measurements;
        string? variable = parsed.GetValue(_variable);
        var from = parsed.GetValue(_from);
        var to = parsed.GetEnd(_to);
        if (to <= from)
            throw new InputException("--to is not after --from.", "Give a later --to.");
        if (parsed.GetValue(_every) is not null && what != Forecasts)
            throw new InputException("--every thins forecasts only.", "Leave it out, or give --what forecasts.");
        bool isForecast = variable is Variables.Ghi or Variables.PowerKw;
        if (variable is not null && (what == Products || (what == Forecasts && !isForecast)))
            throw new InputException($"{what} cannot be exported by --variable {variable}.", "Leave it out.");

        var settings = SiteFileReader.Read(parsed.GetRequiredValue(_site), openCredentials: false);
        using var store = Store.OpenReadOnly(settings.Storage.Directory);
        string storePath = Path.Combine(settings.Storage.Directory, Store.FileName);
        // Issue times are written to the second, and no two may be the same.
        var every = parsed.GetValue(_every) ?? TimeSpan.FromSeconds(1);
        int count = 0;
        OutputFile.Write(parsed.GetValue(_out), streams.Output, [parsed.GetValue(_site), storePath, storePath + "-wal"], output =>
            count = what switch
            {
                Products => WriteProducts(output, Until(store.History.Products(from, to), stop), Warn),
                Forecasts => WriteForecasts(
                    output, Until(store.History.Forecasts(from, to, every), stop), variable == Variables.PowerKw, settings.Site),
                _ => MeasurementCsvWriter.Write(
                    output,
                    Until(store.History.Measurements(variable, from, to), stop).Select(fact => (fact.Measurement, fact.Failed))),
            });
        if (count == 0)
            Warn($"The store has no such {what}. Check --from, --to and --variable.");

        void Warn(string text) => streams.Error.WriteLine($"warning: {text}");
    }
}
