using SolarEdge.Physics;
using SolarEdge.Physics.Plants;

namespace SolarEdge.Forecasting.Model;

/// <summary>What is forecast. A site without a plant gets irradiance only.</summary>
public sealed record Site(string Id, Location Location, TimeZoneInfo TimeZone, Plant? Plant)
{
    /// <summary>Null if the plant may export all that it makes.</summary>
    public ExportLimit? ExportLimit { get; init; }

    public IReadOnlyList<Exclusion> Exclusions { get; init; } = [];
}

/// <summary>A limit on export, and what else can take the plant's power. Beyond their sum, the plant is held back.</summary>
/// <param name="BatteryKwh">0 without a battery.</param>
/// <param name="ChargeKw">The fastest that the battery charges.</param>
/// <param name="LeastLoadKw">What the site uses by day at the least.</param>
public sealed record ExportLimit(double LimitKw, double BatteryKwh = 0, double ChargeKw = 0, double LeastLoadKw = 0);

/// <summary>A period that is not learned from. Its data stay in the store.</summary>
/// <param name="Input">A variable, a sensor or a product source; null for all measurements.</param>
public sealed record Exclusion(Interval Period, string? Input = null);
