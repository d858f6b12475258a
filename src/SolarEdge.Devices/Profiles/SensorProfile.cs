using SolarEdge.Devices.Modbus;

namespace SolarEdge.Devices;

/// <summary>A sensor's register map. Addresses are zero-based, as on the wire.</summary>
/// <param name="Name">As written in the site file.</param>
/// <param name="Serial">The factory settings.</param>
/// <param name="Request">Read at once, so that a value, its scale and its status belong together.</param>
/// <param name="Scale">The register, if any, that holds the value's number of decimals.</param>
/// <param name="Status">The register, if any, in which the device flags a bad value.</param>
public sealed record SensorProfile(
    string Name,
    SerialSettings Serial,
    RegisterRange Request,
    RegisterValue Value,
    DecimalsRegister? Scale = null,
    StatusRegister? Status = null)
{
    /// <summary>A device of which one value alone is read.</summary>
    public static SensorProfile OfValue(string name, SerialSettings serial, RegisterTable table, RegisterValue value) =>
        new(name, serial, new RegisterRange(table, value.Address, value.Count), value);

    /// <summary>Turns the reply to <see cref="Request"/> into a reading.</summary>
    public SensorReading Decode(ReadOnlySpan<ushort> registers)
    {
        double value = Value.Decode(registers[(Value.Address - Request.Start)..]);
        string? fault = Status?.Describe(registers[Status.Address - Request.Start]);
        if (Scale is not null)
        {
            short decimals = (short)registers[Scale.Address - Request.Start];
            if (decimals < Scale.Min || decimals > Scale.Max)
                return new(double.NaN, $"scale register is {decimals}, not {Scale.Min} to {Scale.Max}; is this a {Name}?");
            value /= Math.Pow(10, decimals);
        }
        return new(value, fault ?? (double.IsFinite(value) ? null : "the value is not a number"));
    }
}

/// <summary>One sample, in the unit of the sensor's quantity.</summary>
/// <param name="Fault">Why the value must not be used; null for a good one.</param>
/// <param name="State">Known only of inverters that report it.</param>
public readonly record struct SensorReading(double Value, string? Fault, InverterState? State = null)
{
    public static SensorReading Faulty(string fault) => new(double.NaN, fault);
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

/// <summary>A signed register n: the value is divided by 10^n. SunSpec's scale factors have the opposite sign.</summary>
public sealed record DecimalsRegister(ushort Address, short Min, short Max);

/// <param name="FaultBits">The meaning of each bit from bit 0 up. Higher bits are ignored.</param>
public sealed record StatusRegister(ushort Address, IReadOnlyList<string> FaultBits)
{
    internal string? Describe(ushort status) => (status & ((1 << FaultBits.Count) - 1)) == 0
        ? null
        : string.Join(", ", FaultBits.Where((_, bit) => (status >> bit & 1) == 1));
}
