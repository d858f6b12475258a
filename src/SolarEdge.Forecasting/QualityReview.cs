// It drives an engine, so it lies with it; the namespace is the released one.
namespace SolarEdge.Forecasting.Quality;

/// <summary>The live checks, run over a whole series, with what they found in hindsight written back.</summary>
/// <param name="Flags">For each measurement, in the order given.</param>
/// <param name="Alerts">Each alert that was raised, and when it cleared, if it did.</param>
public sealed record QualityReview(
    IReadOnlyList<FailedChecks> Flags, IReadOnlyList<(Alert Alert, DateTimeOffset? Cleared)> Alerts)
{
    /// <param name="measurements">In the order of their ends.</param>
    /// <param name="maps">In the order in which they became available. Those that fail their own checks are passed over.</param>
    public static QualityReview Of(
        Site site, IEnumerable<Measurement> measurements, IEnumerable<SatelliteProduct>? maps = null) =>
        WithProducts(site, measurements, maps ?? []);

    /// <summary>The same with products of both kinds, which gives the alerts that a backtest or the service would.</summary>
    public static QualityReview WithProducts(Site site, IEnumerable<Measurement> measurements, IEnumerable<Product> products)
    {
        List<FailedChecks> flags = [];
        var history = new AlertHistory();
        // The checks are the same whichever expert is trained, and this one costs least.
        var hour = TimeSpan.FromHours(1);
        var engine = new Engine(site, new() { Method = "persistence", Step = hour, Horizon = hour });
        engine.Revised += revision => flags[(int)revision.Serial] |= revision.Added;
        using var product = products.GetEnumerator();
        DateTimeOffset seen = default;
        bool hasProduct = product.MoveNext();
        foreach (Measurement measurement in measurements)
        {
            for (; hasProduct && product.Current.Available < measurement.Interval.End; hasProduct = product.MoveNext())
                engine.Accept(product.Current);
            flags.Add(engine.Observe(measurement));
            if (measurement.Interval.End - seen >= hour / 2)
                history.Update(engine.Alerts, seen = measurement.Interval.End);
        }
        history.Update(engine.Alerts, seen);
        return new(flags, history.Alerts);
    }
}
