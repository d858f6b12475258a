using SolarEdge.Physics.Plants;

namespace SolarEdge.Configuration;

/// <summary>Which of a plant's dated parts exist at a time.</summary>
internal static class PlantDates
{
    public static bool ExistsAt(this Inverter inverter, DateTimeOffset time) => !(time < inverter.From || time >= inverter.Until);

    public static bool ExistsAt(this PvArray array, DateTimeOffset time) => !(time < array.From || time >= array.Until);

    public static Plant PartsAt(this Plant plant, DateTimeOffset time) => plant with
    {
        Inverters = [.. plant.Inverters.Where(inverter => inverter.ExistsAt(time))],
        Arrays = [.. plant.Arrays.Where(array => array.ExistsAt(time))],
    };
}
