using SolarEdge.Forecasting.Model;

namespace SolarEdge.Sensors;

/// <summary>Takes finished measurements from the sensors.</summary>
internal interface IMeasurementSink
{
    /// <summary>Called from several threads at once. It must return promptly, since polling waits for it.</summary>
    void Submit(Measurement measurement);
}
