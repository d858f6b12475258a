using SolarEdge.Forecasting;

namespace SolarEdge.Checks;

/// <summary>What [forecast] asks of the service.</summary>
internal static class ForecastCheck
{
    public static Finding Of(ForecastSettings settings)
    {
        string reach = $"{Duration.Format(settings.Horizon)} ahead";
        return new(Verdict.Ok, "forecast", settings.Method == EngineOptions.AutoMethod
            ? $"the blend, {reach}"
            : $"{settings.Method} alone, {reach}; climatology stands in where it has no answer");
    }
}
