namespace SolarEdge.Devices;

/// <summary>A number held in one register or two.</summary>
/// <param name="Divisor">Register counts per unit.</param>
public sealed record RegisterValue(ushort Address, RegisterType Type, double Divisor = 1, bool LowWordFirst = false)
{
    public ushort Count => Type is RegisterType.Signed16 or RegisterType.Unsigned16 ? (ushort)1 : (ushort)2;

    /// <summary>The count by which the device says that it has no value. A signed one may be given as its bits.</summary>
    internal double? MissingCount { get; init; }

    /// <summary>Whether it is a power that is measured before the inverter's losses.</summary>
    internal bool IsDc { get; init; }

    /// <param name="words">The registers from <see cref="Address"/> on.</param>
    /// <returns>NaN for <see cref="MissingCount"/>.</returns>
    internal double Decode(ReadOnlySpan<ushort> words)
    {
        int bits = Count == 1 ? words[0] : LowWordFirst ? words[1] << 16 | words[0] : words[0] << 16 | words[1];
        double count = Type switch
        {
            RegisterType.Signed16 => (short)bits,
            RegisterType.Unsigned16 or RegisterType.Signed32 => bits,
            RegisterType.Unsigned32 => (uint)bits,
            RegisterType.Real32 => (double)BitConverter.Int32BitsToSingle(bits),
            _ => throw new InvalidOperationException($"Unknown register type {Type}."),
        };
        bool isMissing = MissingCount is { } code
            && (Type == RegisterType.Real32 ? count == (float)code : count == code || (uint)bits == code);
        return isMissing ? double.NaN : count / Divisor;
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
