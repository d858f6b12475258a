namespace SolarEdge.Devices;

/// <summary>A number held in one register or two.</summary>
/// <param name="Divisor">Register counts per unit.</param>
public sealed record RegisterValue(ushort Address, RegisterType Type, double Divisor = 1, bool LowWordFirst = false)
{
    public ushort Count => Type is RegisterType.Signed16 or RegisterType.Unsigned16 ? (ushort)1 : (ushort)2;

    /// <param name="words">The registers from <see cref="Address"/> on.</param>
    internal double Decode(ReadOnlySpan<ushort> words)
    {
        int bits = Count == 1 ? words[0] : LowWordFirst ? words[1] << 16 | words[0] : words[0] << 16 | words[1];
        return Type switch
        {
            RegisterType.Signed16 => (short)bits / Divisor,
            RegisterType.Unsigned16 or RegisterType.Signed32 => bits / Divisor,
            RegisterType.Unsigned32 => (uint)bits / Divisor,
            RegisterType.Real32 => BitConverter.Int32BitsToSingle(bits) / Divisor,
            _ => throw new InvalidOperationException($"Unknown register type {Type}."),
        };
    }
}

public enum RegisterType
{
    Signed16,
    Unsigned16,
    Signed32,
    Unsigned32,

    /// <summary>IEEE 754 single precision.</summary>
    Real32,
}
