using System.CommandLine;
using SolarEdge.Forecasting.Satellite.Diagnostics;
using SolarEdge.Forecasting.Verification;
using SolarEdge.Replaying;
using SolarEdge.Views.Terminal;
using static SolarEdge.Commands.CommonOptions;

namespace SolarEdge.Commands;

/// <summary>`solaredge satellite`: replays the maps, and shows what they say about the site.</summary>
internal sealed class SatelliteCommand
{
    private readonly Option<string> _site = Site();
    private readonly Option<string> _products =
        File("--products", "A replay file with maps. [default: those in the site's store]");
    private readonly Option<string> _measurements =
        File("--measurements", "CSV with start, end and ghi, to compare with. [default: those in the site's store, if any]");
    private readonly Option<DateTimeOffset> _from = Time("--from", "Report maps from this time on.");
    private readonly Option<DateTimeOffset> _to = Time("--to", "Stop before this time. It sets the mask's season.");
    private readonly Option<TimeSpan?> _step = Minutes(
        "--step", "The step of the GHI series and of its error. [default: 1h]", TimeSpan.FromMinutes(5), TimeSpan.FromDays(1));
    private readonly Option<string> _out = File("--out", "Write the estimated GHI series here as CSV; - prints it alone.");
    private readonly Option<bool> _json = new("--json") { Description = "Write the report, with every day, as JSON instead." };
    private readonly MeasurementOptions _reading = new();

    public static Command Create()
    {
        var options = new SatelliteCommand();
        var command = new Command("satellite", "Show what satellite maps say about the site.")
        {
            options._site, options._products, options._measurements, options._from, options._to, options._step, options._out,
            options._json,
        };
        options._reading.AddTo(command, options._measurements);
        command.SetAction((parsed, stop) => Task.Run(() => options.Run(parsed, stop), stop));
        return command.WithExamples(
            ("The maps that the gateway has received", "solaredge satellite --site site.toml"),
            ("A provider's maps against the pyranometer, with the series as CSV",
                "solaredge satellite --site site.toml --products maps.jsonl.gz --measurements mast.csv --out ghi.csv"),
            ("The summer's mask and cloud regimes, for a program",
                "solaredge satellite --site site.toml --to 2020-07-15 --json"));
    }

    private void Run(ParseResult parsed, CancellationToken stop)
    {
        var streams = parsed.InvocationConfiguration;
        string? outPath = parsed.GetValue(_out);
        if (outPath == "-" && parsed.GetValue(_json))
            throw new InputException("--out - and --json both write to standard output.", "Give --out a file.");

        var (survey, measured) = Survey(parsed, text => streams.Error.WriteLine($"warning: {text}"), stop);
        var step = parsed.GetValue(_step) ?? TimeSpan.FromHours(1);
        var report = survey.Report(step, measured) ?? throw new InputException(
            "There is no usable satellite map of the site by daylight.",
            "Give products of the kind \"satellite\" whose grid contains the site, and check --from and --to.");
        if (outPath is not null)
        {
            string?[] inputs = [parsed.GetValue(_site), parsed.GetValue(_products), parsed.GetValue(_measurements)];
            OutputFile.Write(
                outPath, streams.Output, inputs, writer => SatelliteOutput.WriteCsv(writer, survey.Series(step, measured)));
        }
        if (parsed.GetValue(_json))
            streams.Output.WriteLine(SatelliteOutput.Json(report));
        else if (outPath != "-")
            new SatelliteView(Consoles.For(streams.Output), report).Write();
    }

    private (SatelliteSurvey Survey, Observations Measured) Survey(
        ParseResult parsed, Action<string> warn, CancellationToken stop)
    {
        var from = parsed.GetValue(_from);
        var to = parsed.GetEnd(_to);
        if (to <= from)
            throw new InputException("--to is not after --from.", "Give a later --to.");
        var settings = SiteFileReader.Read(parsed.GetRequiredValue(_site), openCredentials: false);
        (string? productPath, string? measurementPath) = (parsed.GetValue(_products), parsed.GetValue(_measurements));
        var history = productPath is null || measurementPath is null ? StoredHistory.Of(settings) : null;

        var warnings = new ReplayWarnings();
        var products = productPath is not null ? ProductFile.Read(productPath, warnings.Malformed)
            : history is not null ? warnings.Readable(history.ProductsReaching(DateTimeOffset.UnixEpoch, to))
            : throw StoredHistory.Missing(settings, "--products", "maps");
        var measurements = measurementPath is not null
            ? _reading.Read(parsed, measurementPath, settings.Site, warn).Measurements
                .Where(measurement => measurement.Variable == Variables.Ghi)
            : history?.Measurements(Variables.Ghi, DateTimeOffset.UnixEpoch, to)
                .Where(fact => fact.Failed == FailedChecks.None).Select(fact => fact.Measurement) ?? [];
        if (measurementPath is not null && !measurements.Any())
            warn($"{UserText.Printable(measurementPath)} has no measurement of ghi, so the maps are compared with nothing.");

        var survey = new SatelliteSurvey(settings.Site, from);
        var maps = warnings.WithoutStrays(survey.Engine, products.OfType<SatelliteProduct>());
        using var replay = new Replay(survey.Engine, measurements, maps)
        {
            Observed = warnings.Observed,
            Offered = warnings.Offered,
        };
        while (replay.Next < to)
        {
            stop.ThrowIfCancellationRequested();
            replay.AdvanceTo(replay.Next);
        }
        foreach (string warning in warnings.Summary())
            warn(warning);
        return (survey, new(settings.Site, Variables.Ghi, measurements.Select(measurement => (measurement, FailedChecks.None))));
    }
}
