using SolarEdge.Forecasting.Model;
using SolarEdge.Formats;
using SolarEdge.Physics.Plants;

namespace SolarEdge.Configuration;

/// <summary>The tables [[exclude]]: periods that are not learned from.</summary>
internal static class ExcludeTables
{
    private const string Input = "input";

    public static Exclusion[] Read(Section root, TimeZoneInfo zone, IReadOnlyList<SensorSettings> sensors, Plant? plant) =>
    [
        .. root.UnnamedTables("exclude").Select(table =>
        {
            var (from, until) = DateKeys.Read(table, zone, needsFrom: true);
            return new Exclusion(new(from ?? default, until ?? DateTimeOffset.MaxValue), ReadInput(table, sensors, plant));
        }),
    ];

    /// <summary>The name by which the engine knows the input.</summary>
    private static string? ReadInput(Section table, IReadOnlyList<SensorSettings> sensors, Plant? plant)
    {
        string? input = table.Text(Input, "a variable, a sensor's id or a product source")?.Trim();
        if (input is null || Variables.All.Contains(input))
            return input;
        var sensor = sensors.FirstOrDefault(known => known.Id == input);
        if (sensor is { IsForEngine: false } || (sensor is null && PlanQuantities.All.Contains(input)))
            table.Refuse(Input, "Only the battery plan uses that, and nothing is learned from it. Remove this table.");
        else if (sensor is { IsOfPlant: true })
            return VariableOf(sensor, table, sensors);
        else if (sensor is null && plant?.Inverters.Any(inverter => inverter.Id == input) == true)
            table.Refuse(Input, "An inverter's power is a part of the plant's. Give \"power_kw\", or date the [[inverter]].");
        // Sources and the sensors of imported files are not listed in the site file, so an unknown name may be right.
        else if (sensor is null && UserText.Closest(input, [.. Variables.All, .. sensors.Select(known => known.Id)]) is { } meant)
            table.Warn(Input, $"is {UserText.Quote(input)}, which is taken for a source's name. Did you mean \"{meant}\"?");
        return input;
    }

    /// <summary>The plant's rows do not say which sensor gave them, so a sensor stands for them only if it is alone.</summary>
    private static string VariableOf(SensorSettings sensor, Section table, IReadOnlyList<SensorSettings> sensors)
    {
        bool isState = sensor.Quantity != Variables.PowerKw;
        if (sensors.Any(other => other != sensor && (other.Quantity == sensor.Quantity || (isState && other.ReportsState))))
        {
            table.Refuse(
                Input,
                "Its values are merged with other sensors' into the plant's, and cannot be left out alone. "
                + $"Give \"{sensor.Quantity}\" to leave out all of them.");
        }
        return sensor.Quantity;
    }
}
