using System.CommandLine;
using SolarEdge.Forecasting;
using SolarEdge.Forecasting.Verification;
using SolarEdge.Replaying;
using SolarEdge.Views.Reports;
using SolarEdge.Views.Terminal;
using static SolarEdge.Commands.CommonOptions;

namespace SolarEdge.Commands;

/// <summary>`solaredge backtest`: its options, files and warnings.</summary>
internal sealed class BacktestCommand
{
    private readonly Option<string> _site = Site();
    private readonly Option<string> _measurements =
        File("--measurements", "CSV with start, end and a column for each variable, or a logger's file.").Require();
    private readonly Option<string> _products = File("--products", "Weather and satellite products, one JSON object a line.");
    private readonly Option<DateTimeOffset> _from =
        Time("--from", "The first issue time. All before it is learned from.").Require();
    private readonly Option<DateTimeOffset> _to = Time("--to", "Forecasts are issued before this time.").Require();
    private readonly Option<TimeSpan?> _every =
        Minutes("--every", "The time between issues. [default: 1h]", TimeSpan.FromMinutes(1), TimeSpan.FromDays(366));
    private readonly Option<TimeSpan?> _horizon =
        Minutes("--horizon", "How far each forecast reaches. [default: 48h]", TimeSpan.FromMinutes(5), TimeSpan.FromDays(16));
    private readonly Option<TimeSpan?> _step =
        Minutes("--step", "The length of a step, from 5m to 24h. [default: 15m]", TimeSpan.FromMinutes(5), TimeSpan.FromDays(1));
    private readonly Option<string> _variable =
        Choice("--variable", "What to forecast: ghi or power_kw. [default: ghi]", [Variables.Ghi, Variables.PowerKw]);
    private readonly Option<int?> _quantiles = Count("--quantiles", "N quantiles, at the levels i/(N+1). [default: 19]", 999);
    private readonly Option<string> _method = Choice(
        "--method", $"The blend or one expert: {string.Join(", ", Engine.Methods)}. [default: auto]", [.. Engine.Methods]);
    private readonly Option<string> _prior =
        File("--prior", "A file from fit-prior, to start from. [default: the shipped prior]");
    private readonly Option<string> _output = File("--out", "Where the CSV goes. [default: standard output]");
    private readonly Option<string> _energy =
        File("--energy", "Also write each local day's energy as CSV, and tell how often its range held.");
    private readonly Option<string> _report = ReportOption.Create();
    private readonly MeasurementOptions _reading = new();

    public static Command Create()
    {
        var options = new BacktestCommand();
        var command = new Command("backtest", "Replay history, and write the forecasts that the service would have issued.")
        {
            options._site, options._measurements, options._products, options._from, options._to, options._every,
            options._horizon, options._step, options._variable, options._quantiles, options._method,
            options._prior, options._output, options._energy, options._report,
        };
        options._reading.AddTo(command, options._measurements);
        command.SetAction((parsed, stop) => Task.Run(() => options.Run(parsed, stop), stop));
        return command.WithExamples(
            ("Irradiance to six hours ahead, from the pyranometer alone",
                "solaredge backtest --site site.toml --measurements mast.csv --from 2020-06-01 --to 2020-07-01 --horizon 6h"),
            ("A year of hourly power forecasts, issued each day at 10:00 UTC",
                "solaredge backtest --site site.toml --measurements plant.csv.gz --products weather.jsonl.gz \\\n"
                + "    --from 2020-01-01T10:00:00Z --to 2021-01-01 --every 24h --step 1h --variable power_kw --out year.csv"));
    }

