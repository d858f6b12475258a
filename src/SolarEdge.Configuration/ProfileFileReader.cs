using System.Globalization;
using System.IO.Ports;
using SolarEdge.Devices;
using SolarEdge.Devices.Modbus;
using SolarEdge.Forecasting.Model;
using SolarEdge.Formats;

namespace SolarEdge.Configuration;

/// <summary>Reads and checks a profile file, a user's or a built-in one.</summary>
internal sealed class ProfileFileReader
{
    /// <summary>Stands for each of the irradiances, since it is the mounting that decides which a pyranometer gives.</summary>
    private const string Irradiance = "irradiance";

    /// <summary>Each request costs CPU time and holds the bus.</summary>
    private const int MaxRequests = 8;

    private static readonly Bounds Address = new(0, ushort.MaxValue, "zero-based, as on the wire");
    private static readonly Bounds Codes = new(int.MinValue, uint.MaxValue, "the device's codes");

    private static readonly string[] Quantities = [Irradiance, .. SensorTables.OnModbus];

    private static readonly Dictionary<string, InverterState> StateKeys = new()
    {
        ["running"] = InverterState.Running,
        ["throttled"] = InverterState.Throttled,
        ["fault"] = InverterState.Fault,
        ["off"] = InverterState.Off,
        ["sleeping"] = InverterState.Sleeping,
        ["starting"] = InverterState.Starting,
        ["standby"] = InverterState.Standby,
    };

    private readonly RequestPlan _plan;
    private readonly bool _lowWordFirst;

    private ProfileFileReader(Section root)
    {
        _plan = new(
            (RegisterTable)root.Integer("function", new(3, 4, "3 reads holding registers, 4 input registers"), 3),
            root.Integer("max_gap", new(0, RegisterRange.MaxCount - 2, "unused registers that may be read along"), 0),
            root.Integer("max_registers", new(2, RegisterRange.MaxCount, "in one request"), RegisterRange.MaxCount));
        _lowWordFirst = ModbusKeys.IsLowWordFirst(root);
    }

    /// <exception cref="InputException">It lists every problem, with its line.</exception>
    public static DeviceProfile Parse(string text, string name, string path)
    {
        var problems = new Problems(UserText.Printable(path), "profile", "Every key is described in docs/inverters.md.");
        var root = new Section("", TomlTree.Parse(text, problems), problems);
        var reader = new ProfileFileReader(root);
        var serial = ReadSerial(root);
        var (timeout, connectDelay) = ModbusKeys.ReadTiming(root);
        var profile = new DeviceProfile(name, serial, reader.ReadQuantities(root, name, serial))
        {
            Unit = (byte)root.Integer("unit", new(0, 255, "Modbus unit id"), 1),
            Timeout = timeout,
            ConnectDelay = connectDelay,
            Identity = root.Table("identity") is { } identity ? reader.ReadIdentity(identity) : null,
        };
        root.ReportUnknownAndMissingKeys();
        problems.ThrowIfAny();
        return profile;
    }

    private static SerialSettings ReadSerial(Section root)
    {
        const string Expected = "the baud rate, a space and the framing, as in \"9600 8N1\" or \"19200 8E1\"";
        string? text = root.Text("serial", Expected);
        if (text?.ToUpperInvariant().Split(' ') is [var rate, ['8', 'N' or 'E' or 'O', '1' or '2'] framing]
            && int.TryParse(rate, NumberStyles.None, CultureInfo.InvariantCulture, out int baud) && baud is >= 1200 and <= 921600)
        {
            var parity = framing[1] switch { 'N' => Parity.None, 'E' => Parity.Even, _ => Parity.Odd };
            return new(baud, parity, framing[2] == '1' ? StopBits.One : StopBits.Two);
        }
        if (text is not null)
            root.Refuse("serial", $"Give {Expected}.");
        return SensorProfiles.StandardSerial;
    }

    private static long[] ReadWholeNumbers(Section table, string key, Bounds bounds)
    {
        double[] numbers = table.Numbers(key, bounds) ?? [];
        if (Array.Exists(numbers, number => double.IsFinite(number) && !double.IsInteger(number)))
            table.Report(key, "holds a fraction. Give whole numbers.");
        return [.. numbers.Where(double.IsInteger).Select(number => (long)number)];
    }

    private static long[] ReadCodes(Section table, string key)
    {
        table.Allow(key);
        return table.Has(key) ? ReadWholeNumbers(table, key, Codes) : [];
    }

