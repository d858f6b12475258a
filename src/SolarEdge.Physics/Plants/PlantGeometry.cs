namespace SolarEdge.Physics.Plants;

/// <summary>
/// All that depends on the sun alone, for one plant at one instant. It is immutable, and valid only for the
/// <see cref="PlantModel"/> that made it.
/// </summary>
public sealed class PlantGeometry
{
    internal static readonly PlantGeometry Dark = new(default, []);

    internal PlantGeometry(in SkyGeometry sky, ArrayExposure[] arrays)
    {
        Sky = sky;
        Arrays = arrays;
    }

    /// <summary>Whether the sun is below civil twilight, so that the plant gives nothing whatever GHI is claimed.</summary>
    public bool IsDark => ReferenceEquals(this, Dark);

    internal SkyGeometry Sky { get; }

    internal ArrayExposure[] Arrays { get; }
}
