using SolarEdge.Devices.Modbus;

namespace SolarEdge.Devices.SunSpec;

/// <summary>Finds a SunSpec device's models, and reads from them. One caller at a time may use it.</summary>
/// <param name="read">Reads registers from the device.</param>
public sealed class SunSpecDevice(Func<RegisterRange, CancellationToken, Task<ushort[]>> read)
{
    /// <summary>A silent device is mostly asleep, and a search triples its timeouts. But its models may have moved.</summary>
    private const int SilencesPerSearch = 30;

    private readonly Dictionary<int, SunSpecInverter> _inverters = [];
    private SunSpecChain? _chain;
    private int _silences;

    internal PowerSide Side { get; init; }

    /// <summary>The modules of model 160 that are PV strings, from 1; null to tell by their names.</summary>
    internal int[]? Strings { get; init; }

    /// <exception cref="DeviceException">The device is silent, or does not speak SunSpec.</exception>
    public async Task<IReadOnlyList<SunSpecModel>> ModelsAsync(CancellationToken cancel) =>
        [.. (await ChainAsync(cancel)).Models];

    /// <summary>The maker and the model, as the device names them; empty if it does not.</summary>
    public async Task<string> NameAsync(CancellationToken cancel)
    {
        var chain = await ChainAsync(cancel);
        return await chain.NameAsync(chain.Models, cancel);
    }

    /// <summary>Reads one quantity. The power of an inverter with a battery is that of its PV strings, as DC.</summary>
    /// <param name="instance">
    /// Which of the models that hold the quantity, from 1. Without it, power is read from the first, since the next may be
    /// another device, and anything else from the first that has a value.
    /// </param>
    /// <returns>Null if the device marks the value as not implemented, as some inverters do at night.</returns>
    /// <exception cref="DeviceException">The device is silent, or has no such model.</exception>
    public async Task<SensorReading?> ReadAsync(SunSpecQuantity quantity, int? instance, CancellationToken cancel)
    {
        try
        {
            if (_silences >= SilencesPerSearch)
            {
                _silences = 0;
                _chain = await SunSpecChain.FindAsync(read, cancel);
            }
            SensorReading? reading = await ReadAsync(await ChainAsync(cancel), quantity, instance, cancel);
            _silences = 0;
            return reading;
        }
        catch (ModbusException error) when (error.IsSilence && error != _chain?.Interruption)
        {
            _silences++;
            throw;
        }
        catch (DeviceException)
        {
            // It may have other firmware or other settings now.
            _chain = null;
            throw;
        }
    }

    /// <summary>The strings from which an inverter's power was last read; null for its AC side.</summary>
    internal SunSpecStrings? StringsOf(int? instance) => _inverters.GetValueOrDefault(instance ?? 1)?.Strings;

    private static List<(SunSpecModel, SunSpecPoint)> Holders(SunSpecChain chain, SunSpecQuantity quantity, int? instance)
    {
        SunSpecPoint[] points = [.. SunSpecPoint.All.Where(point => point.Quantity == quantity)];
        var holders =
            from model in chain.Models
            from point in points
            where point.Models.Contains(model.Id) && point.Span <= SunSpecChain.HeaderLength + model.Length
            select (model, point);
        if (instance is not null || quantity is SunSpecQuantity.InverterPower or SunSpecQuantity.MeterPower)
            holders = holders.Skip((instance ?? 1) - 1).Take(1);
        return holders.ToList() is { Count: > 0 } found ? found : throw new DeviceException(
            $"it has the SunSpec models {string.Join(", ", chain.Models.Select(model => model.Id))}"
            + $"{(chain.Interruption is { } cause ? $" (and then: {cause.Message})" : "")}, but this needs "
            + $"{(instance > 1 ? $"{instance}" : "one")} of {string.Join(", ", points.SelectMany(point => point.Models))}; "
            + "check quantity, role, instance and unit");
    }

    private async ValueTask<SunSpecChain> ChainAsync(CancellationToken cancel) =>
        _chain ??= await SunSpecChain.FindAsync(read, cancel);

    private async Task<SensorReading?> ReadAsync(
        SunSpecChain chain, SunSpecQuantity quantity, int? instance, CancellationToken cancel)
    {
        foreach (var (model, point) in Holders(chain, quantity, instance))
        {
            SensorReading? reading = quantity == SunSpecQuantity.InverterPower
                ? await InverterOf(instance ?? 1).ReadAsync(chain, model, point, cancel)
                : point.Decode(await chain.ReadAsync(model, point.Span, cancel));
            if (reading is not null)
                return reading;
        }
        return null;
    }

    private SunSpecInverter InverterOf(int instance) =>
        _inverters.TryGetValue(instance, out var known) ? known : _inverters[instance] = new(Side, Strings);
}
