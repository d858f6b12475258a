namespace SolarEdge.Forecasting.Model;

/// <summary>Why a forecast is worse than it could be. The names are published, so they never change; more may be added.</summary>
public static class HealthReason
{
    /// <summary>No weather product covers most of the next day's daylight.</summary>
    public const string NoWeather = "no_weather";

    /// <summary>Every weather source is overdue, so the forecast rests on old runs.</summary>
    public const string StaleWeather = "stale_weather";

    /// <summary>The stored history is being learned again. Until then, only its last days count.</summary>
    public const string Rebuilding = "rebuilding";

    /// <summary>Part of the stored history could not be read, and so has not been learned.</summary>
    public const string PartialHistory = "partial_history";

    /// <summary>A weather source is implausible or contradicted by the others, and is not used.</summary>
    public const string WeatherSetAside = "weather_set_aside";

    /// <summary>A satellite source is implausible or contradicted, and is not used.</summary>
    public const string SatelliteSetAside = "satellite_set_aside";

    /// <summary>A pyranometer is implausible or contradicted, and is not used.</summary>
    public const string PyranometerSetAside = "pyranometer_set_aside";

    /// <summary>The power meter is implausible or contradicted, and is not used.</summary>
    public const string MeterSetAside = "meter_set_aside";

    /// <summary>The power meter has stopped, and the next best input stands in.</summary>
    public const string MeterSilent = "meter_silent";

    /// <summary>The plant's working capacity has stepped in the last days, or it stands still.</summary>
    public const string PlantChanged = "plant_changed";

    /// <summary>Snow lies on the modules.</summary>
    public const string Snow = "snow";
}
