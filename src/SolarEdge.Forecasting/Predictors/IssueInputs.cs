using SolarEdge.Forecasting.Satellite;

namespace SolarEdge.Forecasting.Predictors;

/// <summary>An input withheld from a training sample, so that its loss has been met before it happens.</summary>
internal enum InputDropout
{
    None,
    NoProducts,
    NoSensor,

    /// <summary>The uplink has been down for 6 to 48 hours.</summary>
    StaleProducts,
}

/// <summary>What is known at an issue time, whatever the step.</summary>
/// <param name="SensorIsStandIn">The latest measurements are the satellite's own estimates, and add nothing to the map.</param>
/// <param name="LatestIndex">The latest measured index in daylight, if it is recent.</param>
/// <param name="Scene">The latest satellite map, if it is recent and the uplink is not withheld.</param>
/// <param name="ProductsKnownBy">Runs that arrived after this are hidden.</param>
internal sealed record IssueInputs(
    long Issued, bool UsesSensor, bool SensorIsStandIn, float? LatestIndex, CloudScene? Scene, long ProductsKnownBy);
