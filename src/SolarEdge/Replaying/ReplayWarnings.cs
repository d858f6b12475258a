using System.Globalization;
using SolarEdge.Forecasting;
using SolarEdge.Storage;

namespace SolarEdge.Replaying;

/// <summary>Counts what a replay could not use, and says so in a few lines however much there was.</summary>
internal sealed class ReplayWarnings
{
    private const int MaxExamples = 5;

    private readonly List<string> _malformedExamples = [], _refusedExamples = [], _strayExamples = [];
    private readonly Dictionary<string, (int Count, Measurement First, FailedChecks Checks)> _failed = [];
    private int _malformedCount, _refusedCount, _strayCount;
    private Measurement? _latestPower;
    private (string One, string Other)? _powerSensors;

    public int MeasurementCount { get; private set; }

    public int ProductCount { get; private set; }

    public void Malformed(InputException problem)
    {
        if (++_malformedCount <= MaxExamples)
            _malformedExamples.Add(problem.Message);
    }

    /// <summary>The stored products that can still be read. The others count as malformed.</summary>
    public IEnumerable<Product> Readable(IEnumerable<Fact> facts)
    {
        foreach (var fact in facts)
        {
            if (fact is ProductFact stored)
                yield return stored.Product;
            else if (fact is UnreadableFact damaged)
            {
                Malformed(new(
                    $"A stored product of {UserText.Quote(damaged.Source)} cannot be read.", UserText.Printable(damaged.Reason)));
            }
        }
    }

    /// <summary>The products as the engine uses them. Those that lose a value are counted.</summary>
    public IEnumerable<Product> WithoutStrays(Engine engine, IEnumerable<Product> products)
    {
        foreach (var product in products)
        {
            var sifted = engine.WithoutStrays(product, out string? strays);
            if (strays is not null && ++_strayCount <= MaxExamples)
                _strayExamples.Add(Example(product, strays));
            yield return sifted;
        }
    }

    public void Offered(Product product, string? refusal)
    {
        ProductCount++;
        if (refusal is not null && ++_refusedCount <= MaxExamples)
            _refusedExamples.Add(Example(product, refusal));
    }

    /// <summary>Two sensors gave power for the same time, which is right for two meters and wrong for two inverters.</summary>
    public void PowerOverlaps(string sensor, string other) => _powerSensors ??= (sensor, other);

    public void Observed(Measurement measurement, FailedChecks checks)
    {
        MeasurementCount++;
        if (measurement.Variable == Variables.PowerKw)
        {
            if (_latestPower is { } last && last.Sensor != measurement.Sensor && last.Interval.End > measurement.Interval.Start)
                PowerOverlaps(last.Sensor, measurement.Sensor);
            _latestPower = measurement;
        }
        if (checks == FailedChecks.None)
            return;
        var (count, first, firstChecks) = _failed.GetValueOrDefault(measurement.Variable, (0, measurement, checks));
        _failed[measurement.Variable] = (count + 1, first, firstChecks);
    }

    public IEnumerable<string> Summary()
    {
        if (_malformedCount > 0)
        {
            yield return Listing(
                $"Malformed lines skipped in the product file: {_malformedCount}.", _malformedCount, _malformedExamples);
        }
        if (_refusedCount > 0)
            yield return Listing($"Products refused: {_refusedCount} of {ProductCount}.", _refusedCount, _refusedExamples);
        if (_strayCount > 0)
        {
            yield return Listing(
                $"Products whose few impossible values were left out: {_strayCount}. If they are many, check the units.",
                _strayCount, _strayExamples);
        }
        if (_powerSensors is var (one, other))
        {
            yield return $"{UserText.Quote(one)} and {UserText.Quote(other)} give power_kw for the same time. Each counts as "
                + "the whole plant: they are averaged, not added up. If they are parts of it, put them side by side in one "
                + "file, and give --column power_kw=TITLE for each. If they are stored, import that with --replace for each "
                + "--sensor.";
        }
        foreach (var (variable, (count, first, checks)) in _failed)
        {
            yield return $"Measurements of {variable} that failed a check and were not learned from: {count}. The first is "
                + $"{first.Value.ToString(CultureInfo.InvariantCulture)} at {Timestamp.Format(first.Interval.Start)} "
                + $"({QualityCsv.NamesOf(checks)}). `solaredge qc` lists them. "
                + "If there are many, check the units, the time zone and the site's position.";
        }
    }

    private static string Example(Product product, string fault) =>
        $"{product.Source}, available {Timestamp.Format(product.Available)}: {UserText.Printable(fault)}";

    private static string Listing(string title, int count, List<string> examples) =>
        string.Join("\n  ", [title, .. examples]) + (count > examples.Count ? $"\n  and {count - examples.Count} more" : "");
}
