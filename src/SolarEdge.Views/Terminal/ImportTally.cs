using SolarEdge.Forecasting.Model;

namespace SolarEdge.Views.Terminal;

/// <summary>What an import came to, for each variable of each sensor and for each source of products.</summary>
internal sealed class ImportTally
{
    public OrderedDictionary<(string Source, string Kind), Entry> Series { get; } = [];

    public int Added { get; private set; }

    public int Repeated { get; private set; }

    public int Removed { get; set; }

    public void Count(Measurement measurement, FailedChecks failed, bool isNew)
    {
        var entry = Count((measurement.Sensor, measurement.Variable), measurement.Interval, isNew);
        entry.Flagged += failed == FailedChecks.None ? 0 : 1;
        entry.Lowest = Math.Min(entry.Lowest ?? measurement.Value, measurement.Value);
        entry.Highest = Math.Max(entry.Highest ?? measurement.Value, measurement.Value);
    }

    public void Count(Product product, bool isNew) => Count(
        (product.Source, product is WeatherProduct ? "weather" : "satellite"), new(product.Available, product.Available), isNew);

    private Entry Count((string, string) key, Interval interval, bool isNew)
    {
        if (!Series.TryGetValue(key, out var entry))
            Series[key] = entry = new Entry { From = interval.Start };
        (entry.Count, entry.To) = (entry.Count + 1, interval.End);
        (Added, Repeated) = isNew ? (Added + 1, Repeated) : (Added, Repeated + 1);
        return entry;
    }

    internal sealed class Entry
    {
        public DateTimeOffset From { get; init; }

        public DateTimeOffset To { get; set; }

        public int Count { get; set; }

        public int Flagged { get; set; }

        public double? Lowest { get; set; }

        public double? Highest { get; set; }
    }
}
