namespace SolarEdge.Feeds.Runs;

/// <summary>What a field holds: radiation in W/m², rain in mm and snowfall in cm a second, the rest as in products.</summary>
internal enum Quantity
{
    Downward,
    DirectHorizontal,
    Diffuse,
    Net,
    DirectNormal,
    TempAir,
    TempDew,
    WindEast,
    WindNorth,
    WindSpeed,
    Pressure,
    RelativeHumidity,
    CloudCover,
    Precipitation,
    Snowfall,
    SnowDepth,
}

internal static class Quantities
{
    public static bool IsRadiation(this Quantity quantity) => quantity <= Quantity.DirectNormal;

    /// <summary>Whether a product gives its sum over each step.</summary>
    public static bool Falls(this Quantity quantity) => quantity is Quantity.Precipitation or Quantity.Snowfall;
}

/// <summary>One field, cut to the sites: a mean from its start to its end, or an instant where those are equal.</summary>
/// <param name="Start">Seconds after the run's time.</param>
/// <param name="AtSites">One value for each site.</param>
internal sealed record Field(DateTimeOffset Run, int Member, Quantity Quantity, long Start, long End, float[] AtSites)
{
    /// <summary>The member of a run that is not an ensemble's. It comes before the numbered ones.</summary>
    public const int Deterministic = -1;

    /// <summary>Used only where a run has no other member.</summary>
    public const int EnsembleMean = int.MaxValue;

    /// <summary>The value at a site that the grid does not reach.</summary>
    public const float Outside = float.NegativeInfinity;

    /// <summary>The distance between the values that the file can store.</summary>
    public double Resolution { get; init; }

    public float[]? AtCells { get; init; }

    public double CellStepDeg { get; init; }

    public long Seconds => End - Start;
}
