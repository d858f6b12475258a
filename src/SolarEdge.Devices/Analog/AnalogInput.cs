namespace SolarEdge.Devices.Analog;

/// <summary>One input of an analog-to-digital converter.</summary>
public abstract record AnalogInput
{
    /// <summary>The most that the input can measure.</summary>
    public abstract double LimitVolts { get; }

    /// <summary>The count at which the converter saturates.</summary>
    internal abstract int TopCount { get; }

    public abstract double VoltsPerCount(AnalogSignal signal);
}

/// <summary>A 16-bit ADS1115 on I2C.</summary>
/// <param name="Differential">Measures against the next channel instead of ground: 0 against 1, or 2 against 3.</param>
public sealed record Ads1115Input(int Bus, int Address, int Channel, bool Differential) : AnalogInput
{
    /// <summary>The amplifier's ranges, by their code in the configuration register.</summary>
    private static readonly double[] RangeVolts = [6.144, 4.096, 2.048, 1.024, 0.512, 0.256];

    /// <summary>No input may exceed the chip's supply, which is at most this.</summary>
    public override double LimitVolts => 5.5;

    internal override int TopCount => short.MaxValue;

    public override double VoltsPerCount(AnalogSignal signal) => RangeVolts[RangeFor(signal)] / 32768;

    public override string ToString() => $"/dev/i2c-{Bus}, address 0x{Address:X2}, channel {Channel}";

    /// <summary>The finest range that leaves room for a loop's failure level.</summary>
    internal static int RangeFor(AnalogSignal signal) =>
        Math.Max(Array.FindLastIndex(RangeVolts, range => range >= 1.1 * signal.PeakVolts), 0);
}

/// <summary>A 12-bit MCP3208 on SPI.</summary>
public sealed record Mcp3208Input(int Bus, int ChipSelect, int Channel, double ReferenceVolts) : AnalogInput
{
    public override double LimitVolts => ReferenceVolts;

    internal override int TopCount => 4095;

    public override double VoltsPerCount(AnalogSignal signal) => ReferenceVolts / 4096;

    public override string ToString() => $"/dev/spidev{Bus}.{ChipSelect}, channel {Channel}";
}
