namespace SolarEdge.Service.Sensors;

/// <summary>Takes finished measurements from the sensors.</summary>
internal interface IMeasurementSink
{
    /// <summary>Takes all of one minute's measurements. It must return promptly, since polling waits for it.</summary>
    void Submit(IReadOnlyList<Measurement> minute);
}
