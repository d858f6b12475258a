using static SolarEdge.Devices.RegisterType;

namespace SolarEdge.Devices.SunSpec;

/// <summary>What a SunSpec device can give. Power is in kW, the state of charge in %, the rest in SunSpec's units.</summary>
public enum SunSpecQuantity
{
    InverterPower,
    MeterPower,
    Ghi,
    Poa,
    Dhi,
    Dni,
    TempModule,
    TempAir,
    WindSpeed,
    StateOfCharge,
}

/// <summary>Where some of SunSpec's information models hold a quantity. Offsets count from a model's ID register.</summary>
/// <param name="ScaleFactor">The offset of the power of ten by which the value is multiplied.</param>
/// <param name="State">The offset of an inverter's operating state.</param>
/// <param name="FirstState">The number of the state "off".</param>
internal sealed record SunSpecPoint(
    SunSpecQuantity Quantity, int[] Models, RegisterValue Value, int? ScaleFactor = null, int? State = null, int FirstState = 1)
{
    public const int WattsPerKw = 1000, MaxExponent = 10;

    public static IReadOnlyList<SunSpecPoint> All { get; } =
    [
        new(SunSpecQuantity.InverterPower, [101, 102, 103], new(14, Signed16, WattsPerKw), ScaleFactor: 15, State: 38),
        new(SunSpecQuantity.InverterPower, [111, 112, 113], new(22, Real32, WattsPerKw), State: 48),
        new(SunSpecQuantity.InverterPower, [701], new(10, Signed16, WattsPerKw), ScaleFactor: 116, State: 4, FirstState: 0),
        new(SunSpecQuantity.MeterPower, [201, 202, 203, 204], new(18, Signed16, WattsPerKw), ScaleFactor: 22),
        new(SunSpecQuantity.MeterPower, [211, 212, 213, 214], new(28, Real32, WattsPerKw)),
        new(SunSpecQuantity.Ghi, [302, 308], new(2, Unsigned16)),
        new(SunSpecQuantity.Poa, [302], new(3, Unsigned16)),
        new(SunSpecQuantity.Dhi, [302], new(4, Unsigned16)),
        new(SunSpecQuantity.Dni, [302], new(5, Unsigned16)),
        new(SunSpecQuantity.TempModule, [303], new(2, Signed16, Divisor: 10)),
        new(SunSpecQuantity.TempModule, [308], new(3, Signed16, Divisor: 10)),
        new(SunSpecQuantity.TempAir, [307], new(2, Signed16, Divisor: 10)),
        new(SunSpecQuantity.TempAir, [308], new(4, Signed16, Divisor: 10)),
        new(SunSpecQuantity.WindSpeed, [307], new(5, Signed16)),
        new(SunSpecQuantity.WindSpeed, [308], new(5, Unsigned16)),
        new(SunSpecQuantity.StateOfCharge, [124], new(8, Unsigned16), ScaleFactor: 22),
        new(SunSpecQuantity.StateOfCharge, [713], new(4, Unsigned16), ScaleFactor: 8),
        new(SunSpecQuantity.StateOfCharge, [802], new(11, Unsigned16), ScaleFactor: 56),
    ];

    /// <summary>The registers from the ID on that are read in one request, as a scale factor may change at any time.</summary>
    public int Span => Math.Max(Value.Address + Value.Count, Math.Max(ScaleFactor ?? 0, State ?? 0) + 1);

    /// <returns>Null if the device marks the value as not implemented.</returns>
    public SensorReading? Decode(ReadOnlySpan<ushort> model)
    {
        int exponent = ScaleFactor is { } factor ? (short)model[factor] : 0;
        double value = Value.Decode(model[Value.Address..]) * Math.Pow(10, exponent);
        bool isAbsent = (Value.Type, model[Value.Address]) is (Signed16, 0x8000) or (Unsigned16, 0xFFFF)
            || Math.Abs(exponent) > MaxExponent || !double.IsFinite(value);
        return isAbsent ? SensorReading.OfUnmeasured(StateIn(model)) : new(value, null, StateIn(model));
    }

    public InverterState? StateIn(ReadOnlySpan<ushort> model) =>
        State is { } at && (InverterState)(model[at] - FirstState + 1) is var told && Enum.IsDefined(told) ? told : null;
}
