using static System.FormattableString;

namespace SolarEdge.Forecasting.Plants;

/// <summary>Puts what has happened to the plant into words, each with its likely cause and what to do.</summary>
internal static class PlantAlerts
{
    public static Alert Inverter(string id, long since, bool isInFault) => OfPlant(AlertKind.Outage, since, isInFault
        ? "It reports a fault. Forecasts leave its share out, and learn from the other inverters. Read its error code."
        : "It cannot be reached, while other inverters can. Forecasts allow for both its working and its not working, and "
            + "learn from the others. Check its power and its link.") with
    { Sensor = id };

    public static Alert Standstill(long since, bool isReported) => OfPlant(AlertKind.Standstill, since,
        $"The plant gives nothing in good light{(isReported ? ", and reports an outage" : "")}. Forecasts are near zero until "
        + "power returns, and nothing is learned meanwhile. Check the inverters, the breakers and the meter.");

    /// <param name="onset">The step's own time, where <paramref name="now"/> is when it was certain.</param>
    public static Alert Capacity(CapacitySegment segment, DateTimeOffset onset, long now) => segment switch
    {
        { IsFirst: true } => OfPlant(AlertKind.Capacity, now, Invariant(
            $"The plant gives {segment.Capacity:0 %} of what the site file describes, and forecasts follow the meter. ")
            + "Check dc_kw, and the meter's unit and scale."),
        { IsReported: true } => OfPlant(AlertKind.Outage, now, Invariant(
            $"The plant has reported an outage since {onset:yyyy-MM-dd}, and {segment.Step:0 %} of it works. ")
            + "Forecasts follow that until the report ends. Read the inverters' error codes."),
        { Step: < 1 } => OfPlant(AlertKind.Capacity, now, Invariant(
            $"The plant lost {1 - segment.Step:0 %} of its capacity on {onset:yyyy-MM-dd}, and forecasts follow that. ")
            + "Look for a dead inverter or string, a blown fuse, or a change in the meter's scale."),
        _ => OfPlant(AlertKind.Capacity, now, Invariant(
            $"The plant's capacity rose by {segment.Step - 1:0 %} on {onset:yyyy-MM-dd}, and forecasts follow that. ")
            + "If it was extended, describe the new array in the site file, with its date."),
    };

    public static Alert MeterScale(string sensor, long now, double share) => OfSensor(
        AlertKind.Scale, sensor, Variables.PowerKw, now,
        Invariant($"It reads {share:0.# %} of what the plant should give, though no outage is reported. ")
        + "Check its unit and its scale, and that it measures the whole plant. If it is right, most of the plant is dead: "
        + "mend it, or say in the site file what is left.");

    public static Alert StuckFlag(string sensor, long now) => OfSensor(
        AlertKind.Stuck, sensor, Variables.Curtailed, now,
        "It has reported curtailment in all daylight for a week, so nothing is learned of the plant, and a loss would go unseen. "
        + "Check the contact, topic or inverter state that it comes from.") with
    { IsSetAside = false };

    public static Alert Silent(string sensor, long now) => OfSensor(
        AlertKind.Silent, sensor, Variables.PowerKw, now,
        "It has sent no power for a day. Forecasts go on from the other inputs, and from the plant as it was last seen. "
        + "Check the meter and its link.") with
    { IsSetAside = false };

    private static Alert OfPlant(AlertKind kind, long since, string message) =>
        new(kind, "", Variables.PowerKw, DateTimeOffset.FromUnixTimeSeconds(since), message) { Subject = AlertSubject.Plant };

    private static Alert OfSensor(AlertKind kind, string sensor, string variable, long since, string message) =>
        new(kind, sensor, variable, DateTimeOffset.FromUnixTimeSeconds(since), message) { IsSetAside = true };
}
