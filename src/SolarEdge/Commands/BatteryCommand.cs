using System.CommandLine;
using System.Globalization;
using SolarEdge.Forecasting;
using SolarEdge.Forecasting.Dispatch.Replays;
using SolarEdge.Replaying;
using SolarEdge.Views.Terminal;
using static SolarEdge.Commands.CommonOptions;

namespace SolarEdge.Commands;

/// <summary>`solaredge battery`: its options, files and warnings.</summary>
internal sealed class BatteryCommand
{
    private static readonly TimeSpan Step = TimeSpan.FromMinutes(15), LongestReplay = TimeSpan.FromDays(3653);

    private readonly Option<string> _site = Site();
    private readonly Option<string> _measurements =
        File("--measurements", "CSV with start, end and power_kw, or a logger's file.").Require();
    private readonly Option<string> _products = File("--products", "Weather and satellite products, one JSON object a line.");
    private readonly Option<DateTimeOffset> _from =
        Time("--from", "When the battery starts. All before it is learned from.").Require();
    private readonly Option<DateTimeOffset> _to = Time("--to", "When it stops.").Require();
    private readonly Option<TimeSpan?> _every =
        Minutes("--every", "The time between forecasts, a multiple of 15m. [default: 1h]", Step, TimeSpan.FromDays(1));
    private readonly Option<TimeSpan?> _horizon =
        Minutes("--horizon", "How far each plan reaches. [default: 48h]", TimeSpan.FromDays(1), TimeSpan.FromDays(16));
    private readonly Option<bool> _json = new("--json") { Description = "Write the report as JSON instead." };
    private readonly MeasurementOptions _reading = new();

    public static Command Create()
    {
        var options = new BatteryCommand();
        var command = new Command("battery", "Replay history, and show what the battery plan would have saved.")
        {
            options._site, options._measurements, options._products, options._from, options._to, options._every,
            options._horizon, options._json,
        };
        options._reading.AddTo(command, options._measurements);
        command.SetAction((parsed, stop) => Task.Run(() => options.Run(parsed, stop), stop));
        return command.WithExamples(
            ("A summer with the site file's battery, load and tariff",
                "solaredge battery --site site.toml --measurements plant.csv --products weather.jsonl.gz \\\n"
                + "    --from 2020-06-01 --to 2020-09-01"));
    }

    private void Run(ParseResult parsed, CancellationToken stop)
    {
        var streams = parsed.InvocationConfiguration;
        var replay = Plan(parsed, SiteFileReader.Read(parsed.GetRequiredValue(_site), openCredentials: false));
        var measured = _reading.Read(parsed, parsed.GetRequiredValue(_measurements), replay.Site, Warn);
        string? productPath = parsed.GetValue(_products);
        var warnings = new ReplayWarnings();

        ReplayReport? report = null;
        ProgressBar.Show("Battery", streams.Error == Console.Error, show => report = replay.Run(
            measured.Measurements, malformed => productPath is null ? [] : ProductFile.Read(productPath, malformed), warnings,
            fraction =>
            {
                stop.ThrowIfCancellationRequested();
                show(fraction);
            }));

        foreach (string warning in warnings.Summary())
            Warn(warning);
        if (warnings.ProductCount == 0)
            Warn("No product was available, so the policy raw had only climatology to go by. Check --products.");
        if (report!.UnmeasuredHours > 0)
        {
            Warn(string.Create(
                CultureInfo.InvariantCulture,
                $"Hours of daylight without a usable power_kw, left out for every policy: {report.UnmeasuredHours}."));
        }
        if (parsed.GetValue(_json))
            streams.Output.WriteLine(BatteryReplayJson.Write(replay.Site.Id, report));
        else
            BatteryReplayView.Write(Consoles.For(streams.Output), replay.Site.Id, report);

        void Warn(string text) => streams.Error.WriteLine($"warning: {text}");
    }

    private BatteryReplay Plan(ParseResult parsed, SiteFile file)
    {
        if (file.Site.Plant is null)
            throw new InputException("The site file describes no plant.", "Add an [[inverter]] and an [[array]] to it.");
        if (file.Dispatch is null)
            throw new InputException("The site file describes no battery.", "Add a [battery]; docs/battery.md has its keys.");
        var (from, to) = (parsed.GetValue(_from), parsed.GetValue(_to));
        if (to - from < Step || to - from > LongestReplay)
        {
            throw new InputException(
                $"--to ({Timestamp.Format(to)}) is not between 15 minutes and 10 years after --from ({Timestamp.Format(from)}).",
                "Change one of them.");
        }
        var every = parsed.GetValue(_every) ?? TimeSpan.FromHours(1);
        if (every.Ticks % Step.Ticks != 0)
            throw new InputException($"--every is {Duration.Format(every)}.", "Give a multiple of 15m.");
        var options = new EngineOptions
        {
            Step = Step,
            Horizon = Step * Math.Ceiling((parsed.GetValue(_horizon) ?? TimeSpan.FromHours(48)) / Step),
            Origin = from,
            Targets = [Variables.PowerKw],
        };
        return new(file.Site, file.Dispatch, options, (int)((to - from) / Step), (int)(every / Step));
    }
}
