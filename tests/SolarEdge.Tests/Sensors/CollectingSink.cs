using System.Collections.Concurrent;
using SolarEdge.Forecasting.Model;
using SolarEdge.Sensors;

namespace SolarEdge.Tests.Sensors;

internal sealed class CollectingSink : IMeasurementSink
{
    public ConcurrentQueue<Measurement> Received { get; } = [];

    public void Submit(Measurement measurement) => Received.Enqueue(measurement);
}
