using SolarEdge.Devices;
using SolarEdge.Devices.Modbus;
using SolarEdge.Devices.SunSpec;

namespace SolarEdge.Checks;

/// <summary>A profile that reads a unit.</summary>
/// <param name="IsCertain">Whether the device says what it is. Otherwise it merely gives values that could be right.</param>
/// <param name="Text">What was read. It may hold any character.</param>
internal sealed record ProfileFit(string Profile, SerialSettings Serial, bool IsCertain, string Text, string[] Quantities)
{
    /// <summary>What speaks against it, though the device seems to say what it is.</summary>
    public string? Doubt { get; init; }
}

/// <summary>Finds out which profiles fit one Modbus unit, by reading alone.</summary>
internal sealed class UnitProbe(Func<RegisterRange, CancellationToken, Task<ushort[]>> read)
{
    private static readonly RegisterRange[] SunSpecMarkers =
        [.. SunSpecChain.BaseAddresses.Select(start => new RegisterRange(RegisterTable.Holding, (ushort)start, 2))];

    /// <summary>A refusal is an answer too. Some devices answer only for their own registers, so those are tried next.</summary>
    /// <param name="atEveryBase">Whether SunSpec's rarer bases are worth a silence each.</param>
    /// <exception cref="DeviceException">The bus cannot be reached.</exception>
    public async Task<bool> AnswersAsync(IEnumerable<DeviceProfile> likely, bool atEveryBase, CancellationToken cancel)
    {
        var requests = likely.Select(profile => profile.Identity?.Request ?? profile.Quantities.Values.First().Request);
        foreach (var request in SunSpecMarkers.Take(atEveryBase ? SunSpecMarkers.Length : 1).Union(requests))
        {
            try
            {
                await read(request, cancel);
                return true;
            }
            catch (ModbusException error) when (!error.IsUnreachable)
            {
                if (!error.IsSilence)
                    return true;
            }
        }
        return false;
    }

    /// <summary>Guesses are given only where nothing is certain, since many devices give zeros for any register.</summary>
    public async Task<List<ProfileFit>> FitsAsync(IEnumerable<DeviceProfile> profiles, bool withSunSpec, CancellationToken cancel)
    {
        List<ProfileFit> fits = withSunSpec && await OrNull(SunSpecAsync(cancel)) is { } sunSpec ? [sunSpec] : [];
        List<(DeviceProfile Device, ProfileFit Fit)> mapped = [];
        foreach (var profile in profiles)
        {
            if (await OrNull(FitAsync(profile, cancel)) is { } fit)
                mapped.Add((profile, fit));
        }
        // A type code is a small number, which another device may have in the same register. Only one map can be right.
        bool areRivals = mapped.Where(entry => entry.Fit.IsCertain)
            .DistinctBy(entry => entry.Device.Quantities.Values.First().Request).Count() > 1;
        fits.AddRange(mapped.Select(entry => areRivals ? entry.Fit with { Doubt = "another profile fits too" } : entry.Fit));
        return fits.Exists(fit => fit.IsCertain) ? fits.FindAll(fit => fit.IsCertain) : fits;
    }

    private static async Task<T?> OrNull<T>(Task<T?> reading)
    {
        try
        {
            return await reading;
        }
        catch (DeviceException error) when (error is not ModbusException { IsUnreachable: true })
        {
            return default;
        }
    }

    /// <summary>Another maker's bits, read as a float, tend to be vanishingly small or huge.</summary>
    private static bool IsPlausible(string quantity, double value) => Math.Abs(value) is 0 or > 1e-6 && quantity switch
    {
        Variables.PowerKw => value is > -100 and < 1e6,
        Variables.BatterySoc => value is >= 0 and <= 100,
        _ => !SensorTables.Irradiances.Contains(quantity) || value is > -50 and < 2000,
    };

    private static string Describe(string quantity, SensorReading reading) => reading.Fault is { } fault
        ? $"{quantity} has no value now ({fault})"
        : SensorCheck.Describe(quantity, reading) + (reading.DcKw != 0 ? ", before the inverter's losses" : "");

    private async Task<ProfileFit?> FitAsync(DeviceProfile device, CancellationToken cancel)
    {
        List<string> texts = [], quantities = [];
        if (device.Identity is { } identity)
        {
            ushort[] reply = await read(identity.Request, cancel);
            if (!identity.Matches(reply))
                return null;
            texts.Add(identity.Describe(reply));
        }
        bool isCertain = device.Identity is { IsProof: true };
        string? doubt = null;
        // A pyranometer's irradiances are all one value.
        foreach (var (quantity, profile) in device.Quantities.DistinctBy(entry => entry.Value))
        {
            SensorReading? sample = await OrNull(SampleAsync(profile, cancel));
            if (sample is { Fault: null } good ? isCertain || IsPlausible(quantity, good.Value)
                : sample is not null && isCertain && quantity != Variables.BatterySoc)
            {
                texts.Add(Describe(quantity, sample!.Value));
                quantities.Add(quantity);
                if (sample.Value is { Fault: null, Value: var value } && !IsPlausible(quantity, value))
                    doubt = $"that {quantity} is not plausible";
            }
            else if (!isCertain && quantities.Count == 0)
            {
                return null;
            }
        }
        return quantities is []
            ? null
            : new(device.Name, device.Serial, isCertain, string.Join("; ", texts), [.. quantities]) { Doubt = doubt };
    }

    private async Task<SensorReading?> SampleAsync(SensorProfile profile, CancellationToken cancel)
    {
        var reading = await profile.ReadAsync(read, lost: null, cancel);
        return reading.Fault is not null && profile.HasLatches ? await profile.ReadAsync(read, lost: null, cancel) : reading;
    }

    private async Task<ProfileFit?> SunSpecAsync(CancellationToken cancel)
    {
        var device = new SunSpecDevice(read);
        int[] models = [.. (await device.ModelsAsync(cancel)).Select(model => model.Id)];
        string name = await OrNull(device.NameAsync(cancel)!) is [_, ..] told ? $"{told}, " : "";
        List<string> texts = [$"{name}models {string.Join(", ", models)}"], quantities = [];
        foreach (var (quantity, wanted) in ModbusKeys.SunSpecQuantities.Where(entry => IsListed(entry.Value)))
        {
            SensorReading? reading;
            try
            {
                reading = await device.ReadAsync(wanted, instance: null, cancel);
            }
            catch (DeviceException error)
            {
                reading = SensorReading.Faulty(error.Message);
            }
            if (wanted == SunSpecQuantity.MeterPower && reading is { } metered)
            {
                // Most are at the grid connection, where they measure neither production nor load.
                texts.Add($"{Describe("a meter's power", metered)}, which serves only if it is all production or all load");
            }
            else if (reading is not null || wanted == SunSpecQuantity.InverterPower)
            {
                texts.Add(Describe(quantity, reading ?? SensorReading.Faulty("it may be asleep")));
                quantities.Add(quantity);
            }
        }
        if (device.StringsOf(instance: null) is { } strings)
            texts.Add($"its strings are {strings}");
        return new(SensorTables.SunSpec, SunSpecSource.UsualSerial, IsCertain: true, string.Join("; ", texts), [.. quantities]);

        bool IsListed(SunSpecQuantity quantity) =>
            SunSpecPoint.All.Any(point => point.Quantity == quantity && point.Models.Intersect(models).Any());
    }
}
