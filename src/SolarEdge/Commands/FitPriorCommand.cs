using System.CommandLine;
using SolarEdge.Forecasting.Experts.Networks;
using SolarEdge.Replaying;
using SolarEdge.Views.Terminal;
using static SolarEdge.Commands.CommonOptions;

namespace SolarEdge.Commands;

/// <summary>`solaredge fit-prior`: fits the networks that a new site starts from.</summary>
internal sealed class FitPriorCommand
{
    private readonly Option<string> _histories =
        File("--histories", "A TOML file with a [[history]] table for each stretch of data.").Require();
    private readonly Option<string> _data = File("--data", "The folder that its paths are relative to. [default: its own]");
    private readonly Option<string[]> _without =
        new("--without") { HelpName = "ID", Description = "Leave out the site with this id. May be repeated." };
    private readonly Option<string> _output = File("--out", "Where the prior goes.").Require();

    public static Command Create()
    {
        var options = new FitPriorCommand();
        var command = new Command("fit-prior", "Fit the networks that a new site starts from, to the histories of other sites.")
        {
            options._histories, options._data, options._without, options._output,
        };
        command.SetAction((parsed, stop) => Task.Run(() => options.Run(parsed, stop), stop));
        return command.WithExamples(
            ("A prior from a fleet's own plants", "solaredge fit-prior --histories fleet.toml --out fleet.prior"),
            ("The same without one site, to see how it would serve that site's first day",
                "solaredge fit-prior --histories fleet.toml --without north-field --out others.prior"));
    }

    private void Run(ParseResult parsed, CancellationToken stop)
    {
        var error = parsed.InvocationConfiguration.Error;
        string listPath = parsed.GetRequiredValue(_histories);
        string[] leftOut = parsed.GetValue(_without) ?? [];
        var listed = HistoryList.Read(listPath, parsed.GetValue(_data))
            .Select(history => (History: history, SiteFileReader.Read(history.SitePath, openCredentials: false).Site)).ToList();
        if (leftOut.FirstOrDefault(id => listed.All(entry => entry.Site.Id != id)) is { } unknown)
        {
            throw new InputException($"--without is {UserText.Quote(unknown)}.",
                UserText.Suggest(unknown, [.. listed.Select(entry => entry.Site.Id).Distinct()]));
        }

        string?[] inputs = [listPath, .. listed.SelectMany(entry =>
            new[] { entry.History.SitePath, entry.History.MeasurementsPath, entry.History.ProductsPath })];
        OutputFile.WriteBytes(parsed.GetRequiredValue(_output), inputs, file =>
        {
            var fitter = new PriorFitter();
            foreach (var (history, site) in listed.Where(entry => !leftOut.Contains(entry.Site.Id)))
            {
                stop.ThrowIfCancellationRequested();
                long before = fitter.RowCount;
                AddSamples(fitter, history, site, warning => error.WriteLine($"warning: {history.Id}: {warning}"));
                error.WriteLine($"{history.Id}: {fitter.RowCount - before} rows");
            }
            if (fitter.RowCount == 0)
                throw new InputException("No history has any measured daylight.", "Check each one's variable, from and to.");
            ProgressBar.Show("Fitting", error == Console.Error, report => fitter.Fit(fraction =>
            {
                stop.ThrowIfCancellationRequested();
                report(fraction);
            }).Write(file));
        });
    }

    private static void AddSamples(PriorFitter fitter, SiteHistory history, Site site, Action<string> warn)
    {
        if (history.Options.Targets[0] == Variables.PowerKw && site.Plant is null)
            throw new InputException($"{history.Id}: The site has no plant.", "Describe it in the site file, or fit to ghi.");
        var warnings = new ReplayWarnings();
        var measurements = MeasurementCsv.Read(history.MeasurementsPath, warn).Measurements.Where(row =>
            row.Interval.Start >= history.Span.Start);
        var products = history.ProductsPath is { } path ? ProductFile.Read(path, warnings.Malformed) : [];
        using var replay = new Replay(fitter.AddSite(site, history.Options), measurements, products)
        {
            Observed = warnings.Observed,
            Offered = warnings.Offered,
        };
        replay.AdvanceTo(history.Span.End);
        foreach (string warning in warnings.Summary())
            warn(warning);
    }
}
