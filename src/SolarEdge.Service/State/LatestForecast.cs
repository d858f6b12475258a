using SolarEdge.Forecasting.Scenarios;

namespace SolarEdge.Service.State;

/// <param name="Message">The forecast as it goes out on MQTT and HTTP.</param>
/// <param name="Timestamp">When it was published, on the clock that never steps.</param>
internal sealed record IssuedForecast(Forecast Forecast, byte[] Message, long Timestamp)
{
    private readonly Lazy<ScenarioSet?> _power = DrawnOnDemand(Forecast, Forecast.PowerKw);
    private readonly Lazy<ScenarioSet?> _ghi = DrawnOnDemand(Forecast, Forecast.Ghi);

    /// <summary>Null for a site without a plant.</summary>
    public ScenarioSet? PowerScenarios => _power.Value;

    public ScenarioSet? GhiScenarios => _ghi.Value;

    public double? MeasuredTodayKwh => Forecast.MeasuredTodayKwh;

    private static Lazy<ScenarioSet?> DrawnOnDemand(Forecast forecast, ForecastSeries? series) =>
        new(() => series is null ? null : ScenarioSet.Draw(forecast, series));
}

/// <summary>Holds the latest forecast for every output.</summary>
internal sealed class LatestForecast(TimeProvider clock) : LatestValue<IssuedForecast>
{
    public void Publish(Forecast forecast) => Set(new(forecast, ForecastJson.Write(forecast), clock.GetTimestamp()));
}
