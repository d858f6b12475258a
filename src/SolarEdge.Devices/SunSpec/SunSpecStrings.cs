namespace SolarEdge.Devices.SunSpec;

/// <summary>The PV strings among the DC inputs of model 160, which calls them modules. Others may be the battery.</summary>
internal sealed class SunSpecStrings
{
    public const int ModelId = 160;

    private const int ScaleFactorAt = 4, CountAt = 8, FirstModuleAt = 10, ModuleLength = 20;
    private const int NameAt = 1, NameLength = 8, PowerAt = 11;

    private static readonly string[] BatteryWords = ["stcha", "discha", "charg", "bat", "storage"];
    private static readonly string[] PvWords = ["mppt", "pv", "string"];

    private readonly SunSpecModel _model;
    private readonly string[] _names;

    /// <summary>The modules that are added up, counted from 1.</summary>
    private readonly int[] _counted;

    private SunSpecStrings(SunSpecModel model, string[] names, int[] counted) =>
        (_model, _names, _counted) = (model, names, counted);

    public bool NamesBattery => _names.Any(name => Holds(name, BatteryWords));

    /// <param name="chosen">The modules that the user names as strings, if any.</param>
    /// <param name="deviceName">The maker and the model, where the device has a battery; else null.</param>
    /// <exception cref="DeviceException">The device is silent, or has no such modules.</exception>
    public static async Task<SunSpecStrings> FindAsync(
        SunSpecChain chain, SunSpecModel model, int[]? chosen, string? deviceName, CancellationToken cancel)
    {
        int room = (SunSpecChain.HeaderLength + model.Length - FirstModuleAt) / ModuleLength;
        ushort[] registers = await chain.ReadAsync(model, StartOf(room) + NameAt + NameLength, cancel);
        int count = registers[CountAt] is > 0 and var listed ? Math.Min(listed, room) : room;
        int[] all = [.. Enumerable.Range(1, count)];
        string[] names = [.. all.Select(module => RegisterText.Decode(registers[(StartOf(module) + NameAt)..][..NameLength]))];
        if (chosen?.Max() > count)
            throw new DeviceException($"its model 160 has {count} modules, so strings cannot hold {chosen.Max()}");

        int[] counted = chosen ?? [.. all.Where(module => !Holds(names[module - 1], BatteryWords))];
        if (chosen is null && counted.Length == count && deviceName is not null)
            counted = counted[..^UnnamedBatteryModules(names, deviceName)];
        return new(model, names, counted);
    }

    public static bool Fits(SunSpecModel model) =>
        model.Id == ModelId && SunSpecChain.HeaderLength + model.Length >= FirstModuleAt + ModuleLength;

    /// <returns>The power is null if no string has a value. It is partial if a string that was delivering has none.</returns>
    /// <exception cref="DeviceException">The device is silent, or has no strings.</exception>
    public async Task<(double? Kw, bool IsPartial)> ReadKwAsync(SunSpecChain chain, LostParts lost, CancellationToken cancel)
    {
        if (_counted.Length == 0)
            throw new DeviceException("all modules of its model 160 are named as a battery; read the PV inverter instead");
        ushort[] registers = await chain.ReadAsync(_model, StartOf(_counted.Max()) + PowerAt + 1, cancel);
        int exponent = (short)registers[ScaleFactorAt];
        if (Math.Abs(exponent) > SunSpecPoint.MaxExponent)
            return (null, false);
        double? counts = null;
        bool isPartial = false;
        foreach (int module in _counted)
        {
            double? power = registers[StartOf(module) + PowerAt] is not 0xFFFF and var told ? told : null;
            isPartial |= lost.Note(module, Kw(power) ?? double.NaN);
            if (power is not null)
                counts = (counts ?? 0) + power;
        }
        return (Kw(counts), isPartial);

        double? Kw(double? count) => count * Math.Pow(10, exponent) / SunSpecPoint.WattsPerKw;
    }

    /// <summary>Which modules count. The names are the device's, and may hold any character.</summary>
    public override string ToString()
    {
        int[] others = [.. Enumerable.Range(1, _names.Length).Except(_counted)];
        return $"modules {List(_counted)}{(others.Length > 0 ? $"; not {List(others)}" : "")}";

        string List(int[] modules) => string.Join(
            ", ", modules.Select(module => _names[module - 1] is [_, ..] name ? $"{module} \"{name}\"" : $"{module}"));
    }

    /// <summary>
    /// Fronius's Symo Hybrid calls its battery "String 2". Other hybrids that have four modules give charging and discharging
    /// as the last two, unless they name those as strings.
    /// </summary>
    private static int UnnamedBatteryModules(string[] names, string deviceName) => names switch
    {
        [_, _] when deviceName.Contains("Symo Hybrid", StringComparison.OrdinalIgnoreCase) => 1,
        [_, _, var third, var fourth] when !Holds(third, PvWords) && !Holds(fourth, PvWords) => 2,
        _ => 0,
    };

    private static int StartOf(int module) => FirstModuleAt + (module - 1) * ModuleLength;

    private static bool Holds(string name, string[] words) =>
        words.Any(word => name.Replace(" ", "").Contains(word, StringComparison.OrdinalIgnoreCase));
}
