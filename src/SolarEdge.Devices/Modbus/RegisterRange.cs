namespace SolarEdge.Devices.Modbus;

/// <summary>Consecutive registers, from a zero-based address.</summary>
public readonly record struct RegisterRange(RegisterTable Table, ushort Start, ushort Count)
{
    /// <summary>The most that fit in one reply.</summary>
    public const int MaxCount = 125;
}

/// <summary>Each value is the function code that reads the table.</summary>
public enum RegisterTable
{
    Holding = 3,
    Input = 4,
}
