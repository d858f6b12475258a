using SolarEdge.Physics.Plants;

namespace SolarEdge.Forecasting.Sky;

/// <summary>A plant whose arrays and inverters come and go.</summary>
internal static class PlantDates
{
    public static bool ExistsAt(this PvArray array, long time) => Covers(array.From, array.Until, time);

    public static bool ExistsAt(this Inverter inverter, long time) => Covers(inverter.From, inverter.Until, time);

    /// <summary>The parts that are there at a time.</summary>
    public static Plant At(this Plant plant, long time)
    {
        Inverter[] inverters = [.. plant.Inverters.Where(inverter => inverter.ExistsAt(time))];
        return plant with
        {
            Inverters = inverters,
            Arrays = [.. plant.Arrays.Where(array => array.ExistsAt(time) && inverters.Any(it => it.Id == array.InverterId))],
        };
    }

    /// <summary>The plant that the engine learns. At any other time, its power is a known share of this one's.</summary>
    public static Plant AtItsLargest(this Plant plant)
    {
        long[] starts = [.. plant.Arrays.Select(array => array.From).Concat(plant.Inverters.Select(inverter => inverter.From))
            .Select(from => from?.ToUnixTimeSeconds() ?? long.MinValue).Distinct().OrderDescending()];
        return starts.Length < 2 ? plant : starts.Select(plant.At).MaxBy(then => then.Arrays.Sum(array => array.DcKw))!;
    }

    private static bool Covers(DateTimeOffset? from, DateTimeOffset? until, long time) =>
        !(time < from?.ToUnixTimeSeconds()) && !(time >= until?.ToUnixTimeSeconds());
}
