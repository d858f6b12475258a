using System.Text;
using SolarEdge.Devices.Modbus;

namespace SolarEdge.Devices.SunSpec;

/// <summary>One information model in a device's chain.</summary>
/// <param name="Address">Of its ID register.</param>
/// <param name="Length">The registers that follow its ID and length.</param>
public readonly record struct SunSpecModel(int Id, int Address, int Length);

/// <summary>Finds a SunSpec device's models, and reads from them. One caller at a time may use it.</summary>
/// <param name="read">Reads registers from the device.</param>
public sealed class SunSpecDevice(Func<RegisterRange, CancellationToken, Task<ushort[]>> read)
{
    private const int HeaderLength = 2, CommonModel = 1, EndOfChain = 0xFFFF, MaxModels = 256;

    private static readonly int[] BaseAddresses = [40000, 0, 50000];

    private List<SunSpecModel>? _models;

    /// <exception cref="DeviceException">The device is silent, or does not speak SunSpec.</exception>
    public async Task<IReadOnlyList<SunSpecModel>> ModelsAsync(CancellationToken cancel) =>
        _models ??= await DiscoverAsync(cancel);

    /// <summary>The maker and the model, as the device names them; empty if it does not.</summary>
    public async Task<string> NameAsync(CancellationToken cancel)
    {
        const int NameLength = 16;
        if (await ModelsAsync(cancel) is not [{ Id: CommonModel, Length: >= 2 * NameLength } common, ..])
            return "";
        ushort[] names = await ReadAsync(common.Address + HeaderLength, 2 * NameLength, cancel);
        return string.Join(' ', names.Chunk(NameLength).Select(Text)).Trim();

        static string Text(ushort[] words) =>
            Encoding.UTF8.GetString([.. words.SelectMany(word => new[] { (byte)(word >> 8), (byte)word })]).Split('\0')[0].Trim();
    }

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
            foreach (var (model, point) in Holders(await ModelsAsync(cancel), quantity, instance))
            {
                ushort[] registers = await ReadAsync(model.Address, point.Span, cancel);
                if (registers[0] != model.Id)
                    throw new DeviceException("its SunSpec models have moved, and will be looked for again");
                if (point.Decode(registers) is { } reading)
                    return reading;
            }
            return null;
        }
        catch (DeviceException)
        {
            // It may come back with other firmware or other settings.
            _models = null;
            throw;
        }
    }

    private static List<(SunSpecModel, SunSpecPoint)> Holders(
        IReadOnlyList<SunSpecModel> models, SunSpecQuantity quantity, int? instance)
    {
        SunSpecPoint[] points = [.. SunSpecPoint.All.Where(point => point.Quantity == quantity)];
        var holders =
            from model in models
            from point in points
            where point.Models.Contains(model.Id) && point.Span <= HeaderLength + model.Length
            select (model, point);
        if (instance is not null || quantity is SunSpecQuantity.InverterPower or SunSpecQuantity.MeterPower)
            holders = holders.Skip((instance ?? 1) - 1).Take(1);
        return holders.ToList() is { Count: > 0 } found ? found : throw new DeviceException(
            $"it has the SunSpec models {string.Join(", ", models.Select(model => model.Id))}, but this needs "
            + $"{(instance > 1 ? $"{instance}" : "one")} of {string.Join(", ", points.SelectMany(point => point.Models))}; "
            + "check quantity, role, instance and unit");
    }

    private async Task<List<SunSpecModel>> DiscoverAsync(CancellationToken cancel)
    {
        foreach (int start in BaseAddresses)
        {
            // The marker spells "SunS".
            if (await HeaderAsync(start, cancel) is not [0x5375, 0x6E53])
                continue;
            List<SunSpecModel> models = [];
            int address = start + HeaderLength;
            // Some devices end the chain with zeros, and some refuse to read the length after its end.
            while (models.Count < MaxModels && address < ushort.MaxValue
                && await HeaderAsync(address, cancel) is [not (0 or EndOfChain) and var id, var length])
            {
                models.Add(new(id, address, length));
                address += HeaderLength + length;
            }
            return models;
        }
        throw new DeviceException(
            "it has no SunSpec marker at 40000, 0 or 50000; turn SunSpec on in its settings, and check unit");
    }

    private async Task<ushort[]?> HeaderAsync(int address, CancellationToken cancel)
    {
        try
        {
            return await ReadAsync(address, HeaderLength, cancel);
        }
        catch (ModbusException refusal) when (refusal.Code is ExceptionCode.IllegalDataAddress or ExceptionCode.IllegalDataValue)
        {
            return null;
        }
    }

    private Task<ushort[]> ReadAsync(int address, int count, CancellationToken cancel) =>
        read(new RegisterRange(RegisterTable.Holding, (ushort)address, (ushort)count), cancel);
}