    private void Run(ParseResult parsed, CancellationToken stop)
    {
        var error = parsed.InvocationConfiguration.Error;
        var (sitePath, measurementPath) = (parsed.GetRequiredValue(_site), parsed.GetRequiredValue(_measurements));
        var (productPath, outputPath) = (parsed.GetValue(_products), parsed.GetValue(_output));
        var backtest = Plan(parsed, SiteFileReader.Read(sitePath, openCredentials: false).Site);
        var warnings = new ReplayWarnings();
        var told = new ReportWarnings(error, measurementPath, productPath);
        var measured = _reading.Read(parsed, measurementPath, backtest.Site, Warn);
        var credit = new DataCredit();
        var replayed = productPath is null ? [] : credit.Noting(ProductFile.Read(productPath, warnings.Malformed));
        string target = backtest.Options.Targets[0];
        if (!measured.Columns.Contains(target)
            && !(target == Variables.PowerKw && measured.Columns.Contains(Variables.InverterKw)))
            Warn($"The measurements have no column {target}, so its forecasts cannot learn from their errors. Check --variable.");

        long abstentions = 0;
        // Rows that scroll past would tear the bar.
        bool showBar = error == Console.Error && (outputPath is not (null or "-") || Console.IsOutputRedirected);
        string?[] inputs = [sitePath, measurementPath, productPath, parsed.GetValue(_prior)];
        string? energyPath = parsed.GetValue(_energy);
        if (energyPath == "-" && outputPath is null or "-")
            throw new InputException("--energy and --out cannot both be standard output.", "Name a file for one of them.");
        DailyEnergy? energy = null;
        Observations? observed = null;
        Verifier? verifier = null;
        if (parsed.GetValue(_report) is not { } reportPath)
            Work();
        else
        {
            ReportOption.Write(reportPath, [.. inputs, outputPath, energyPath], () =>
            {
                verifier = new(Observed(), new ClimatologyReference(Observed()), new() { KeepDays = true });
                Work();
                string origin = Origin(backtest, measurementPath, productPath);
                return credit.AddTo(
                    ForecastPage.Of(verifier.Report(), verifier.PickDays(), backtest.Site.TimeZone, origin, told.Kept));
            });
        }

        Observations Observed() =>
            observed ??= new(backtest.Site, target, measured.Measurements.Select(row => (row, FailedChecks.None)));

        void Work()
        {
            if (energyPath is null)
                Forecast();
            else
            {
                string?[] others = [.. inputs, outputPath];
                OutputFile.Write(energyPath, parsed.InvocationConfiguration.Output, others, option: "--energy", write: days =>
                {
                    energy = new(Observed(), days);
                    Forecast();
                });
            }
            foreach (string line in energy?.Summary() ?? [])
                error.WriteLine(line);
            QualitySummary.WriteAlerts(error, backtest.Alerts.Alerts);
            foreach (string warning in warnings.Summary())
                Warn(warning);
            if (warnings.MeasurementCount == 0 && measured.Measurements.Any())
                Warn("No measurement was known by the last issue time. Check --from and --to against the file.");
            if (productPath is not null && warnings.ProductCount == 0)
                Warn("No product was available by the last issue time. Check --from and --to against the file.");
            if (abstentions > 0)
                Warn($"Daytime steps at which {backtest.Options.Method} abstained and climatology stood in: {abstentions}.");
        }

        void Forecast() => OutputFile.Write(outputPath, parsed.InvocationConfiguration.Output, inputs, rows =>
            ProgressBar.Show("Backtest", showBar, report =>
                abstentions = backtest.Run(measured.Measurements, replayed, warnings, rows, fraction =>
                {
                    stop.ThrowIfCancellationRequested();
                    report(fraction);
                }, energy, verifier)));

        void Warn(string text) => told.Add(text);
    }

    private static string Origin(Backtest backtest, string measurementPath, string? productPath) =>
        $"Backtest of the method {backtest.Options.Method} on {Path.GetFileName(measurementPath)}"
        + $"{(productPath is null ? "" : $" and {Path.GetFileName(productPath)}")}, "
        + $"{LocalTime.Dates(backtest.Options.Origin, backtest.To, backtest.Site.TimeZone)}: issued every "
        + $"{Duration.Format(backtest.Every)}, to {Duration.Format(backtest.Options.Horizon)} ahead in steps of "
        + $"{Duration.Format(backtest.Options.Step)}.";

    private Backtest Plan(ParseResult parsed, Site place)
    {
        var (first, end) = (parsed.GetValue(_from), parsed.GetValue(_to));
        if (end <= first)
        {
            throw new InputException(
                $"--to ({Timestamp.Format(end)}) is not after --from ({Timestamp.Format(first)}).", "Give a later --to.");
        }
        string target = parsed.GetValue(_variable) ?? Variables.Ghi;
        if (target == Variables.PowerKw && place.Plant is null)
        {
            throw new InputException(
                "--variable power_kw needs a plant.", "Add an [[inverter]] and an [[array]] to the site file.");
        }
        var length = parsed.GetValue(_step) ?? TimeSpan.FromMinutes(15);
        var reach = parsed.GetValue(_horizon) ?? TimeSpan.FromHours(48);
        var options = new EngineOptions
        {
            Step = length,
            Horizon = TimeSpan.FromTicks(length.Ticks * (long)Math.Ceiling(reach / length)),
            Origin = first,
            QuantileCount = parsed.GetValue(_quantiles) ?? 19,
            Method = parsed.GetValue(_method) ?? EngineOptions.AutoMethod,
            Targets = [target],
            Prior = parsed.GetValue(_prior) is { } priorPath ? PriorFile.Read(priorPath) : null,
        };
        return new Backtest(place, options, end, parsed.GetValue(_every) ?? TimeSpan.FromHours(1));
    }
}
