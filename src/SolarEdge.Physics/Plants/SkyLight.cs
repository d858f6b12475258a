namespace SolarEdge.Physics.Plants;

/// <summary>Light by its origin.</summary>
/// <param name="SunwardWm2">Beam and circumsolar light, on a plane that faces the sun.</param>
/// <param name="IsotropicWm2">The even part of the sky, on a horizontal plane.</param>
/// <param name="HorizonBandWm2">Brightening at the horizon, on a vertical plane; negative under overcast.</param>
internal readonly record struct SkyLight(double SunwardWm2, double IsotropicWm2, double HorizonBandWm2, double GhiWm2)
{
    /// <summary>The light left when the skyline hides part of the sun, from modules and ground alike.</summary>
    public SkyLight Shaded(double visibleSunFraction, double cosZenith) => this with
    {
        SunwardWm2 = SunwardWm2 * visibleSunFraction,
        GhiWm2 = Math.Max(0, GhiWm2 - SunwardWm2 * (1 - visibleSunFraction) * cosZenith),
    };
}
