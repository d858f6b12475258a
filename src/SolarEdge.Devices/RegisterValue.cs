namespace SolarEdge.Devices;

/// <summary>A number held in one register, or in two with the high word first.</summary>
/// <param name="Divisor">Register counts per unit.</param>
public sealed record RegisterValue(ushort Address, RegisterType Type, double Divisor = 1)
{
    /// <param name="words">The registers from <see cref="Address"/> on.</param>
    internal double Decode(ReadOnlySpan<ushort> words) => Type switch
    {
        RegisterType.Signed16 => (short)words[0] / Divisor,
        RegisterType.Unsigned16 => words[0] / Divisor,
        RegisterType.Signed32 => (words[0] << 16 | words[1]) / Divisor,
        RegisterType.Real32 => BitConverter.Int32BitsToSingle(words[0] << 16 | words[1]) / Divisor,
        _ => throw new InvalidOperationException($"Unknown register type {Type}."),
    };
}

public enum RegisterType
{
    Signed16,
    Unsigned16,
    Signed32,

    /// <summary>IEEE 754 single precision.</summary>
    Real32,
}
