using SolarEdge.Forecasting.Model;
using SolarEdge.Physics.Plants;

namespace SolarEdge.Configuration;

/// <summary>The tables [[sensor]]. A sensor's profile decides which other keys it has.</summary>
internal static class SensorTables
{
    public static readonly string[] Irradiances = [Variables.Ghi, Variables.Dni, Variables.Dhi, Variables.Poa];
    public static readonly string[] States = [Variables.Curtailed, Variables.Outage];
    public static readonly Bounds AnyNumber = new(-1e12, 1e12, "any unit");

    public const string SunSpec = "sunspec";

    private const string Custom = "custom", Ads1115 = "ads1115", Mcp3208 = "mcp3208", Gpio = "gpio", Mqtt = "mqtt";

    private static readonly string[] Kinds = [Custom, SunSpec, Ads1115, Mcp3208, Gpio, Mqtt];

    /// <summary>Precipitation is a sum, which a mean of samples would not give.</summary>
    private static readonly string[] Sampled =
        [.. Variables.All.Where(variable => variable != Variables.Precipitation), .. PlanQuantities.All];

    /// <summary>What a register can hold.</summary>
    public static IReadOnlyList<string> OnModbus { get; } = [.. Sampled.Except(PlanQuantities.Prices)];

    /// <param name="folder">The site file's.</param>
    public static List<SensorSettings> Read(Section root, Plant? plant, string folder)
    {
        List<SensorSettings> sensors = [];
        foreach (var (id, table) in root.Tables("sensor"))
        {
            if (Read(id, table, root, plant, folder) is not { } sensor)
                continue;
            if (sensor.Quantity == Variables.PowerKw && !root.Has("inverter"))
                table.Refuse("quantity", "Power needs a plant; add an [[inverter]] and an [[array]].");
            if (PlanQuantities.All.Contains(sensor.Quantity) && !root.Has("battery"))
                table.Refuse("quantity", "Only the battery plan uses it; add a [battery], or remove this sensor.");
            else if (PlanQuantities.All.Contains(sensor.Quantity) && sensors.Exists(other => other.Quantity == sensor.Quantity))
                table.Refuse("quantity", "Another sensor gives that already. Keep one, for the whole site.");
            if (sensor.Source is ModbusSource modbus)
                ModbusKeys.CheckSharedBus(modbus, table, sensors);
            BoardKeys.CheckSharedInput(sensor.Source, table, sensors);
            sensors.Add(sensor);
        }
        return sensors;
    }

    private static SensorSettings? Read(string id, Section table, Section root, Plant? plant, string folder)
    {
        var (profile, device) = SensorProfileKeys.ReadName(table, Kinds, folder);
        string? quantity = ReadQuantity(table, profile, device);
        bool isMeter = quantity is Variables.PowerKw or null && table.Has("role")
            && table.Choice("role", ["inverter", "meter"]) == "meter";
        if (quantity is not (Variables.PowerKw or null))
            table.Forbid("role", "applies only to the quantity power_kw. Remove it.");
        string? inverterId = ReadInverterId(table, quantity is Variables.PowerKw or null && !isMeter, plant);
        SensorSource? source = profile switch
        {
            Custom => ModbusKeys.ReadCustom(table),
            SunSpec => SensorProfileKeys.ReadSunSpec(table, quantity, isMeter),
            Ads1115 => BoardKeys.ReadAds1115(table, quantity),
            Mcp3208 => BoardKeys.ReadMcp3208(table, quantity),
            Gpio => BoardKeys.ReadContact(table),
            Mqtt => ReadTopic(table, quantity, root.Has("uplink")),
            null => null,
            _ => SensorProfileKeys.ReadRegisters(table, device!, quantity),
        };
        var poll = table.Duration("poll_interval", TimeSpan.FromSeconds(1), TimeSpan.FromMinutes(1), TimeSpan.FromSeconds(5));
        if (profile is null)
            table.IgnoreOtherKeys();

        bool isRaw = profile is Custom or Mqtt;
        double scale = isRaw || profile is SunSpec ? table.Number("scale", AnyNumber, 1) : 1;
        if (scale == 0)
            table.Refuse("scale", "Every value would be the same. Give the factor from the reading to the quantity's unit.");
        double offset = isRaw ? table.Number("offset", AnyNumber, 0) : 0;
        double missing = isRaw ? table.Number("missing_value", AnyNumber, double.NaN) : double.NaN;
        return quantity is null || source is null ? null : new SensorSettings(id, quantity, source, poll)
        {
            IsMeter = isMeter,
            InverterId = inverterId,
            Scale = scale,
            Offset = offset,
            MissingValue = double.IsNaN(missing) ? null : missing,
        };
    }

    private static string? ReadInverterId(Section table, bool isInverter, Plant? plant)
    {
        if (!isInverter)
        {
            table.Forbid("inverter", "applies only to a sensor of power_kw that is not a meter. Remove it.");
            return null;
        }
        // The lack of a plant is reported for the quantity.
        return plant is null or { Inverters: [] }
            ? table.Text("inverter", "the id of an [[inverter]]")
            : table.OptionalChoice("inverter", [.. plant.Inverters.Select(inverter => inverter.Id)]);
    }

    private static string? ReadQuantity(Section table, string? profile, DeviceProfile? device)
    {
        IReadOnlyCollection<string> offered = profile switch
        {
            Mqtt or null => Sampled,
            Custom => OnModbus,
            Ads1115 or Mcp3208 => [.. Sampled.Except(States).Except(PlanQuantities.Prices)],
            SunSpec => ModbusKeys.SunSpecQuantities.Keys,
            Gpio => States,
            _ => [.. device!.Quantities.Keys],
        };
        string? quantity = table.Choice("quantity", Sampled);
        if (quantity is null || offered.Contains(quantity))
            return quantity;
        table.Refuse("quantity", $"The profile {profile} gives one of: {string.Join(", ", offered)}.");
        return null;
    }

    private static TopicSource? ReadTopic(Section table, string? quantity, bool hasUplink)
    {
        string? topic = table.Text("topic", "an MQTT topic such as \"logger/mast/ghi\"", required: true);
        if (topic is not null && (topic.AsSpan().ContainsAny('+', '#') || topic.Length > 1024))
            table.Refuse("topic", "Give one topic of up to 1024 characters, without the wildcards + and #.");
        else if (topic?.Split('/') is ["solaredge", _, "products" or "forecast" or "status", ..])
            table.Refuse("topic", "The service uses that topic itself. Choose another.");
        bool onUplink = table.OptionalChoice("broker", ["embedded", "uplink"]) == "uplink";
        if (onUplink && !hasUplink)
            table.Refuse("broker", "There is no [uplink]; add one, or remove this key.");
        string? field = table.Text("field", "a JSON field such as \"ghi\" or \"inverters.0.power\"");
        // States are often sent only when they change.
        TimeSpan usualHold = States.Contains(quantity) ? TimeSpan.FromDays(1)
            : PlanQuantities.Prices.Contains(quantity) ? TimeSpan.FromHours(1)
            : TimeSpan.Zero;
        var hold = table.Duration("hold", TimeSpan.FromSeconds(1), TimeSpan.FromDays(30), usualHold);
        return topic is null ? null : new TopicSource(topic, onUplink, field, hold);
    }
}
