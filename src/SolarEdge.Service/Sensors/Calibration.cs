using SolarEdge.Devices;

namespace SolarEdge.Service.Sensors;

internal static class Calibration
{
    /// <summary>A meter with nothing to measure may read a little below zero.</summary>
    private const double LeastLoadKw = -0.05;

    private const double MostLoadKw = 1e7, MostPrice = 1e6;

    /// <summary>Turns what a source gave into the unit of the sensor's quantity.</summary>
    public static SensorReading Apply(SensorSettings sensor, SensorReading raw)
    {
        if (raw.Fault is not null)
            return raw;
        // A float32 register holds a code such as -999.9 only to its own precision.
        if (sensor.MissingValue is { } code && (raw.Value == code || raw.Value == (float)code))
            return SensorReading.Faulty($"it gives its missing_value, {code}");
        double value = raw.Value * sensor.Scale + sensor.Offset;
        string? fault = value switch
        {
            < 0 or > 1 when SensorTables.States.Contains(sensor.Quantity) => "not 0 to 1; check scale and offset",
            < LeastLoadKw or > MostLoadKw when sensor.Quantity == PlanQuantities.LoadKw =>
                "which no site consumes; check the scale and its sign, and that the meter is not the grid's",
            < -MostPrice or > MostPrice when PlanQuantities.Prices.Contains(sensor.Quantity) =>
                "which is no price per kWh; check scale and offset",
            _ => null,
        };
        return fault is null ? raw with { Value = value } : SensorReading.Faulty($"{sensor.Quantity} is {value}, {fault}");
    }
}
