using SolarEdge.Devices.Modbus;

namespace SolarEdge.Devices.SunSpec;

/// <summary>What a device's storage models say of a battery, from the least to the most.</summary>
internal enum BatterySign
{
    NoModel,

    /// <summary>Plain inverters list such a model too, with nothing implemented.</summary>
    Blank,

    /// <summary>It can have one, but gives zero for its size and its charge.</summary>
    Zeros,
    Present,
}

internal static class SunSpecStorage
{
    /// <summary>The offsets of each storage model's rating and state of charge.</summary>
    private static readonly Dictionary<int, (int Rating, int Charge)> Points =
        new() { [124] = (2, 8), [713] = (2, 4), [802] = (3, 11) };

    public static async Task<BatterySign> SignAsync(
        SunSpecChain chain, IEnumerable<SunSpecModel> models, CancellationToken cancel)
    {
        var most = BatterySign.NoModel;
        foreach (var model in models)
        {
            if (!Points.TryGetValue(model.Id, out var at) || at.Charge >= SunSpecChain.HeaderLength + model.Length)
                continue;
            var sign = BatterySign.Blank;
            try
            {
                ushort[] registers = await chain.ReadAsync(model, at.Charge + 1, cancel);
                sign = (registers[at.Rating], registers[at.Charge]) switch
                {
                    (0xFFFF, 0xFFFF) => BatterySign.Blank,
                    (0 or 0xFFFF, 0 or 0xFFFF) => BatterySign.Zeros,
                    _ => BatterySign.Present,
                };
            }
            catch (ModbusException error) when (!error.IsSilence)
            {
                // A listed model that cannot be read must not cost a plain inverter its power.
            }
            most = sign > most ? sign : most;
        }
        return most;
    }
}
