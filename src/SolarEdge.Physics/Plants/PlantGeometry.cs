namespace SolarEdge.Physics.Plants;

/// <summary>
/// All that depends on the sun alone, for one plant at one instant. It is immutable, and valid only for the
/// <see cref="PlantModel"/> that made it.
/// </summary>
public sealed class PlantGeometry
{
    internal static readonly PlantGeometry Dark = new(default, 0, []);

    internal PlantGeometry(in SkyGeometry sky, double visibleSunFraction, ArrayExposure[] arrays)
    {
        Sky = sky;
        VisibleSunFraction = visibleSunFraction;
        Arrays = arrays;
    }

    /// <summary>Whether the sun is below civil twilight, so that the plant gives nothing whatever GHI is claimed.</summary>
    public bool IsDark => ReferenceEquals(this, Dark);

    internal SkyGeometry Sky { get; }

    internal double VisibleSunFraction { get; }

    internal ArrayExposure[] Arrays { get; }
}
