using SolarEdge.Configuration;
using SolarEdge.Devices;

namespace SolarEdge.Sensors;

internal static class Calibration
{
    /// <summary>Turns what a source gave into the unit of the sensor's quantity.</summary>
    public static SensorReading Apply(SensorSettings sensor, SensorReading raw)
    {
        if (raw.Fault is not null)
            return raw;
        // A float32 register holds a code such as -999.9 only to its own precision.
        if (sensor.MissingValue is { } code && (raw.Value == code || raw.Value == (float)code))
            return SensorReading.Faulty($"it gives its missing_value, {code}");
        double value = raw.Value * sensor.Scale + sensor.Offset;
        return SensorTables.States.Contains(sensor.Quantity) && value is < 0 or > 1
            ? SensorReading.Faulty($"{sensor.Quantity} is {value}, not 0 to 1; check scale and offset")
            : raw with { Value = value };
    }
}
