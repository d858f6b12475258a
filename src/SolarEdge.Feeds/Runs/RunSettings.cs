namespace SolarEdge.Feeds.Runs;

/// <summary>How the fields of a weather model's run become products.</summary>
public sealed record RunSettings
{
    /// <summary>From a run's nominal time until its last file can be had. A replay knows the run from then on.</summary>
    public TimeSpan Delay { get; init; } = TimeSpan.FromHours(6);

    /// <summary>The product's step; null for the shortest that the run's radiation has.</summary>
    public TimeSpan? Step { get; init; }

    /// <summary>Later steps are left out. The engine uses no more than the default.</summary>
    public TimeSpan Horizon { get; init; } = TimeSpan.FromDays(17);

    /// <summary>The side of the window of cells around each site, an odd number; 0 for none.</summary>
    public int CellsPerSide { get; init; }

    /// <summary>Downward over net radiation, 1 / (1 - albedo). The default is that of Thorey et al. (2015), for France.</summary>
    public double NetSlope { get; init; } = 1.18;

    /// <summary>Added to the converted radiation where there is any.</summary>
    public double NetInterceptWm2 { get; init; }
}
