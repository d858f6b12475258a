using SolarEdge.Forecasting.Distributions;

namespace SolarEdge.Forecasting.Model;

/// <summary>What the engine knows of one step beyond the published quantiles.</summary>
/// <param name="Quantiles">
/// At the engine's own <see cref="Levels"/>, which reach further into the tails. For a step that has begun, they are of the part
/// that is still to come, since a controller can act on no other.
/// </param>
/// <param name="SawSensor">Whether the forecast had a recent measurement in daylight.</param>
internal sealed record StepDetail(float[] Quantiles, ErrorCorrelation Correlation, bool SawSensor);
