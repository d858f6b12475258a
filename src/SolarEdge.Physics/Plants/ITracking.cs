namespace SolarEdge.Physics.Plants;

/// <summary>How a kind of tracker moves.</summary>
internal interface ITracking
{
    /// <returns>Where the modules face, and the share of them that neither neighbours nor the ground shade.</returns>
    (Direction Normal, double SunlitFraction) Follow(in Direction sun);
}
