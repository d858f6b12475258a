using SolarEdge.Devices.SunSpec;
using SolarEdge.Forecasting.Model;
using SolarEdge.Formats;

namespace SolarEdge.Configuration;

/// <summary>The keys of a [[sensor]] that choose its registers. Each reader gives null after a problem.</summary>
internal static class SensorProfileKeys
{
    private const string Key = "profile", InstalledFolder = "/etc/solaredge";

    /// <summary>What the unit's ProtectHome and PrivateTmp hide from the service, though not from a command.</summary>
    private static readonly string[] HiddenFolders = ["/home/", "/root/", "/run/user/", "/tmp/", "/var/tmp/"];

    /// <param name="kinds">The profiles that are no register map.</param>
    /// <param name="folder">The site file's.</param>
    public static (string? Name, DeviceProfile? Device) ReadName(Section table, string[] kinds, string folder)
    {
        string[] names = [.. DeviceProfiles.Names, .. kinds];
        string? name = table.Text(Key, $"a profile file, as in \"mine.toml\", or one of: {string.Join(", ", names)}", true);
        if (name is null || kinds.Contains(name))
            return (name, null);
        if (names.Contains(name))
            return (name, DeviceProfiles.BuiltIn(name));
        if (DeviceProfiles.IsFile(name))
            return ReadFile(table, name, folder) is { } device ? (name, device) : (null, null);
        table.Refuse(Key, $"{UserText.Suggest(name, names)} The name of a profile file ends in .toml.");
        return (null, null);
    }

    public static RegisterSource? ReadRegisters(Section table, DeviceProfile device, string? quantity)
    {
        var profile = quantity is null ? device.Quantities.Values.First() : device.Quantities[quantity];
        if (ModbusKeys.ReadProfile(table, profile) is not { } source)
            return null;
        return source with
        {
            Unit = table.Has("unit") || !source.Endpoint.CanAsk(device.Unit) ? source.Unit : device.Unit,
            Timeout = source.Timeout ?? device.Timeout,
            ConnectDelay = table.Has("connect_delay") ? source.ConnectDelay : device.ConnectDelay,
            Inverter = device.Quantities.ContainsKey(Variables.PowerKw) ? device : null,
        };
    }

    public static SunSpecSource? ReadSunSpec(Section table, string? quantity, bool isMeter)
    {
        var source = ModbusKeys.ReadSunSpec(table, quantity, isMeter);
        if (quantity is not (Variables.PowerKw or null) || isMeter)
        {
            foreach (string key in (string[])["side", "strings"])
                table.Forbid(key, "applies only to an inverter's power_kw. Remove it.");
            return source;
        }
        var side = table.OptionalChoice("side", ["ac", "dc"]) switch
        {
            "ac" => PowerSide.Ac,
            "dc" => PowerSide.Dc,
            _ => PowerSide.Automatic,
        };
        table.Allow("strings");
        if (!table.Has("strings"))
            return source is null ? null : source with { Side = side };

        double[] modules = table.Numbers("strings", new(1, 255, "modules of model 160")) ?? [];
        if (side == PowerSide.Ac)
            table.Report("strings", "are on the DC side. Remove this key, or side.");
        else if (modules.Where(double.IsInteger).Distinct().Count() < modules.Count(double.IsFinite))
            table.Report("strings", "holds a fraction or a repeat. Give each module's number once.");
        return source is null ? null : source with { Side = PowerSide.Dc, Strings = [.. modules.Select(module => (int)module)] };
    }

    private static DeviceProfile? ReadFile(Section table, string name, string folder)
    {
        string path = Path.GetFullPath(name, folder), text;
        try
        {
            text = SiteFileReader.ReadText(path);
        }
        catch (InputException)
        {
            table.Refuse(
                Key, "That is no text file that this user may read. Check its permissions and its path, relative to this file.");
            return null;
        }
        if (folder == InstalledFolder && HiddenFolders.Any(hidden => path.StartsWith(hidden, StringComparison.Ordinal)))
            table.Warn(Key, $"names a file that systemd hides from the service. Move it to {InstalledFolder}.");
        return ProfileFileReader.Parse(text, name, path);
    }
}
