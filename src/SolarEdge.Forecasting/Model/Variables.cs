namespace SolarEdge.Forecasting.Model;

/// <summary>Names of the variables that the engine understands. Any other name in a product is an extra predictor.</summary>
public static class Variables
{
    public const string Ghi = "ghi";
    public const string Dni = "dni";
    public const string Dhi = "dhi";
    public const string Poa = "poa";
    public const string TempAir = "temp_air";
    public const string TempDew = "temp_dew";
    public const string TempModule = "temp_module";
    public const string WindSpeed = "wind_speed";
    public const string Pressure = "pressure";
    public const string RelativeHumidity = "relative_humidity";
    public const string CloudCover = "cloud_cover";
    public const string Precipitation = "precipitation";
    public const string PowerKw = "power_kw";

    /// <summary>The share of the interval, 0 to 1, in which the plant was held below what it could give.</summary>
    public const string Curtailed = "curtailed";

    /// <summary>The share of the interval, 0 to 1, in which the plant or a part of it was out of service.</summary>
    public const string Outage = "outage";

    /// <summary>The state of charge of the plant's battery, in %.</summary>
    public const string BatterySoc = "battery_soc";

    /// <summary>The AC power of one inverter of several. The row's sensor is that inverter's id.</summary>
    public const string InverterKw = "inverter_kw";

    /// <summary>The share of the interval, 0 to 1, in which one inverter was in fault. The sensor is its id.</summary>
    public const string InverterOutage = "inverter_outage";

    /// <summary>In a product: the new snow of a step, in cm.</summary>
    public const string Snowfall = "snowfall";

    /// <summary>In a product: the snow on the ground, in cm.</summary>
    public const string SnowDepth = "snow_depth";

    public static IReadOnlyList<string> All { get; } =
    [
        Ghi, Dni, Dhi, Poa,
        TempAir, TempDew, TempModule, WindSpeed, Pressure, RelativeHumidity, CloudCover, Precipitation,
        PowerKw, Curtailed, Outage, BatterySoc,
    ];
}
