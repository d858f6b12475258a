using SolarEdge.Forecasting.Model;

namespace SolarEdge.Feeds.NetCdf;

/// <summary>How a satellite's grids become maps around each site.</summary>
public sealed record MapSettings
{
    /// <summary>From an image's time until its file can be had. A replay knows the map from then on.</summary>
    public TimeSpan Delay { get; init; } = TimeSpan.FromMinutes(30);

    /// <summary>From the time in the file until the scan passes over the sites.</summary>
    public TimeSpan ScanOffset { get; init; }

    /// <summary>Null to look for GHI by its standard name, and by the names that known products use.</summary>
    public string? Variable { get; init; }

    public SatelliteQuantity Quantity { get; init; }

    /// <summary>Needed for reflectance, unless the file's projection gives it.</summary>
    public double? SatelliteLongitudeDeg { get; init; }

    /// <summary>How far a map reaches to each side of its site.</summary>
    public double RadiusDeg { get; init; } = 1;
}
