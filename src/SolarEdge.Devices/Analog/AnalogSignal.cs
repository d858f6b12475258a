namespace SolarEdge.Devices.Analog;

/// <summary>How a sensor's value follows from the voltage at a converter's input.</summary>
public abstract record AnalogSignal
{
    /// <summary>The input at the top of the sensor's range.</summary>
    public abstract double PeakVolts { get; }

    /// <summary>The change of the value for one volt at the input.</summary>
    public abstract double UnitsPerVolt { get; }

    public abstract SensorReading Convert(double volts);
}

/// <summary>A pyranometer's bare output, of some microvolts per W/m².</summary>
/// <param name="Gain">Of an amplifier before the converter.</param>
public sealed record Thermopile(double SensitivityUvPerWm2, double Gain = 1) : AnalogSignal
{
    /// <summary>Cloud enhancement seldom goes beyond this.</summary>
    private const double PeakWm2 = 1600;

    public override double PeakVolts => PeakWm2 / UnitsPerVolt;

    public override double UnitsPerVolt => 1e6 / (SensitivityUvPerWm2 * Gain);

    public override SensorReading Convert(double volts) => new(volts * UnitsPerVolt, null);
}

/// <summary>A transmitter that gives 0 V at <paramref name="Min"/> and 10 V at <paramref name="Max"/>.</summary>
/// <param name="Gain">The ratio of the divider before the converter.</param>
public sealed record TenVoltSignal(double Min, double Max, double Gain) : AnalogSignal
{
    public override double PeakVolts => 10 * Gain;

    public override double UnitsPerVolt => (Max - Min) / PeakVolts;

    public override SensorReading Convert(double volts) => new(Min + volts * UnitsPerVolt, null);
}

/// <summary>A 4-20 mA loop across a shunt. Its failure levels are those of NAMUR NE 43.</summary>
public sealed record CurrentLoop(double Min, double Max, double ShuntOhm) : AnalogSignal
{
    private const double LowestMa = 3.6, HighestMa = 21;

    public override double PeakVolts => 0.020 * ShuntOhm;

    public override double UnitsPerVolt => (Max - Min) / (0.016 * ShuntOhm);

    public override SensorReading Convert(double volts) => (1000 * volts / ShuntOhm) switch
    {
        <= LowestMa and var ma => SensorReading.Faulty($"the loop is open ({ma:F1} mA); check its wiring and its supply"),
        >= HighestMa and var ma => SensorReading.Faulty($"the loop carries {ma:F1} mA; check for a short, and shunt_ohm"),
        var ma => new(Min + (ma - 4) / 16 * (Max - Min), null),
    };
}
