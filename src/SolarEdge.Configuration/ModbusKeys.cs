using SolarEdge.Devices;
using SolarEdge.Devices.Modbus;
using SolarEdge.Devices.SunSpec;
using SolarEdge.Forecasting.Model;

namespace SolarEdge.Configuration;

/// <summary>The keys of a [[sensor]] on Modbus. Each reader gives null after a problem.</summary>
internal static class ModbusKeys
{
    public static readonly Dictionary<string, SunSpecQuantity> SunSpecQuantities = new()
    {
        [Variables.PowerKw] = SunSpecQuantity.InverterPower,
        [Variables.BatterySoc] = SunSpecQuantity.StateOfCharge,
        [PlanQuantities.LoadKw] = SunSpecQuantity.MeterPower,
        [Variables.Ghi] = SunSpecQuantity.Ghi,
        [Variables.Poa] = SunSpecQuantity.Poa,
        [Variables.Dhi] = SunSpecQuantity.Dhi,
        [Variables.Dni] = SunSpecQuantity.Dni,
        [Variables.TempModule] = SunSpecQuantity.TempModule,
        [Variables.TempAir] = SunSpecQuantity.TempAir,
        [Variables.WindSpeed] = SunSpecQuantity.WindSpeed,
    };

    public static readonly Dictionary<string, RegisterType> Types = new()
    {
        ["int16"] = RegisterType.Signed16,
        ["uint16"] = RegisterType.Unsigned16,
        ["int32"] = RegisterType.Signed32,
        ["uint32"] = RegisterType.Unsigned32,
        ["float32"] = RegisterType.Real32,
    };

    public static RegisterSource? ReadProfile(Section table, SensorProfile profile) =>
        WithTiming(table, ReadAddress(table) is var (endpoint, unit) ? new RegisterSource(profile, endpoint, unit) : null);

    public static RegisterSource? ReadCustom(Section table)
    {
        int function = table.Integer("function", new Bounds(3, 4, "3 reads holding registers, 4 input registers"), 3);
        int register = table.Integer("register", new Bounds(0, ushort.MaxValue, "zero-based: a manual's 40001 is 0"));
        var type = Types[table.Choice("type", Types.Keys) ?? "int16"];
        var value = new RegisterValue((ushort)register, type, LowWordFirst: IsLowWordFirst(table));
        if (register + value.Count - 1 > ushort.MaxValue)
            table.Refuse("register", "This type takes two registers, and that is the last.");
        return ReadProfile(table, SensorProfile.OfValue("custom", SensorProfiles.StandardSerial, (RegisterTable)function, value));
    }

    public static bool IsLowWordFirst(Section table) =>
        table.OptionalChoice("word_order", ["high-first", "low-first"]) == "low-first";

    public static SunSpecSource? ReadSunSpec(Section table, string? quantity, bool isMeter)
    {
        int instance = table.Integer("instance", new Bounds(1, 255, "which of the models that hold the quantity"), 0);
        if (ReadAddress(table) is not var (endpoint, unit) || quantity is null)
            return WithTiming<SunSpecSource>(table, null);
        var wanted = isMeter ? SunSpecQuantity.MeterPower : SunSpecQuantities[quantity];
        return WithTiming(table, new SunSpecSource(wanted, instance > 0 ? instance : null, endpoint, unit));
    }

    public static (TimeSpan? Timeout, TimeSpan ConnectDelay) ReadTiming(Section table)
    {
        var longest = TimeSpan.FromSeconds(20);
        var timeout = table.Duration("timeout", TimeSpan.FromSeconds(1), longest, fallback: TimeSpan.Zero);
        return (timeout > TimeSpan.Zero ? timeout : null, table.Duration("connect_delay", TimeSpan.Zero, longest, TimeSpan.Zero));
    }

    public static void CheckSharedBus(ModbusSource source, Section table, List<SensorSettings> earlier)
    {
        var neighbours = earlier.FindAll(other => other.Source is ModbusSource modbus && BusOf(modbus) == BusOf(source));
        if (neighbours.Find(other => IsSameValue((ModbusSource)other.Source, source)) is { } twin)
            table.Report("unit", $"and url are those of the sensor \"{twin.Id}\". Give each device its own unit or url.");
        if (neighbours.Find(other => LineOf((ModbusSource)other.Source) != LineOf(source)) is { } rival)
        {
            table.Report(
                "url", $"has other serial settings than the sensor \"{rival.Id}\" on the same port. Make them the same.");
        }

        static string BusOf(ModbusSource source) => source.Endpoint.ToString();

        static (SerialSettings, Devices.Gpio.GpioLine?)? LineOf(ModbusSource source) =>
            source.Endpoint is ModbusRtuEndpoint port ? (port.SettingsOver(source.Serial), port.Direction) : null;
    }

    /// <summary>One device may give several quantities, but two makers' devices cannot share a unit id.</summary>
    private static bool IsSameValue(ModbusSource one, ModbusSource other) => one.Unit == other.Unit && (one, other) switch
    {
        (RegisterSource { Profile: var a }, RegisterSource { Profile: var b }) =>
            a.Request == b.Request
            || (a.Name != b.Name && DeviceProfiles.Names.Contains(a.Name) && DeviceProfiles.Names.Contains(b.Name)),
        (SunSpecSource a, SunSpecSource b) => (a.Quantity, a.Instance ?? 1) == (b.Quantity, b.Instance ?? 1),
        _ => false,
    };

    /// <summary>The keys are read without a source too, so that they are not reported as unknown.</summary>
    private static T? WithTiming<T>(Section table, T? source)
        where T : ModbusSource
    {
        var (timeout, delay) = ReadTiming(table);
        return source is null ? null : source with { Timeout = timeout, ConnectDelay = delay };
    }

    private static (ModbusEndpoint, byte)? ReadAddress(Section table)
    {
        ModbusEndpoint? endpoint = null;
        if (table.Text("url", "a URL such as \"modbus-tcp://192.168.1.20:502\"", required: true) is { } url
            && !ModbusEndpoint.TryParse(url, out endpoint, out string? problem))
            table.Report("url", $"is not valid: {problem}.");
        var units = endpoint is ModbusRtuEndpoint or ModbusTcpEndpoint { RtuFrames: true }
            ? new Bounds(1, 247, "on a serial bus")
            : new Bounds(0, 255, "Modbus unit id");
        byte unit = (byte)table.Integer("unit", units, 1);
        return endpoint is null ? null : (endpoint, unit);
    }
}
