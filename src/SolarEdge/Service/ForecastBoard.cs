using SolarEdge.Forecasting.Model;
using SolarEdge.Forecasting.Scenarios;
using SolarEdge.Formats;

namespace SolarEdge.Service;

/// <param name="Message">The forecast as it goes out on MQTT and HTTP.</param>
/// <param name="Timestamp">When it was posted, on the clock that never steps.</param>
internal sealed record PostedForecast(Forecast Forecast, byte[] Message, long Timestamp)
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

/// <summary>
/// Holds the latest forecast for every outlet. Posting never waits for a reader, and a slow reader skips to the
/// newest, so one stalled outlet delays no other.
/// </summary>
internal sealed class ForecastBoard(TimeProvider clock)
{
    private readonly Lock _lock = new();
    private TaskCompletionSource<PostedForecast> _next = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private volatile PostedForecast? _latest;

    public PostedForecast? Latest => _latest;

    public void Post(Forecast forecast)
    {
        var posted = new PostedForecast(forecast, ForecastJson.Write(forecast), clock.GetTimestamp());
        lock (_lock)
        {
            _latest = posted;
            _next.SetResult(posted);
            _next = new(TaskCreationOptions.RunContinuationsAsynchronously);
        }
    }

    /// <summary>The latest forecast, as soon as that is another than the one last seen.</summary>
    public Task<PostedForecast> NextAsync(PostedForecast? seen, CancellationToken cancellation)
    {
        lock (_lock)
        {
            bool isNews = _latest is not null && !ReferenceEquals(_latest, seen);
            return isNews ? Task.FromResult(_latest!) : _next.Task.WaitAsync(cancellation);
        }
    }
}
