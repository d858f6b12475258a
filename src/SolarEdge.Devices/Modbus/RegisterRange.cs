namespace SolarEdge.Devices.Modbus;

/// <summary>Consecutive registers or discrete inputs, from a zero-based address.</summary>
public readonly record struct RegisterRange(RegisterTable Table, ushort Start, ushort Count)
{
    /// <summary>The most that fit in one reply.</summary>
    public const int MaxCount = 125;

    /// <summary>How many bytes of data its reply holds.</summary>
    internal int ReplyBytes => Table == RegisterTable.DiscreteInput ? (Count + 7) / 8 : 2 * Count;
}

/// <summary>Each value is the function code that reads the table.</summary>
public enum RegisterTable
{
    /// <summary>Single bits. Each is read as a register of 0 or 1.</summary>
    DiscreteInput = 2,
    Holding = 3,
    Input = 4,
}
