using SolarEdge.Devices;
using SolarEdge.Devices.Modbus;
using SolarEdge.Formats;

namespace SolarEdge.Configuration;

/// <summary>What a [[sensor]] can name: the library's pyranometers, the files in Profiles/, and a user's file.</summary>
internal static class DeviceProfiles
{
    private const string Resources = "profiles/", Extension = ".toml";

    /// <summary>Kipp &amp; Zonen's device types; and Hukseflux's scaling factor, which is the only constant in its map.</summary>
    private static readonly Dictionary<string, DeviceIdentity> PyranometerIdentities = new()
    {
        ["kipp-zonen-smp"] = Code(RegisterTable.Input, 0, 601, 633),
        ["hukseflux-sr05"] = Code(RegisterTable.Holding, 8, 100, 100),
        ["hukseflux-sr05-pv"] = Code(RegisterTable.Holding, 0x1008, 100, 100),
        ["hukseflux-sr20-d2"] = Code(RegisterTable.Holding, 8, 100, 100),
    };

    public static IReadOnlyList<string> Names { get; } =
    [
        .. SensorProfiles.Names,
        .. typeof(DeviceProfiles).Assembly.GetManifestResourceNames()
            .Where(name => name.StartsWith(Resources, StringComparison.Ordinal))
            .Select(name => name[Resources.Length..^Extension.Length]).Order(StringComparer.Ordinal),
    ];

    public static bool IsFile(string name) => name.EndsWith(Extension, StringComparison.OrdinalIgnoreCase);

    /// <param name="name">One of <see cref="Names"/>. Only the profiles that a site uses are parsed.</param>
    public static DeviceProfile BuiltIn(string name)
    {
        if (SensorProfiles.Find(name) is { } pyranometer)
        {
            return new(name, pyranometer.Serial, SensorTables.Irradiances.ToDictionary(quantity => quantity, _ => pyranometer))
            {
                Identity = PyranometerIdentities.GetValueOrDefault(name),
            };
        }
        string file = name + Extension;
        using var text = new StreamReader(typeof(DeviceProfiles).Assembly.GetManifestResourceStream(Resources + file)!);
        return ProfileFileReader.Parse(text.ReadToEnd(), name, file);
    }

    /// <exception cref="InputException">It cannot be read, or has mistakes.</exception>
    public static DeviceProfile FromFile(string path) => ProfileFileReader.Parse(SiteFileReader.ReadText(path), path, path);

    private static CodeIdentity Code(RegisterTable table, ushort address, int min, int max) =>
        new(table, new(address, RegisterType.Unsigned16), [(min, max)]);
}
