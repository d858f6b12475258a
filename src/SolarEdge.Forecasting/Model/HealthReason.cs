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
}
