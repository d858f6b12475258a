namespace SolarEdge.Forecasting.Satellite;

/// <summary>What one map says of the site.</summary>
/// <param name="Period">The time that the map stands for, until the next is due.</param>
/// <param name="ClearWm2">The modelled clear sky at <paramref name="Time"/>, to which both indices refer.</param>
/// <param name="AdaptedIndex">The raw index, corrected by what the pyranometer had shown before.</param>
internal readonly record struct SiteEstimate(
    string Source, long Time, Period Period, float ClearWm2, float RawIndex, float AdaptedIndex)
{
    public float RawGhiWm2 => RawIndex * ClearWm2;

    public float AdaptedGhiWm2 => AdaptedIndex * ClearWm2;
}
