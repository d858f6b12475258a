using SolarEdge.Forecasting;

namespace SolarEdge.Replaying;

/// <summary>Tells an engine of recorded measurements and products in the order in which they became known.</summary>
internal sealed class Replay : IDisposable
{
    private readonly Engine _engine;
    private readonly IEnumerator<Measurement> _measurements;
    private readonly IEnumerator<Product> _products;
    private DateTimeOffset _nextMeasurement, _nextProduct, _alertsSeen;

    /// <param name="measurements">Ordered by the end of their interval.</param>
    /// <param name="products">Ordered by when they were available.</param>
    public Replay(Engine engine, IEnumerable<Measurement> measurements, IEnumerable<Product> products)
    {
        (_engine, _measurements, _products) = (engine, measurements.GetEnumerator(), products.GetEnumerator());
        FetchMeasurement();
        FetchProduct();
    }

    /// <summary>Told of each measurement, with the checks that it failed.</summary>
    public Action<Measurement, FailedChecks>? Observed { get; init; }

    /// <summary>Told of each product, with the reason if it was refused.</summary>
    public Action<Product, string?>? Offered { get; init; }

    /// <summary>Follows the engine's alerts.</summary>
    public AlertHistory? Alerts { get; init; }

    /// <summary>When the next thing becomes known; the end of time if nothing is left.</summary>
    public DateTimeOffset Next => _nextMeasurement <= _nextProduct ? _nextMeasurement : _nextProduct;

    /// <summary>Tells of all that is known at <paramref name="time"/>, and nothing later. Measurements win ties.</summary>
    public void AdvanceTo(DateTimeOffset time)
    {
        while (Next <= time && Next != DateTimeOffset.MaxValue)
        {
            // Alerts change by the hour at most, and listing them at every row would cost more than the row.
            if (Alerts is not null && Next - _alertsSeen >= TimeSpan.FromMinutes(30))
                Alerts.Update(_engine.Alerts, _alertsSeen = Next);
            if (_nextMeasurement <= _nextProduct)
            {
                var failed = _engine.Observe(_measurements.Current);
                Observed?.Invoke(_measurements.Current, failed);
                FetchMeasurement();
            }
            else
            {
                string? refusal = _engine.Accept(_products.Current);
                Offered?.Invoke(_products.Current, refusal);
                FetchProduct();
            }
        }
    }

    public void Dispose()
    {
        _measurements.Dispose();
        _products.Dispose();
    }

    private void FetchMeasurement() =>
        _nextMeasurement = _measurements.MoveNext() ? _measurements.Current.Interval.End : DateTimeOffset.MaxValue;

    private void FetchProduct() => _nextProduct = _products.MoveNext() ? _products.Current.Available : DateTimeOffset.MaxValue;
}
