using System.Collections.Concurrent;
using SolarEdge.Forecasting.Model;
using SolarEdge.Service.Sensors;

namespace SolarEdge.Service.Tests.Sensors;

internal sealed class CollectingSink : IMeasurementSink
{
    public ConcurrentQueue<IReadOnlyList<Measurement>> Minutes { get; } = [];

    public IEnumerable<Measurement> Received => Minutes.SelectMany(minute => minute);

    public Exception? Failure { get; set; }

    public void Submit(IReadOnlyList<Measurement> minute) => Minutes.Enqueue(Failure is null ? minute : throw Failure);
}
