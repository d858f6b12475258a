using SolarEdge.Forecasting;
using SolarEdge.Formats;

namespace SolarEdge.Configuration;

/// <summary>How the service forecasts, and how far.</summary>
internal sealed record ForecastSettings
{
    /// <summary>Also the default. The registers, the days' energies and evcc's totals all count on three days.</summary>
    public static readonly TimeSpan ShortestHorizon = TimeSpan.FromHours(72);

    public static readonly TimeSpan LongestHorizon = TimeSpan.FromDays(7);

    public string Method { get; init; } = EngineOptions.AutoMethod;

    public TimeSpan Horizon { get; init; } = ShortestHorizon;
}

/// <summary>The table [forecast].</summary>
internal static class ForecastTable
{
    private const string Horizons = "a duration from \"72h\" to \"7d\"";

    public static ForecastSettings Read(Section root) => root.Table("forecast") is not { } table ? new() : new()
    {
        Method = table.OptionalChoice("method", Engine.Methods) ?? EngineOptions.AutoMethod,
        Horizon = ReadHorizon(table) ?? ForecastSettings.ShortestHorizon,
    };

    private static TimeSpan? ReadHorizon(Section table)
    {
        if (table.Text("horizon", Horizons) is not { } text)
            return null;
        if (!Duration.TryParse(text, out var horizon) || horizon > ForecastSettings.LongestHorizon)
            table.Refuse("horizon", $"Give {Horizons}.");
        else if (horizon < ForecastSettings.ShortestHorizon)
            table.Refuse("horizon", $"The daily energies and the registers need three days, so give {Horizons}.");
        else
            return horizon;
        return null;
    }
}
