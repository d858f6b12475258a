using SolarEdge.Forecasting.Inputs;
using SolarEdge.Forecasting.Learning;
using SolarEdge.Forecasting.Satellite;
using SolarEdge.Forecasting.Sky;

namespace SolarEdge.Forecasting.Experts;

/// <summary>What an expert may read besides the situation. It sees only what the engine has been told so far.</summary>
/// <param name="Pyranometer">The GHI target, when this one is power.</param>
internal sealed record ExpertContext(
    Target Target, WeatherArchive Weather, SatelliteFeed Satellite, EngineOptions Options, Target? Pyranometer = null)
{
    public Experience Experience { get; } = new();

    /// <summary>What the products that a moment may use say of a period; null if none covers it.</summary>
    public WeatherOutlook? WeatherAt(Moment moment, Period period) =>
        moment.UsesProducts ? WeatherOutlook.Of(Weather, Target, period, moment.ProductsKnownBy) : null;
}
