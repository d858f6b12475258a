namespace SolarEdge.Formats.Controllers;

/// <summary>One power a step, for a controller that has no place for quantiles.</summary>
public static class PowerSeries
{
    /// <param name="forecast">Of a site with a plant.</param>
    /// <param name="level">Null for the mean.</param>
    public static float[] At(Forecast forecast, double? level) =>
        level is { } chosen ? forecast.PowerKw!.At(forecast.Levels, chosen) : forecast.PowerKw!.Mean;
}
