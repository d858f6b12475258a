using System.CommandLine;
using SolarEdge.Forecasting.Verification;
using SolarEdge.Views.Reports;
using SolarEdge.Views.Terminal;
using static SolarEdge.Commands.CommonOptions;

namespace SolarEdge.Commands;

/// <summary>`solaredge verify`: its options and its output.</summary>
internal sealed class VerifyCommand
{
    private readonly Option<string> _site = Site();
    private readonly Option<string> _measurements =
        File("--measurements", "CSV with start, end and the variable. [default: those in the site's store]");
    private readonly Option<string> _forecasts =
        File("--forecasts", "CSV with issued, start, end, mean and any quantiles. [default: those in the site's store]");
    private readonly Option<string> _products = File("--products", "Verify and rank the sources in a replay file instead.");
    private readonly Option<bool> _sources = new("--sources") { Description = "Verify and rank the stored sources instead." };
    private readonly Option<string> _variable = Choice(
        "--variable", "ghi or power_kw. [default: ghi, unless only power is measured]", [Variables.Ghi, Variables.PowerKw]);
    private readonly Option<string> _reference =
        File("--reference", "The yardstick of skill: climatology, persistence or a forecast file. [default: climatology]");
    private readonly Option<DateTimeOffset> _from = Time("--from", "Score steps that start at or after this time.");
    private readonly Option<DateTimeOffset> _to = Time("--to", "Score steps that start before this time.");
    private readonly Option<TimeSpan?> _minLead =
        Minutes("--min-lead", "Score steps that end over this long after their issue.", TimeSpan.Zero, TimeSpan.FromDays(366));
    private readonly Option<TimeSpan?> _maxLead = Minutes(
        "--max-lead", "Score steps that end within this time of their issue.", TimeSpan.FromMinutes(1), TimeSpan.FromDays(366));
    private readonly Option<TimeSpan?> _leadStep = Minutes(
        "--lead-step", "Group leads in equal parts. [default: parts that widen]", TimeSpan.FromMinutes(5), TimeSpan.FromDays(16));
    private readonly Option<TimeSpan?> _every = Minutes(
        "--every", "Take stored forecasts this far apart. [default: 1h]", TimeSpan.FromMinutes(1), TimeSpan.FromDays(7));
    private readonly Option<bool> _includeNight = new("--include-night") { Description = "Also score steps without sun." };
    private readonly Option<int?> _seed = Count("--seed", "The seed of the bootstrap intervals. [default: 1]", int.MaxValue);
    private readonly Option<string> _by = Choice(
        "--by", $"Group by {string.Join(", ", VerificationView.Groupings)}. [default: lead]", VerificationView.Groupings);
    private readonly Option<bool> _details =
        new("--details") { Description = "Add ramps, calibration, the parts of the CRPS, and every member." };
    private readonly Option<bool> _json = new("--json") { Description = "Write every score of every group as JSON instead." };
    private readonly Option<string> _report = ReportOption.Create();
    private readonly MeasurementOptions _reading = new();

    public static Command Create()
    {
        var options = new VerifyCommand();
        options._reference.HelpName = "NAME|FILE";
        var command = new Command("verify", "Score forecasts against what was measured.")
        {
            options._site, options._measurements, options._forecasts, options._products, options._sources, options._variable,
            options._reference, options._from, options._to, options._minLead, options._maxLead, options._leadStep, options._every,
            options._includeNight, options._seed, options._by, options._details, options._json, options._report,
        };
        options._reading.AddTo(command, options._measurements);
        command.SetAction((parsed, stop) => Task.Run(() => options.Run(parsed, stop), stop));
        return command.WithExamples(
            ("How the gateway's own forecasts have turned out", "solaredge verify --site site.toml"),
            ("A backtest against a provider's forecast, by month",
                "solaredge verify --site site.toml --measurements plant.csv --variable power_kw \\\n"
                + "    --forecasts backtest.csv --reference provider.csv --by month"),
            ("Which weather source is best a day ahead",
                "solaredge verify --site site.toml --measurements mast.csv --products weather.jsonl.gz --min-lead 24h"));
    }

