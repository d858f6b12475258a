namespace SolarEdge.Forecasting.Model;

/// <summary>The latest daylight map as the engine sees it. It is never changed.</summary>
/// <param name="SitePixel">Pixel centres are whole numbers.</param>
/// <param name="Indices">Clear-sky indices, south to north, and west to east within a row. NaN is missing.</param>
/// <param name="Motion">Where the clouds are going; null until two maps have been matched.</param>
/// <param name="Mask">Null until enough cloud has been seen.</param>
public sealed record SatelliteScene(
    string Source,
    DateTimeOffset Time,
    MapGrid Grid,
    (float Row, float Column) SitePixel,
    (float North, float East) PixelKm,
    IReadOnlyList<float> Indices,
    (float NorthKmh, float EastKmh, float Confidence)? Motion,
    SiteMask? Mask);

/// <summary>The connected pixels whose clouds go with the site's.</summary>
/// <param name="Maps">How many it was learned from.</param>
/// <param name="Pixels">Positions in the map, rising.</param>
public sealed record SiteMask(int Maps, IReadOnlyList<int> Pixels);
