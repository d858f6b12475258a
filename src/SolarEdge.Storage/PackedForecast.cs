using SolarEdge.Forecasting.Model;

namespace SolarEdge.Storage;

/// <summary>A forecast as it will be stored, which is a fraction of its size in memory.</summary>
public sealed class PackedForecast(Forecast forecast)
{
    public int Bytes => Body.Length;

    internal DateTimeOffset Issued { get; } = forecast.Issued;

    internal byte[] Body { get; } = ForecastCodec.Encode(forecast);
}
