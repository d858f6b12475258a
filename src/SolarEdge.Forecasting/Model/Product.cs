namespace SolarEdge.Forecasting.Model;

/// <summary>One message from a weather model, a satellite or another forecaster. A missing value is NaN.</summary>
/// <param name="Available">When it became known: as stated in a replay, and its arrival when live.</param>
public abstract record Product(string Source, DateTimeOffset Available);

/// <summary>One run of a weather model, or of another provider's power forecast.</summary>
/// <param name="Variables">Interval means by name, each as [member][step]. Member 0 is the control.</param>
public sealed record WeatherProduct(
    string Source,
    DateTimeOffset Run,
    DateTimeOffset Available,
    DateTimeOffset Start,
    TimeSpan Step,
    IReadOnlyDictionary<string, float[][]> Variables,
    WeatherCells? Cells = null) : Product(Source, Available);

/// <summary>The model's cells around the site.</summary>
/// <param name="Ghi">[cell][step], south to north, and west to east within a row.</param>
public sealed record WeatherCells(int Rows, int Columns, double StepDeg, float[][] Ghi);

/// <summary>One satellite map, taken at an instant.</summary>
/// <param name="Values">South to north, and west to east within a row.</param>
/// <param name="SatelliteLongitudeDeg">Where the geostationary satellite stands; needed for reflectance.</param>
public sealed record SatelliteProduct(
    string Source,
    DateTimeOffset Time,
    DateTimeOffset Available,
    SatelliteQuantity Quantity,
    MapGrid Grid,
    float[] Values,
    double? SatelliteLongitudeDeg = null) : Product(Source, Available);

public enum SatelliteQuantity
{
    Ghi,
    CloudIndex,

    /// <summary>The visible reflectance factor, not yet divided by the cosine of the solar zenith.</summary>
    Reflectance,
}

/// <summary>A regular grid whose first pixel is centred on the given corner.</summary>
public sealed record MapGrid(double SouthDeg, double WestDeg, double StepDeg, int Rows, int Columns);