    private Dictionary<string, SensorProfile> ReadQuantities(Section root, string name, SerialSettings serial)
    {
        var tables = root.UnnamedTables("value");
        if (!root.Has("value") || root.IsEmptyList("value"))
            root.Report("value", "is missing. Add a table [[value]] with quantity, registers and type.");
        var state = root.Table("state") is { } states ? ReadState(states) : null;
        Dictionary<string, SensorProfile> profiles = [];
        foreach (var group in tables.GroupBy(table => table.Choice("quantity", Quantities)))
        {
            bool isPower = group.Key is Variables.PowerKw;
            RegisterValue[] terms = [.. group.SelectMany(table => ReadValues(table, isPower || group.Key is null))];
            if (group.Key is null || terms.Length == 0)
                continue;
            var requests = Cover(group.Last(), isPower && state is not null ? [.. terms, state.Code] : terms);
            var profile = new SensorProfile(name, serial, requests[0], terms[0])
            {
                LaterRequests = requests[1..],
                Addends = terms[1..],
                State = isPower ? state : null,
            };
            if (!(group.Key == Irradiance ? SensorTables.Irradiances : [group.Key]).All(key => profiles.TryAdd(key, profile)))
                group.Last().Refuse("quantity", $"\"{Irradiance}\" stands for ghi, dni, dhi and poa. Give it, or those.");
        }
        return profiles;
    }

    private RegisterRange[] Cover(Section table, RegisterValue[] values)
    {
        var sorted = values.OrderBy(value => value.Address).ToList();
        var requests = _plan.Cover(sorted);
        if (sorted.Skip(1).Where((value, before) => value.Address < sorted[before].Address + sorted[before].Count).ToList()
            is [var twice, ..])
            table.Report("registers", $"uses register {twice.Address} twice. Of a 32-bit value, list only the first register.");
        else if (requests.Length > MaxRequests)
            table.Report("registers", $"would take {requests.Length} requests, and {MaxRequests} are allowed. Raise max_gap.");
        return requests;
    }

    private RegisterValue[] ReadValues(Section table, bool isPower)
    {
        long[] addresses = ReadWholeNumbers(table, "registers", Address);
        var type = ModbusKeys.Types[table.Choice("type", ModbusKeys.Types.Keys) ?? "int16"];
        double scale = table.Number("scale", SensorTables.AnyNumber, 1);
        if (scale == 0)
            table.Refuse("scale", "Every value would be the same. Give the factor from the reading to the quantity's unit.");
        double missing = table.Number("missing_value", SensorTables.AnyNumber, double.NaN);
        bool isDc = isPower && table.OptionalChoice("side", ["ac", "dc"]) == "dc";
        if (!isPower)
            table.Forbid("side", "applies only to the quantity power_kw. Remove it.");
        return Array.ConvertAll(addresses, address => At(table, "registers", address, type) with
        {
            Divisor = 1 / scale,
            MissingCount = double.IsNaN(missing) ? null : missing,
            IsDc = isDc,
        });
    }

    private StateRegister ReadState(Section table)
    {
        var register = ReadCodeRegister(table);
        Dictionary<long, InverterState> states = [];
        foreach (var (key, state) in StateKeys)
        {
            foreach (long code in ReadCodes(table, key).Where(code => !states.TryAdd(code, state)))
                table.Report(key, $"holds {code}, which is listed already. Give each code one state.");
        }
        if (!StateKeys.Keys.Any(table.Has))
            table.Report("running", "is missing. List the codes of some states, as in running = [2] and fault = [4].");
        return new(register, states);
    }

    private DeviceIdentity? ReadIdentity(Section table)
    {
        string[] kinds = ["text", "codes", "within", "outside"];
        Array.ForEach(kinds, table.Allow);
        if (Array.FindAll(kinds, table.Has) is not [var kind])
        {
            table.Report("register", $"needs exactly one of these keys beside it: {string.Join(", ", kinds)}.");
            table.IgnoreOtherKeys();
            return null;
        }
        if (kind == "text")
        {
            int length = table.Integer("length", new(1, _plan.MaxCount, "the registers that the text fills"));
            int start = table.Integer("register", Address with { Max = ushort.MaxValue - length + 1 });
            string prefix = table.Text(kind, "the beginning of the model's name") ?? "";
            return new NameIdentity(new(_plan.Table, (ushort)start, (ushort)length), prefix);
        }
        var register = ReadCodeRegister(table);
        long[] codes = ReadCodes(table, kind);
        if (kind == "codes")
            return new CodeIdentity(_plan.Table, register, [.. codes.Select(code => (code, code))]);
        if (codes is [var min, var max] && min <= max)
            return new CodeIdentity(_plan.Table, register, [(min, max)], AreOthers: kind == "outside");
        if (codes.Length > 0)
            table.Report(kind, "is no range. Give its lowest code and its highest, as in [3328, 3839].");
        return null;
    }

    private RegisterValue ReadCodeRegister(Section table)
    {
        string type = table.OptionalChoice("type", [.. ModbusKeys.Types.Keys.Where(name => name != "float32")]) ?? "uint16";
        return At(table, "register", table.Integer("register", Address), ModbusKeys.Types[type]);
    }

    private RegisterValue At(Section table, string key, long address, RegisterType type)
    {
        var value = new RegisterValue((ushort)address, type, LowWordFirst: _lowWordFirst);
        if (address + value.Count - 1 > ushort.MaxValue)
            table.Report(key, $"holds {address}, which is the last register, but this type takes two.");
        return value;
    }
}
