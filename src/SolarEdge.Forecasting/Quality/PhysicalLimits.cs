namespace SolarEdge.Forecasting.Quality;

/// <summary>What each variable can possibly be. The limits of GHI are the BSRN's (Long and Dutton 2002).</summary>
internal static class PhysicalLimits
{
    /// <summary>The BSRN allows -4 W/m², but the cheaper pyranometers of PV plants have larger offsets at night.</summary>
    private const double NightOffsetWm2 = -30;

    /// <summary>The limits that hold at any time of day; null for a variable without any.</summary>
    /// <param name="sky">Null where the site is not known, and power then has none.</param>
    public static (double Low, double High, string Unit)? Of(string variable, SiteSky? sky) => variable switch
    {
        Variables.Ghi or Variables.Dhi or Variables.Poa => (NightOffsetWm2, 2200, "W/m²"),
        Variables.Dni => (NightOffsetWm2, 1420, "W/m²"),
        Variables.TempAir => (-90, 65, "°C"),
        Variables.TempDew => (-110, 45, "°C"),
        Variables.TempModule => (-90, 120, "°C"),
        Variables.WindSpeed => (-1, 120, "m/s"),
        Variables.Pressure => (300, 1120, "hPa"),
        // Interpolation and supersaturation carry models' values a little past 0 and 100 %.
        Variables.RelativeHumidity => (-10, 130, "%"),
        Variables.CloudCover => (-10, 110, "%"),
        Variables.Precipitation => (-1, 2000, "mm"),
        // Models' snow dips below zero where it is interpolated, and on glaciers it piles up for years.
        Variables.Snowfall => (-100, 5000, "cm"),
        Variables.SnowDepth => (-1000, 1_000_000, "cm"),
        Variables.Curtailed or Variables.Outage or Variables.InverterOutage => (0, 1, "of the interval"),
        Variables.BatterySoc => (0, 100, "%"),
        Variables.PowerKw or Variables.InverterKw when sky?.Plant is { } plant =>
            (-0.1 * plant.AcLimitKw, 1.5 * plant.AcLimitKw, "kW"),
        _ => null,
    };

    /// <summary>The name and the limits of a map's pixels.</summary>
    public static (string Name, (double Low, double High, string Unit)? Limits) Of(SatelliteQuantity quantity) => quantity switch
    {
        SatelliteQuantity.Ghi => (Variables.Ghi, Of(Variables.Ghi, null)),
        SatelliteQuantity.CloudIndex => ("cloud_index", (-2, 3, "(a fraction, not %)")),
        _ => ("reflectance", (-0.1, 2, "(a fraction, not %)")),
    };

    /// <summary>The most that the sun's height allows over a period.</summary>
    public static double SunlitLimit(string variable, Period period, SiteSky sky) => variable switch
    {
        Variables.Ghi or Variables.Dhi => sky.GhiLimitWm2(period),
        // A tracker reaches full power soon after sunrise, so only darkness limits a plant.
        Variables.PowerKw when sky.Plant is { } plant && IsDark(period, sky) => 0.02 * plant.AcLimitKw,
        _ => double.PositiveInfinity,
    };

    private static bool IsDark(Period period, SiteSky sky) =>
        sky.ClearGhi.Integral(new(period.Start - (30 * Period.Minute), period.End + (30 * Period.Minute))) <= 0;
}
