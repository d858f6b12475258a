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
    /// <summary>For registers that lie too far from <see cref="Request"/> to be read with it.</summary>
    internal RegisterRange[] LaterRequests { get; init; } = [];

    /// <summary>Added to <see cref="Value"/>, as an inverter's other strings are.</summary>
    internal RegisterValue[] Addends { get; init; } = [];

    internal StateRegister? State { get; init; }

    /// <summary>The operating mode in which the device has given up measuring, and the register that holds it.</summary>
    internal (ushort Address, ushort Mode)? FatalMode { get; init; }

    /// <summary>Whether a fault may be a past one, which reading it has cleared.</summary>
    internal bool HasLatches => Status?.Latches is not null;

    /// <summary>A device of which one value alone is read.</summary>
    public static SensorProfile OfValue(string name, SerialSettings serial, RegisterTable table, RegisterValue value) =>
        new(name, serial, new RegisterRange(table, value.Address, value.Count), value);

    /// <summary>Turns the reply to <see cref="Request"/> into a reading.</summary>
    public SensorReading Decode(ReadOnlySpan<ushort> registers) => Decode(registers, lost: null);

    /// <param name="lost">What earlier samples of the same device have shown; null for a single sample.</param>
    private SensorReading Decode(ReadOnlySpan<ushort> registers, LostParts? lost)
    {
        InverterState? state = State?.Decode(From(State.Code.Address, registers));
        if (Sum(registers, lost, out bool isPartial) is not var (value, dcKw))
        {
            return SensorReading.OfUnmeasured(state) ?? SensorReading.Faulty(Value.MissingCount is null
                ? "the value is not a number"
                : "it marks the value as not available; check that it measures this");
        }
        if (isPartial)
            return SensorReading.OfUnmeasured(state) ?? SensorReading.Faulty(LostParts.Fault);
        if (Scale is not null)
        {
            short decimals = (short)From(Scale.Address, registers)[0];
            if (decimals < Scale.Min || decimals > Scale.Max)
                return new(double.NaN, $"scale register is {decimals}, not {Scale.Min} to {Scale.Max}; is this a {Name}?");
            value /= Math.Pow(10, decimals);
        }
        string? fault = FatalMode is var (at, fatal) && From(at, registers)[0] == fatal
            ? "it is in its error mode; switch it off and on, and have it repaired if that stays"
            : Status?.Describe(From(Status.Address, registers)[0]);
        return new(value, fault, state) { DcKw = dcKw };
    }

    /// <exception cref="DeviceException">The device is silent, or refuses.</exception>
    internal async Task<SensorReading> ReadAsync(
        Func<RegisterRange, CancellationToken, Task<ushort[]>> read, LostParts? lost, CancellationToken cancel)
    {
        ushort[] registers = await read(Request, cancel);
        foreach (var request in LaterRequests)
            registers = [.. registers, .. await read(request, cancel)];
        // The sample stays flagged, since only the next can show whether the cause has passed.
        if (Status?.Latches is { } latches && (From(Status.Address, registers)[0] & ((1 << latches.Count) - 1)) != 0)
            await ReleaseAsync(latches);
        return Decode(registers, lost);

        async Task ReleaseAsync(RegisterRange inputs)
        {
            try
            {
                await read(inputs, cancel);
            }
            catch (ModbusException)
            {
                // Some gateways pass on no such request. The flag says more than their refusal.
            }
        }
    }

    /// <summary>An input that is not fitted, or is still dark, has no value and adds nothing.</summary>
    /// <returns>Null if none has a value.</returns>
    private (double Total, double Dc)? Sum(ReadOnlySpan<ushort> registers, LostParts? lost, out bool isPartial)
    {
        isPartial = false;
        (double Total, double Dc)? sum = null;
        for (int i = 0; i <= Addends.Length; i++)
        {
            RegisterValue term = i == 0 ? Value : Addends[i - 1];
            double value = term.Decode(From(term.Address, registers));
            isPartial |= lost?.Note(i, value) == true;
            if (double.IsFinite(value))
                sum = ((sum?.Total ?? 0) + value, (sum?.Dc ?? 0) + (term.IsDc ? value : 0));
        }
        return sum;
    }

    /// <param name="replies">To all requests, one after the other.</param>
    private ReadOnlySpan<ushort> From(ushort address, ReadOnlySpan<ushort> replies)
    {
        RegisterRange request = Request;
        foreach (var later in LaterRequests)
        {
            if (address < later.Start)
                break;
            replies = replies[request.Count..];
            request = later;
        }
        return replies[(address - request.Start)..];
    }
}

/// <summary>A signed register n: the value is divided by 10^n. SunSpec's scale factors have the opposite sign.</summary>
public sealed record DecimalsRegister(ushort Address, short Min, short Max);

/// <param name="FaultBits">The meaning of each bit from bit 0 up. Higher bits are ignored.</param>
public sealed record StatusRegister(ushort Address, IReadOnlyList<string> FaultBits)
{
    /// <summary>The mask of those bits that say nothing of the value.</summary>
    internal int HarmlessBits { get; init; }

    /// <summary>The discrete inputs that mirror the lowest bits. Each bit stays set until its input is read.</summary>
    internal RegisterRange? Latches { get; init; }

    internal string? Describe(ushort status) => (status & ~HarmlessBits & ((1 << FaultBits.Count) - 1)) is not 0 and var faults
        ? string.Join(", ", FaultBits.Where((_, bit) => (faults >> bit & 1) == 1))
        : null;
}

/// <summary>An inverter's operating state, in its maker's codes. A code that is not listed says nothing.</summary>
internal sealed record StateRegister(RegisterValue Code, IReadOnlyDictionary<long, InverterState> States)
{
    public InverterState? Decode(ReadOnlySpan<ushort> words) =>
        States.TryGetValue((long)Code.Decode(words), out var state) ? state : null;
}
