using SolarEdge.Physics;
using SolarEdge.Physics.Plants;

namespace SolarEdge.Forecasting.Model;

/// <summary>What is forecast. A site without a plant gets irradiance only.</summary>
public sealed record Site(string Id, Location Location, TimeZoneInfo TimeZone, Plant? Plant);
