namespace SolarEdge.Testing;

/// <summary>The registers of SunSpec devices, from their marker on.</summary>
public static class SunSpecImage
{
    public const int Running = 4, Throttled = 5, Fault = 7;

    /// <summary>A real device's registers, which start at 40000.</summary>
    public static ushort[] Dump(string name) =>
    [
        .. File.ReadLines(SharedData.PathOf($"samples/sunspec/dumps/{name}.hex")).Where(line => !line.StartsWith('#'))
            .SelectMany(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries))
            .Select(word => Convert.ToUInt16(word, 16)),
    ];

    /// <summary>A simulated device.</summary>
    public static ushort[] Chain(params ushort[][] models) => [0x5375, 0x6E53, .. models.SelectMany(model => model), 0xFFFF, 0];

    /// <summary>A model that is zero but for the points given, whose offsets count from its ID.</summary>
    public static ushort[] Model(int id, int length, params (int Offset, int Value)[] points)
    {
        ushort[] model = [(ushort)id, (ushort)length, .. new ushort[length]];
        foreach (var (offset, value) in points)
            model[offset] = (ushort)value;
        return model;
    }

    public static ushort[] Inverter(int watts, int state = Running, int scaleFactor = 0) =>
        Model(103, 50, (14, watts), (15, scaleFactor), (38, state));

    public static ushort[] Common(string maker, string model)
    {
        ushort[] common = Model(1, 66);
        Text(maker, 16).CopyTo(common, 2);
        Text(model, 16).CopyTo(common, 18);
        return common;
    }

    /// <summary>Model 160, whose modules are an inverter's DC inputs.</summary>
    public static ushort[] Modules(params (string Name, int Watts)[] modules)
    {
        ushort[] model = Model(160, 8 + 20 * modules.Length, (8, modules.Length));
        foreach (var (index, (name, watts)) in modules.Index())
        {
            Text(name, 8).CopyTo(model, 11 + 20 * index);
            model[21 + 20 * index] = (ushort)watts;
        }
        return model;
    }

    /// <summary>Model 124. A plain inverter gives 0xFFFF for both.</summary>
    public static ushort[] Battery(int watts = 5000, int percent = 55) => Model(124, 24, (2, watts), (8, percent));

    public static ushort[] Text(string text, int registers) =>
        [.. text.PadRight(2 * registers, '\0').Chunk(2).Select(pair => (ushort)(pair[0] << 8 | pair[1]))];
}
