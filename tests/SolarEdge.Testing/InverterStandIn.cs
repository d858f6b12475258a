namespace SolarEdge.Testing;

/// <summary>
/// An inverter's registers as the sources in docs/inverters.md give them, written apart from its profile. A hybrid has 5 kW on
/// its strings, 0.4 kW on its AC side and a battery at 55 %. Other inverters deliver 4.8 kW.
/// </summary>
/// <param name="Blocks">The only registers that it has, each block after its first address.</param>
/// <param name="State">The last register of its state, and its code for a fault.</param>
public sealed record InverterStandIn(int Unit, int Function, int[][] Blocks, (int Address, int Fault)? State = null)
{
    private const int None = 0xFFFF;

    public static IReadOnlyDictionary<string, InverterStandIn> All { get; } = new Dictionary<string, InverterStandIn>
    {
        ["huawei-sun2000"] = new(1, 3,
            [
                [30000, .. SunSpecImage.Text("SUN2000-5KTL-M1", 15).Select(word => (int)word)],
                [32064, 0, 5000, .. new int[14], 0, 400, .. new int[7], 0x0200], [37760, 550],
            ],
            (32089, 0x0300)),
        ["huawei-smartlogger"] = new(0, 3, [[40515, 550], [40521, 0, 5000], [40525, 0, 400]]),
        ["sungrow-string"] = new(1, 4, [[4999, 0x2432], [5016, 5000, 0], [5030, 4800, 0, 0, 0, 1000, 500, 0, 0]], (5037, 0x5500)),
        ["sungrow-hybrid"] = new(1, 4,
            [[4999, 0x0E03], [5016, 5000, 0], [5030, 400, 0, 0, 0, 1000, 500, 0, None], [12999, 0x0040], [13022, 550]],
            (12999, 0x0100)),
        ["sma-string"] = new(3, 3, [[30051, 0, 8001], [30201, 0, 307], [30773, 0, 5000, 0, 4800]], (30202, 35)),
        ["sma-hybrid"] = new(3, 3,
            [
                [30051, 0, 8009], [30201, 0, 307], [30773, 0, 3000, 0, 400], [30845, 0, 55],
                [30961, 0, 2000, 0x8000, 0, 0x8000, 0, 0x8000, 0],
            ],
            (30202, 35)),
        ["goodwe-string"] = new(247, 3, [[30127, 0, 4800, 1]], (30129, 2)),
        ["goodwe-hybrid"] = new(247, 3,
            [
                [35103, 3000, 100, 0, 3000, 2000, 100, 0, 2000, .. Enumerable.Repeat(None, 8)],
                [35119, .. new int[19], 400, .. new int[48], 1], [37007, 55],
            ],
            (35187, 3)),
        ["deye-string"] = new(1, 3, [[0, 2], [59, 2, .. new int[26], 48000, 0]], (59, 4)),
        ["deye-hybrid-1p"] = new(1, 3, [[0, 3], [59, 2], [175, 400], [184, 55, 0, 3000, 2000, 0, 0, 4500]], (59, 4)),
        ["deye-hybrid-3p-lv"] = new(1, 3, [[0, 5], [500, 2], [588, 55], [636, 400], [672, 3000, 2000, 0, 0]], (500, 4)),
        ["deye-hybrid-3p-hv"] = new(1, 3, [[0, 6], [500, 2], [588, 55], [636, 400], [672, 300, 200, 0, 0]], (500, 4)),
        // 2.4 kW come from PV inverters, and 2.5 kW of DC from solar chargers.
        ["victron-gx"] = new(100, 3, [[808, 500, 500, 500, 300, 300, 300, 0, 0, 0, 400], [842, 4500, 55], [850, 2500]]),
    };

    public async Task LoadAsync(PymodbusDevice device)
    {
        foreach (int[] block in Blocks)
            await device.SetAsync(Unit, Function, block[0], block[1..]);
    }
}
