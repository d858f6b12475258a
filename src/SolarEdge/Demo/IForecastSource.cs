namespace SolarEdge.Demo;

/// <summary>The gateway's forecasts, as they reach a controller.</summary>
internal interface IForecastSource
{
    /// <summary>How many have come so far, taken or not.</summary>
    int Received { get; }

    /// <summary>The newest forecast that has not been taken, waiting for one if need be.</summary>
    Task<Forecast> NextAsync(CancellationToken cancel);
}
