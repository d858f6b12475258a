using SolarEdge.Forecasting.Verification;
using SolarEdge.Forecasting.Verification.Samples;
using SolarEdge.Formats.Measurements;
using SolarEdge.Replaying;
using SolarEdge.Storage;
using SolarEdge.Views.Reports;
using SolarEdge.Views.Terminal;

namespace SolarEdge.Commands;

/// <summary>Feeds a verifier from files, and from the site's store for whatever has no file.</summary>
internal sealed record VerifyJob(SiteFile Settings, VerificationOptions Options)
{
    /// <summary>Before the first step, this holds the longest lead and the month that climatology needs.</summary>
    private static readonly TimeSpan LookBack = TimeSpan.FromDays(50);

    public string? MeasurementPath { get; init; }

    public Conventions Conventions { get; init; } = new();

    public string? ForecastPath { get; init; }

    public string? ProductPath { get; init; }

    public bool StoredSources { get; init; }

    public string? Variable { get; init; }

    /// <summary>A built-in reference's name, or a file's path.</summary>
    public string Reference { get; init; } = ClimatologyReference.Title;

    public TimeSpan Every { get; init; } = TimeSpan.FromHours(1);

    /// <summary>For the sources that a run has met.</summary>
    public DataCredit Credit { get; } = new();

    private DateTimeOffset ReadFrom => Options.From > DateTimeOffset.UnixEpoch ? Options.From - LookBack : Options.From;

    /// <param name="days">Empty unless the options keep days.</param>
    /// <exception cref="InputException">An input cannot be read, or no row could be scored.</exception>
    public VerificationReport Run(Action<string> warn, out IReadOnlyList<SampleDay> days, CancellationToken stop)
    {
        var observations = Observe(warn);
        var verifier = new Verifier(observations, ReferenceFor(observations, warn, stop), Options);
        if (ForecastPath is not null)
        {
            string name = Path.GetFileName(ForecastPath);
            ReadForecasts(ForecastPath, row => verifier.Add(name, row), warn, stop);
        }
        else if (ProductPath is not null || StoredSources)
        {
            AddProducts(verifier, warn, stop);
        }
        else
        {
            foreach (var forecast in Stored("--forecasts").Forecasts(ReadFrom, Options.To, Every))
            {
                stop.ThrowIfCancellationRequested();
                verifier.Add("gateway", forecast);
                foreach (var input in forecast.Inputs)
                    Credit.Note(input.Source);
            }
        }
        var report = verifier.Report();
        Review(report, warn);
        days = verifier.PickDays();
        return report;
    }

    private static void ReadForecasts(string path, Action<ForecastRow> take, Action<string> warn, CancellationToken stop) =>
        ForecastCsv.Read(path, row =>
        {
            stop.ThrowIfCancellationRequested();
            take(row);
        }, warn);

    private Observations Observe(Action<string> warn)
    {
        var file = MeasurementPath is null ? null : MeasurementOptions.Read(MeasurementPath, Conventions, Settings.Site, warn);
        var measured = (file?.Columns ?? Settings.Sensors.Select(sensor => sensor.Quantity)).ToList();
        bool hasGhi = measured.Contains(Variables.Ghi), hasPower = measured.Contains(Variables.PowerKw);
        string variable = Variable ?? (hasPower && !hasGhi ? Variables.PowerKw : Variables.Ghi);
        if (variable == Variables.PowerKw && Settings.Site.Plant is null)
        {
            throw new InputException(
                "Verifying power_kw needs a plant.", "Add an [[inverter]] and an [[array]] to the site file.");
        }
        if (Variable is null && hasGhi && hasPower && ForecastPath is not null)
            warn("Both ghi and power_kw are measured, and the forecasts are taken to be of ghi. Say which with --variable.");

        var until = Options.To.Year < 9999 ? Options.To.AddDays(2) : Options.To;
        var observations = new Observations(Settings.Site, variable,
            file?.Measurements.Select(measurement => (measurement, FailedChecks.None))
            ?? Stored("--measurements").Measurements(variable, ReadFrom, until).Select(fact => (fact.Measurement, fact.Failed)));
        return observations.Counts switch
        {
            { Used: > 0 } => observations,
            { FailedChecks: > 0 } => throw new InputException(
                $"Every measurement of {variable} failed a check.", "Check the units, the time zone and the site's position."),
            _ => throw new InputException(
                $"{(file is null ? "The store" : UserText.Printable(MeasurementPath))} has no measurement of {variable}.",
                "Check --variable, --from and --to, or give a file that has some with --measurements."),
        };
    }

    private Reference ReferenceFor(Observations observations, Action<string> warn, CancellationToken stop)
    {
        if (Reference == ClimatologyReference.Title)
            return new ClimatologyReference(observations);
        if (Reference == PersistenceReference.Title)
            return new PersistenceReference(observations);
        if (!Path.Exists(Reference))
        {
            throw new InputException(
                $"--reference is {UserText.Quote(Reference)}, and there is no such file.",
                "Give climatology, persistence or a file.");
        }
        var recorded = new RecordedReference(Path.GetFileName(Reference), observations, Options);
        ReadForecasts(Reference, recorded.Add, warn, stop);
        return recorded;
    }

    private void AddProducts(Verifier verifier, Action<string> warn, CancellationToken stop)
    {
        var warnings = new ReplayWarnings();
        var products = ProductPath is not null
            ? ProductFile.Read(ProductPath, warnings.Malformed)
            : warnings.Readable(Stored("--products").ProductsReaching(Options.From, Options.To));
        foreach (var product in Credit.Noting(products))
        {
            stop.ThrowIfCancellationRequested();
            warnings.Offered(product, verifier.Add(product));
        }
        foreach (string warning in warnings.Summary())
            warn(warning);
    }

    private History Stored(string option) =>
        StoredHistory.Of(Settings) ?? throw StoredHistory.Missing(Settings, option, "a record");

    /// <summary>Explains a result that is empty, or that most likely comes from a mistake in the inputs.</summary>
    private static void Review(VerificationReport report, Action<string> warn)
    {
        if (report.Forecasts.Count == 0)
        {
            throw new InputException(
                $"There is no forecast of {report.Variable} to verify.", "Check --variable, --from and --to.");
        }
        if (report.Forecasts.All(forecast => forecast.Overall is null))
        {
            var first = report.Forecasts[0];
            throw new InputException(
                $"No row could be scored. {VerificationText.LeftOut(first.Rows)}\n"
                + $"The forecasts cover {Span(first.From, first.To)}, and the measurements "
                + $"{Span(report.Measurements.From, report.Measurements.To)}.",
                "Give measurements of the same daylight hours, and check --from, --to and the leads.");
        }
        foreach (var forecast in report.Forecasts)
        {
            if (forecast.Overall is { Days: > 1, RelativeBias: > 1 or < -0.5 })
            {
                warn($"{UserText.Printable(forecast.Name)} is over twice or under half of the measured {report.Variable}. "
                    + $"Check that it gives means in {report.Unit}, and check --variable.");
            }
        }

        static string Span(DateTimeOffset? from, DateTimeOffset? to) =>
            $"{Timestamp.Format(from.GetValueOrDefault())} to {Timestamp.Format(to.GetValueOrDefault())}";
    }
}
