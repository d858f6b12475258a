using System.CommandLine;
using SolarEdge.Forecasting;
using SolarEdge.Forecasting.Plants;
using SolarEdge.Replaying;
using SolarEdge.Storage;
using SolarEdge.Views.Terminal;
using static SolarEdge.Commands.CommonOptions;

namespace SolarEdge.Commands;

/// <summary>`solaredge plant`: replays measured power, and shows what it says about the plant.</summary>
internal sealed class PlantCommand
{
    /// <summary>The report does not depend on the experts, so the cheapest one will do.</summary>
    private static readonly EngineOptions Survey = new()
    {
        Step = TimeSpan.FromHours(1),
        Horizon = TimeSpan.FromHours(1),
        Method = "persistence",
        Targets = [Variables.PowerKw],
    };

    private readonly Option<string> _site = Site();
    private readonly Option<string> _measurements =
        File("--measurements", "CSV with start, end, power_kw and, if measured, ghi and temp_air. [default: the site's store]");
    private readonly Option<string> _products =
        File("--products", "A replay file with weather products. [default: the site's store, unless --measurements is given]");
    private readonly Option<DateTimeOffset> _to = Time("--to", "Report the plant as it was known at this time.");
    private readonly Option<bool> _json = new("--json") { Description = "Write the report as JSON instead." };
    private readonly MeasurementOptions _reading = new();

    public static Command Create()
    {
        var options = new PlantCommand();
        var command = new Command("plant", "Show the plant's real capacity, orientation, shade and clipping.")
        {
            options._site, options._measurements, options._products, options._to, options._json,
        };
        options._reading.AddTo(command, options._measurements);
        command.SetAction((parsed, stop) => Task.Run(() => options.Run(parsed, stop), stop));
        return command.WithExamples(
            ("What the gateway has learned", "solaredge plant --site site.toml"),
            ("Check a site file against a logger's year", "solaredge plant --site site.toml --measurements plant.csv"),
            ("The plant before a repair, for a program", "solaredge plant --site site.toml --to 2024-05-01 --json"));
    }

    private static History HistoryOf(SiteFile settings) =>
        StoredHistory.Of(settings) ?? throw StoredHistory.Missing(settings, "--measurements", "some");

    private void Run(ParseResult parsed, CancellationToken stop)
    {
        var streams = parsed.InvocationConfiguration;
        var settings = SiteFileReader.Read(parsed.GetRequiredValue(_site), openCredentials: false);
        if (settings.Site.Plant is null)
            throw new InputException("The site file describes no plant.", "Add an [[inverter]] and an [[array]] to it.");

        var report = Learn(parsed, settings, text => streams.Error.WriteLine($"warning: {text}"), stop);
        if (report.From is null)
        {
            throw new InputException(
                $"{UserText.Printable(parsed.GetValue(_measurements) ?? "The store")} has no usable measurement of power_kw.",
                "Check --to, or give a file that has some with --measurements.");
        }
        if (parsed.GetValue(_json))
            streams.Output.WriteLine(PlantJson.Write(report));
        else
            new PlantView(Consoles.For(streams.Output), report).Write();
    }

    private PlantReport Learn(ParseResult parsed, SiteFile settings, Action<string> warn, CancellationToken stop)
    {
        var to = parsed.GetEnd(_to);
        (string? measurementPath, string? productPath) = (parsed.GetValue(_measurements), parsed.GetValue(_products));
        var warnings = new ReplayWarnings();
        var stored = measurementPath is null ? HistoryOf(settings).Replay() : [];
        var measurements = measurementPath is not null
            ? _reading.Read(parsed, measurementPath, settings.Site, warn).Measurements
            : stored.OfType<MeasurementFact>().Select(fact => fact.Measurement);
        var products = productPath is not null ? ProductFile.Read(productPath, warnings.Malformed) : warnings.Readable(stored);

        var engine = new Engine(settings.Site, Survey);
        using var replay = new Replay(engine, measurements, products.OfType<WeatherProduct>())
        {
            Observed = warnings.Observed,
            Offered = warnings.Offered,
        };
        while (replay.Next <= to && replay.Next != DateTimeOffset.MaxValue)
        {
            stop.ThrowIfCancellationRequested();
            replay.AdvanceTo(replay.Next);
        }
        foreach (string warning in warnings.Summary())
            warn(warning);
        return engine.ReportPlant()!;
    }
}
