using SolarEdge.Forecasting;
using SolarEdge.Forecasting.Model;

namespace SolarEdge.Commands;

/// <summary>Tells an engine of recorded measurements and products in the order in which they became known.</summary>
internal sealed class Replay : IDisposable
{
    private readonly Engine engine;
    private readonly IEnumerator<Measurement> measurements;
    private readonly IEnumerator<Product> products;
    private DateTimeOffset nextMeasurement, nextProduct;

    /// <param name="measurements">Ordered by the end of their interval.</param>
    /// <param name="products">Ordered by when they were available.</param>
    public Replay(Engine engine, IEnumerable<Measurement> measurements, IEnumerable<Product> products)
    {
        (this.engine, this.measurements, this.products) = (engine, measurements.GetEnumerator(), products.GetEnumerator());
        FetchMeasurement();
        FetchProduct();
    }

    /// <summary>Told of each measurement, with the checks that it failed.</summary>
    public Action<Measurement, FailedChecks>? Observed { get; init; }

    /// <summary>Told of each product, with the reason if it was refused.</summary>
    public Action<Product, string?>? Offered { get; init; }

    /// <summary>When the next thing becomes known; the end of time if nothing is left.</summary>
    public DateTimeOffset Next => nextMeasurement <= nextProduct ? nextMeasurement : nextProduct;

    /// <summary>Tells of all that is known at <paramref name="time"/>, and nothing later. In a tie, measurements go first.</summary>
    public void AdvanceTo(DateTimeOffset time)
    {
        while (Next <= time && Next != DateTimeOffset.MaxValue)
        {
            if (nextMeasurement <= nextProduct)
            {
                var failed = engine.Observe(measurements.Current);
                Observed?.Invoke(measurements.Current, failed);
                FetchMeasurement();
            }
            else
            {
                string? refusal = engine.Accept(products.Current);
                Offered?.Invoke(products.Current, refusal);
                FetchProduct();
            }
        }
    }

    public void Dispose()
    {
        measurements.Dispose();
        products.Dispose();
    }

    private void FetchMeasurement() =>
        nextMeasurement = measurements.MoveNext() ? measurements.Current.Interval.End : DateTimeOffset.MaxValue;

    private void FetchProduct() => nextProduct = products.MoveNext() ? products.Current.Available : DateTimeOffset.MaxValue;
}
