using System.CommandLine;
using SolarEdge.Forecasting.Quality;
using SolarEdge.Replaying;
using SolarEdge.Views.Reports;
using SolarEdge.Views.Terminal;
using static SolarEdge.Commands.CommonOptions;

namespace SolarEdge.Commands;

/// <summary>`solaredge qc`: runs the service's checks over a file.</summary>
internal sealed class QcCommand
{
    private readonly Option<string> _site = Site();
    private readonly Option<string> _measurements =
        File("--measurements", "CSV with start, end and a column for each variable, or a logger's file.").Require();
    private readonly Option<string> _products = File("--products", "Weather and satellite products, to check and compare with.");
    private readonly Option<string> _out = File("--out", "Write the flagged values here. [default: standard output]");
    private readonly Option<string> _report = ReportOption.Create();
    private readonly MeasurementOptions _reading = new();

    public static Command Create()
    {
        var options = new QcCommand();
        var command =
            new Command("qc", "Flag faulty measurements, and look for faults of the sensors, the plant and the products.")
        {
            options._site, options._measurements, options._products, options._out, options._report,
        };
        options._reading.AddTo(command, options._measurements);
        command.SetAction((parsed, stop) => Task.Run(() => options.Run(parsed, stop), stop));
        return command.WithExamples(
            ("Flag a logger's file", "solaredge qc --site site.toml --measurements mast.csv --out flags.csv"),
            ("The summary and the alerts alone", "solaredge qc --site site.toml --measurements mast.csv --out /dev/null"));
    }

    private void Run(ParseResult parsed, CancellationToken stop)
    {
        var streams = parsed.InvocationConfiguration;
        (string sitePath, string path) = (parsed.GetRequiredValue(_site), parsed.GetRequiredValue(_measurements));
        string? productPath = parsed.GetValue(_products);
        var told = new ReportWarnings(streams.Error, path, productPath);
        var site = SiteFileReader.Read(sitePath, openCredentials: false).Site;
        var measurements = _reading.Read(parsed, path, site, told.Add).Measurements;
        if (!measurements.Any())
            throw new InputException($"{UserText.Printable(path)} has no values.", "Give a file with rows below its header.");
        if (site.Plant is null && measurements.Any(measurement => measurement.Variable == Variables.PowerKw))
            told.Add("The site file describes no plant, so power_kw has no limits. Add an [[inverter]] and an [[array]].");

        var warnings = new ReplayWarnings();
        var credit = new DataCredit();
        var products = productPath is null ? [] : credit.Noting(ProductFile.Read(productPath, warnings.Malformed));
        var review = QualityReview.WithProducts(site, measurements.TakeWhile(_ => !stop.IsCancellationRequested), products);
        stop.ThrowIfCancellationRequested();
        foreach (string warning in warnings.Summary())
            told.Add(warning);
        if (parsed.GetValue(_report) is { } reportPath)
        {
            ReportOption.Write(reportPath, [sitePath, path, productPath, parsed.GetValue(_out)],
                () => credit.AddTo(QualityPage.Of(site, Path.GetFileName(path), measurements, review, told.Kept)));
        }
        var rows = measurements.Zip(review.Flags);
        OutputFile.Write(
            parsed.GetValue(_out), streams.Output, [sitePath, path, productPath], writer => QualityCsv.Write(writer, rows));
        QualitySummary.Write(streams.Error, rows, review.Alerts);
    }
}
