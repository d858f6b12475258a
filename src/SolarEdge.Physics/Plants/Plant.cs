namespace SolarEdge.Physics.Plants;

/// <summary>A PV plant: arrays that feed inverters, under a skyline. An empty horizon is a flat one.</summary>
public sealed record Plant(IReadOnlyList<Inverter> Inverters, IReadOnlyList<PvArray> Arrays, IReadOnlyList<HorizonPoint> Horizon)
{
    /// <summary>The most that the plant can deliver: the sum of its inverters' limits.</summary>
    public double AcLimitKw => Inverters.Sum(inverter => inverter.AcKw);
}

/// <param name="Efficiency">Nominal conversion efficiency, as a fraction.</param>
public sealed record Inverter(string Id, double AcKw, double Efficiency = 0.96)
{
    /// <summary>When it began to work; null if it always has.</summary>
    public DateTimeOffset? From { get; init; }

    /// <summary>When it was taken away; null if it is still there.</summary>
    public DateTimeOffset? Until { get; init; }
}

/// <param name="AzimuthDeg">Where the modules face, clockwise from north. Unused on a tracker, as is the tilt.</param>
public sealed record PvArray(string Id, string InverterId, double DcKw, double TiltDeg, double AzimuthDeg)
{
    /// <summary>Change of DC power with cell temperature, as a fraction per kelvin.</summary>
    public double TemperatureCoefficientPerK { get; init; } = -0.0037;

    /// <summary>Soiling, mismatch, wiring and the like, as a fraction of DC power.</summary>
    public double Losses { get; init; } = 0.1;

    public double Albedo { get; init; } = 0.2;

    public Tracker? Tracker { get; init; }

    /// <summary>When it began to work; null if it always has.</summary>
    public DateTimeOffset? From { get; init; }

    /// <summary>When it was taken away; null if it is still there.</summary>
    public DateTimeOffset? Until { get; init; }
}

/// <summary>A tracker, with one axis unless <see cref="HasTwoAxes"/>.</summary>
/// <param name="AxisAzimuthDeg">The direction in which the axis runs downhill, clockwise from north.</param>
/// <param name="GroundCoverageRatio">Module area over ground area, or width over row pitch. Up to 0.01, it stands alone.</param>
/// <param name="CrossAxisSlopeDeg">Slope of the ground across the rows.</param>
public sealed record Tracker(
    double AxisAzimuthDeg = 180,
    double AxisTiltDeg = 0,
    double MaxAngleDeg = 60,
    bool Backtracking = true,
    double GroundCoverageRatio = 0.35,
    double CrossAxisSlopeDeg = 0)
{
    /// <summary>
    /// How steeply the ground falls towards the axis azimuth. If null, an axis of up to 10° follows the ground, and a steeper
    /// one is raised on level ground.
    /// </summary>
    public double? AlongAxisSlopeDeg { get; init; }

    /// <summary>If so, only the coverage applies, and <see cref="MaxAngleDeg"/> as the greatest tilt.</summary>
    public bool HasTwoAxes { get; init; }

    internal bool StandsAlone => GroundCoverageRatio <= 0.01;
}

/// <summary>The height of the skyline in one direction, clockwise from north.</summary>
public readonly record struct HorizonPoint(double AzimuthDeg, double ElevationDeg);