    private void Run(ParseResult parsed, CancellationToken stop)
    {
        var streams = parsed.InvocationConfiguration;
        var job = Plan(parsed);
        var warnings = new ReportWarnings(streams.Error, job.MeasurementPath, job.ForecastPath, job.ProductPath, job.Reference);
        var report = job.Run(warnings.Add, out var days, stop);
        if (parsed.GetValue(_report) is { } reportPath)
        {
            string?[] inputs = [parsed.GetValue(_site), job.MeasurementPath, job.ForecastPath, job.ProductPath, job.Reference];
            ReportOption.Write(reportPath, inputs,
                () => job.Credit.AddTo(ForecastPage.Of(report, days, job.Settings.Site.TimeZone, Origin(job), warnings.Kept)));
        }
        if (parsed.GetValue(_json))
            streams.Output.WriteLine(VerificationJson.Write(report));
        else
            new VerificationView(Consoles.For(streams.Output), report, parsed.GetValue(_by), parsed.GetValue(_details)).Write();
    }

    private static string Origin(VerifyJob job)
    {
        string forecasts = Path.GetFileName(job.ForecastPath ?? job.ProductPath)
            ?? (job.StoredSources ? "The stored sources" : "The gateway's forecasts");
        var (options, zone) = (job.Options, job.Settings.Site.TimeZone);
        const string Minute = "d MMM yyyy HH:mm";
        return $"{forecasts} against {Path.GetFileName(job.MeasurementPath) ?? "the stored measurements"}"
            + (options.From > DateTimeOffset.MinValue ? $", from {LocalTime.Format(options.From, zone, Minute)}" : "")
            + (options.To < DateTimeOffset.MaxValue ? $", before {LocalTime.Format(options.To, zone, Minute)}" : "")
            + (options.MinLead > TimeSpan.Zero ? $", leads over {Duration.Format(options.MinLead)}" : "")
            + (options.MaxLead < TimeSpan.MaxValue ? $", leads up to {Duration.Format(options.MaxLead)}." : ".");
    }

    private VerifyJob Plan(ParseResult parsed)
    {
        var options = new VerificationOptions
        {
            From = parsed.GetValue(_from),
            To = parsed.GetEnd(_to),
            MinLead = parsed.GetValue(_minLead) ?? TimeSpan.Zero,
            MaxLead = parsed.GetValue(_maxLead) ?? TimeSpan.MaxValue,
            LeadStep = parsed.GetValue(_leadStep),
            IncludeNight = parsed.GetValue(_includeNight),
            KeepDays = parsed.GetValue(_report) is not null,
            Seed = (ulong)(parsed.GetValue(_seed) ?? 1),
        };
        if (options.To <= options.From)
            throw new InputException("--to is not after --from.", "Give a later --to.");
        if (options.MaxLead <= options.MinLead)
            throw new InputException("--max-lead is not over --min-lead.", "Give a longer --max-lead.");
        // --every stands for the stored forecasts, which the other three replace.
        if (((Option[])[_forecasts, _products, _sources, _every]).Where(IsGiven).ToList() is [var one, var another, ..])
            throw new InputException($"{one.Name} and {another.Name} do not go together.", "Leave one of them out.");

        return new VerifyJob(SiteFileReader.Read(parsed.GetRequiredValue(_site), openCredentials: false), options)
        {
            MeasurementPath = parsed.GetValue(_measurements),
            Conventions = _reading.ConventionsOf(parsed),
            ForecastPath = parsed.GetValue(_forecasts),
            ProductPath = parsed.GetValue(_products),
            StoredSources = parsed.GetValue(_sources),
            Variable = parsed.GetValue(_variable),
            Reference = parsed.GetValue(_reference) ?? ClimatologyReference.Title,
            Every = parsed.GetValue(_every) ?? TimeSpan.FromHours(1),
        };

        bool IsGiven(Option option) => parsed.GetResult(option) is { Implicit: false };
    }
}
