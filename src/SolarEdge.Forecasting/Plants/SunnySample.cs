using SolarEdge.Physics;

namespace SolarEdge.Forecasting.Plants;

/// <summary>Half an hour or an hour of power under a sky that was clear.</summary>
/// <param name="IsSteady">The period itself was seen to be sunny. If only its day was, it says nothing of capacity.</param>
/// <param name="IsClipped">The modules could have given more.</param>
/// <param name="Scale">The product of the steps in capacity since, which brings the sample up to date.</param>
internal readonly record struct SunnySample(
    long Time, SunPosition Sun, float GhiWm2, float TempAirC, float PowerKw,
    bool IsSteady, bool ByPyranometer, bool IsClipped, float Scale = 1)
{
    public double ElevationDeg => 90 - Sun.ApparentZenithDeg;
}
