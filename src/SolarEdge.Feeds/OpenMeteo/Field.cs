using SolarEdge.Forecasting.Model;
using SolarEdge.Forecasting.Quality;

namespace SolarEdge.Feeds.OpenMeteo;

/// <summary>One of Open-Meteo's variables.</summary>
/// <param name="Variable">Our name for it.</param>
/// <param name="IsInstant">Whether it holds at its stamp. Otherwise it is the mean or sum of the step that ends there.</param>
internal sealed record Field(string Name, string Variable, string Unit, bool IsInstant)
{
    public static readonly Field Ghi = new("shortwave_radiation", Variables.Ghi, "W/m²", IsInstant: false);
    public static readonly Field TempAir = new("temperature_2m", Variables.TempAir, "°C", IsInstant: true);

    /// <summary>These ten cost one call, and each further one would cost a tenth more.</summary>
    public static readonly Field[] All =
    [
        Ghi,
        TempAir,
        new("dew_point_2m", Variables.TempDew, "°C", IsInstant: true),
        new("relative_humidity_2m", Variables.RelativeHumidity, "%", IsInstant: true),
        new("surface_pressure", Variables.Pressure, "hPa", IsInstant: true),
        new("cloud_cover", Variables.CloudCover, "%", IsInstant: true),
        new("wind_speed_10m", Variables.WindSpeed, "m/s", IsInstant: true),
        new("precipitation", Variables.Precipitation, "mm", IsInstant: false),
        new("snowfall", Variables.Snowfall, "cm", IsInstant: false),
        new("snow_depth", Variables.SnowDepth, "cm", IsInstant: true),
    ];

    /// <summary>The field of a column such as shortwave_radiation_member07; null for one that is not used.</summary>
    public static Field? OfColumn(string column)
    {
        string name = column.IndexOf("_member", StringComparison.Ordinal) is > 0 and var suffix ? column[..suffix] : column;
        return Array.Find(All, field => field.Name == name);
    }

    /// <returns>The series with gaps for the odd impossible value; null if there are too many of those to trust it.</returns>
    public float[][]? WithoutStrays(float[][] series) =>
        PhysicalLimits.Of(Variable, sky: null) is var (low, high, _) ? StrayValues.RemoveFrom(series, low, high) : series;

    /// <summary>Ours is (theirs - Zero) × Scale; null for a unit that is not known.</summary>
    public (float Scale, float Zero)? Conversion(string unit) => (unit, Unit) switch
    {
        _ when unit == Unit => (1, 0),
        ("W/m2", "W/m²") => (1, 0),
        ("°F", "°C") => (5 / 9f, 32),
        ("km/h", "m/s") => (1 / 3.6f, 0),
        ("mp/h" or "mph", "m/s") => (0.44704f, 0),
        ("kn", "m/s") => (1852 / 3600f, 0),
        ("inch", "mm") => (25.4f, 0),
        ("inch", "cm") => (2.54f, 0),
        ("m", "cm") => (100, 0),
        ("ft", "cm") => (30.48f, 0),
        _ => null,
    };
}
