namespace SolarEdge.Forecasting.Plants;

/// <summary>Why measured power was not what the weather would have given.</summary>
internal enum Hindrance
{
    None,
    Curtailed,
    Outage,
    FullBattery,
    Standstill,
    Snow,

    /// <summary>The capacity has stepped, and is not known well enough yet.</summary>
    Changed,
}
