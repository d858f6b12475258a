namespace SolarEdge.Devices;

/// <summary>One sample, in the unit of the sensor's quantity.</summary>
/// <param name="Fault">Why the value must not be used; null for a good one.</param>
/// <param name="State">Known only of inverters that report it.</param>
public readonly record struct SensorReading(double Value, string? Fault, InverterState? State = null)
{
    /// <summary>The part of a power that was measured on the PV strings, before the inverter's losses.</summary>
    internal double DcKw { get; init; }

    public static SensorReading Faulty(string fault) => new(double.NaN, fault);

    /// <summary>An inverter that says that it has stopped delivers nothing, whether or not it measures that.</summary>
    internal static SensorReading? OfUnmeasured(InverterState? state) =>
        state is InverterState.Off or InverterState.Sleeping or InverterState.Fault or InverterState.Standby
            ? new(0, null, state)
            : null;
}

/// <summary>SunSpec's operating states, numbered as in its models 101 to 113.</summary>
public enum InverterState
{
    Off = 1,
    Sleeping,
    Starting,
    Running,
    Throttled,
    ShuttingDown,
    Fault,
    Standby,
}
