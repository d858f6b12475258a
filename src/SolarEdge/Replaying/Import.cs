using SolarEdge.Forecasting;
using SolarEdge.Formats.Measurements;
using SolarEdge.Storage;
using SolarEdge.Views.Terminal;

namespace SolarEdge.Replaying;

/// <summary>Passes files through an engine's checks, as the service passes what comes in, and on to the store.</summary>
internal sealed record Import(Site Site, MeasurementCsv[] Files, string[] ProductPaths, DateTimeOffset Now)
{
    /// <summary>The checks are the same whichever expert is trained, and this one costs least.</summary>
    private static readonly EngineOptions Checking = new() { Method = "persistence", Horizon = TimeSpan.FromMinutes(15) };

    private static readonly TimeSpan ClockTolerance = TimeSpan.FromHours(1);

    public bool Replaces { get; init; }

    public bool SkipsBadProducts { get; init; }

    /// <param name="importer">Null for a dry run.</param>
    /// <exception cref="InputException">Some part cannot be imported, so none may be.</exception>
    public ImportTally Run(Importer? importer, Action<string> warn, CancellationToken stop)
    {
        var (tally, warnings) = (new ImportTally(), new ReplayWarnings());
        if (Replaces && importer is not null)
            tally.Removed = Files.Sum(file => Remove(file, importer));
        var measurements = Merge(Files.Select(file => file.Measurements), measurement => measurement.Interval.End);
        var products = Merge(ProductPaths.Select(path => ProductFile.Read(path, Malformed)), product => product.Available);
        // Rounding comes before the checks, so that what passes now also passes in a replay.
        var engine = new Engine(Site, Checking);
        using var replay = new Replay(engine, measurements, warnings.WithoutStrays(engine, products).Select(Store.AsStored))
        {
            Observed = Keep,
            Offered = Offer,
        };
        for (; replay.Next != DateTimeOffset.MaxValue; replay.AdvanceTo(replay.Next))
        {
            stop.ThrowIfCancellationRequested();
            // An engine that has been told of the future learns nothing until then.
            if (replay.Next > Now + ClockTolerance)
            {
                throw new InputException(
                    $"The files reach to {Timestamp.Format(replay.Next)}, and it is only {Timestamp.Format(Now)}.",
                    "Check --zone, --date-order and this machine's clock, or remove the rows that lie ahead.");
            }
        }
        foreach (var ((sensor, variable), span) in tally.Series.Where(series => series.Key.Kind == Variables.PowerKw))
        {
            if (importer?.OtherSensor(sensor, variable, new(span.From, span.To)) is { } other)
                warnings.PowerOverlaps(other, sensor);
        }
        var inverters = tally.Series.Keys.Where(key => MeasuredVariables.IsOfInverter(key.Kind)).Select(key => key.Item1);
        foreach (string unknown in inverters.Except(Site.Plant?.Inverters.Select(inverter => inverter.Id) ?? []))
        {
            warn($"No [[inverter]] has the id {UserText.Quote(unknown)}, so its values teach nothing. "
                + "Title its column with the inverter's id, or give that as --sensor.");
        }
        foreach (string warning in warnings.Summary())
            warn(warning);
        return tally.Series.Count > 0 ? tally : throw new InputException(
            "The files hold no value to import.", "Check that the columns are filled, and check --column and --missing.");

        void Keep(Measurement measurement, FailedChecks failed)
        {
            warnings.Observed(measurement, failed);
            double? stored = importer?.Add(measurement, failed);
            if (stored is { } other && other != measurement.Value)
                throw Conflict(measurement, other);
            tally.Count(measurement, failed, isNew: stored is null);
        }

        void Offer(Product product, string? refusal)
        {
            if (refusal is not null && !SkipsBadProducts)
                throw Bad($"{product.Source}, available {Timestamp.Format(product.Available)}: {UserText.Printable(refusal)}");
            warnings.Offered(product, refusal);
            if (refusal is null)
                tally.Count(product, isNew: importer?.Add(product) ?? true);
        }

        void Malformed(InputException problem) => warnings.Malformed(SkipsBadProducts ? problem : throw Bad(problem.Message));
    }

    private static InputException Bad(string cause) =>
        new(cause.TrimEnd('.') + ".", "Nothing was imported. Mend that product, or give --skip-bad-products.");

    private static InputException Conflict(Measurement measurement, double stored) => new(
        $"{measurement.Variable} of {UserText.Quote(measurement.Sensor)} from {Timestamp.Format(measurement.Interval.Start)} is "
        + $"{measurement.Value}, but the store or another of the files has {stored}.",
        "Nothing was imported. Give --replace to correct an earlier import" + (measurement.Variable == Variables.PowerKw
            ? ". To add up inverters, put them side by side in one file, and give --column power_kw=TITLE for each."
            : ", or --sensor if this is another instrument."));

    private static int Remove(MeasurementCsv file, Importer importer) => file.Measurements
        .AggregateBy(
            measurement => (measurement.Sensor, measurement.Variable), new Interval(DateTimeOffset.MaxValue, default),
            (span, next) => new(span.Start < next.Interval.Start ? span.Start : next.Interval.Start, next.Interval.End))
        .Sum(channel => importer.Remove(channel.Key.Sensor, channel.Key.Variable, channel.Value));

    /// <summary>Joins sequences that are each in order of time. The earlier sequence wins ties.</summary>
    private static IEnumerable<T> Merge<T>(IEnumerable<IEnumerable<T>> sequences, Func<T, DateTimeOffset> timeOf)
    {
        var sources = sequences.Select(sequence => sequence.GetEnumerator()).ToList();
        var due = new PriorityQueue<int, (DateTimeOffset, int)>();
        try
        {
            for (int source = 0; source < sources.Count; source++)
                Fetch(source);
            while (due.TryDequeue(out int source, out _))
            {
                yield return sources[source].Current;
                Fetch(source);
            }
        }
        finally
        {
            sources.ForEach(source => source.Dispose());
        }

        void Fetch(int source)
        {
            if (sources[source].MoveNext())
                due.Enqueue(source, (timeOf(sources[source].Current), source));
        }
    }
}
