using SolarEdge.Devices.Modbus;

namespace SolarEdge.Devices.SunSpec;

/// <summary>One information model in a device's chain.</summary>
/// <param name="Address">Of its ID register.</param>
/// <param name="Length">The registers that follow its ID and length.</param>
public readonly record struct SunSpecModel(int Id, int Address, int Length);

/// <summary>The models that a device lists after its marker.</summary>
internal sealed class SunSpecChain
{
    public const int HeaderLength = 2, CommonModel = 1;

    private const int EndOfChain = 0xFFFF, MaxModels = 256, NameLength = 16;

    private readonly Func<RegisterRange, CancellationToken, Task<ushort[]>> _read;
    private readonly List<SunSpecModel> _models = [];
    private int _next;

    private SunSpecChain(Func<RegisterRange, CancellationToken, Task<ushort[]>> read) => _read = read;

    /// <summary>Where the marker may be, the usual place first.</summary>
    public static IReadOnlyList<int> BaseAddresses { get; } = [40000, 0, 50000];

    public IReadOnlyList<SunSpecModel> Models => _models;

    /// <summary>The failure at which the list ends, if more models may lie behind it.</summary>
    public ModbusException? Interruption { get; private set; }

    /// <exception cref="DeviceException">The device is silent, or does not speak SunSpec.</exception>
    public static async Task<SunSpecChain> FindAsync(
        Func<RegisterRange, CancellationToken, Task<ushort[]>> read, CancellationToken cancel)
    {
        var chain = new SunSpecChain(read);
        List<(int Base, ModbusException Error)> failures = [];
        foreach (int start in BaseAddresses)
        {
            try
            {
                // The marker spells "SunS".
                if (await chain.ReadAsync(start, HeaderLength, cancel) is not [0x5375, 0x6E53])
                    continue;
            }
            catch (ModbusException error) when (!error.IsUnreachable)
            {
                // Asked for registers that they lack, some devices stay silent and some report a failure of their own.
                if (!IsAbsence(error))
                    failures.Add((start, error));
                continue;
            }
            chain._next = start + HeaderLength;
            await chain.ExtendAsync(cancel);
            return chain is { Models: [], Interruption: { } cause } ? throw cause : chain;
        }
        if (failures.Count == BaseAddresses.Count)
            throw failures[0].Error;
        string doubt = failures is [var first, ..] ? $" (at {first.Base}: {first.Error.Message})" : "";
        throw new DeviceException(
            $"it has no SunSpec marker at 40000, 0 or 50000{doubt}; turn SunSpec on in its settings, and check unit");
    }

    /// <summary>Reads on from the last model that is known. A failure keeps those that were found.</summary>
    public async Task ExtendAsync(CancellationToken cancel)
    {
        Interruption = null;
        try
        {
            // Some devices end the chain with zeros, and some fail to give the length after its end.
            while (_models.Count < MaxModels && _next < ushort.MaxValue
                && await ReadAsync(_next, HeaderLength, cancel) is [not (0 or EndOfChain) and var id, var length]
                && _next + length < ushort.MaxValue)
            {
                _models.Add(new(id, _next, length));
                _next += HeaderLength + length;
            }
        }
        catch (ModbusException error)
        {
            Interruption = IsAbsence(error) ? null : error;
        }
    }

    /// <summary>The models of the same device. A logger lists several devices, each after a common model of its own.</summary>
    public List<SunSpecModel> DeviceOf(SunSpecModel model)
    {
        int place = _models.IndexOf(model);
        int first = Math.Max(_models.FindLastIndex(place, other => other.Id == CommonModel), 0);
        int next = _models.FindIndex(place + 1, other => other.Id == CommonModel);
        return _models[first..(next < 0 ? _models.Count : next)];
    }

    /// <summary>The maker and the model, as a device names them in the first of its models; empty if it does not.</summary>
    public async Task<string> NameAsync(IReadOnlyList<SunSpecModel> device, CancellationToken cancel)
    {
        if (device is not [{ Id: CommonModel, Length: >= 2 * NameLength } common, ..])
            return "";
        ushort[] names = await ReadAsync(common.Address + HeaderLength, 2 * NameLength, cancel);
        return string.Join(' ', names.Chunk(NameLength).Select(RegisterText.Decode)).Trim();
    }

    /// <summary>A model's first registers, from its ID on, in as few requests as hold them.</summary>
    /// <exception cref="DeviceException">The device is silent, or another model is there now.</exception>
    public async Task<ushort[]> ReadAsync(SunSpecModel model, int count, CancellationToken cancel)
    {
        ushort[] registers = await ReadAsync(model.Address, Math.Min(count, RegisterRange.MaxCount), cancel);
        if (registers[0] != model.Id)
            throw new DeviceException("its SunSpec models have moved, and will be looked for again");
        while (count - registers.Length is > 0 and int left)
        {
            ushort[] more = await ReadAsync(model.Address + registers.Length, Math.Min(left, RegisterRange.MaxCount), cancel);
            registers = [.. registers, .. more];
        }
        return registers;
    }

    private static bool IsAbsence(ModbusException error) =>
        error.Code is ExceptionCode.IllegalDataAddress or ExceptionCode.IllegalDataValue;

    private Task<ushort[]> ReadAsync(int address, int count, CancellationToken cancel) =>
        _read(new RegisterRange(RegisterTable.Holding, (ushort)address, (ushort)count), cancel);
}
