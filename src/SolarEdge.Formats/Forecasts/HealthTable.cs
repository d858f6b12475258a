namespace SolarEdge.Formats;

/// <summary>One reason for which a forecast is degraded, as the outputs show it.</summary>
/// <param name="Bit">Its place in the Modbus mask. PLC programs hold it, so it never changes.</param>
internal sealed record HealthEntry(string Reason, int Bit, string Cause, string Remedy);

/// <summary>The bit and the words of each <see cref="HealthReason"/>, for every output and for docs/messages.md.</summary>
internal static class HealthTable
{
    public const string Good = "good", Degraded = "degraded";

    /// <summary>Stands for all reasons without an entry. Bit 31 alone would read as "not available".</summary>
    public const int OtherBit = 30;

    public static IReadOnlyList<HealthEntry> Entries { get; } =
    [
        new(HealthReason.NoWeather, 0,
            "No weather forecast covers the next day, so beyond a few hours the forecast is only what is usual for the season.",
            "Add [open_meteo] to the site file, or send products with `solaredge feed`. If that is done, see the service's log."),
        new(HealthReason.StaleWeather, 1,
            "Every weather source is overdue, so the forecast rests on old runs.",
            "Check the feed, the uplink and the gateway's internet access."),
        new(HealthReason.Rebuilding, 2,
            "The stored history is being learned again, and until then only its last three days count.",
            "Wait: it ends by itself."),
        new(HealthReason.PartialHistory, 3,
            "Part of the stored history could not be read, so it has not been learned.",
            "Check the disk; the service's log has the reason. The service tries again."),
        new(HealthReason.WeatherSetAside, 4,
            "A weather source is implausible or contradicted by the others, so it is not used.",
            "Check its units, times and place. It is taken back when it recovers."),
        new(HealthReason.SatelliteSetAside, 5,
            "A satellite source is implausible or contradicted by the other inputs, so it is not used.",
            "Check its quantity, times and grid. It is taken back when it recovers."),
        new(HealthReason.PyranometerSetAside, 6,
            "A pyranometer is implausible or contradicted by the other inputs, so it is not used.",
            "Check that it is clean and uncovered, and check its scale in the site file. It is taken back when it recovers."),
        new(HealthReason.MeterSetAside, 7,
            "The power meter is implausible or contradicted by the other inputs, so it is not used.",
            "Check its unit, scale and sign in the site file. It is taken back when it recovers."),
        new(HealthReason.MeterSilent, 8,
            "The power meter has stopped, so the next best input stands in for it.",
            "Check its power, its wiring and its entry in the site file."),
        new(HealthReason.PlantChanged, 9,
            "The plant's working capacity has changed in the last days, or the plant stands still.",
            "Check the inverters and the strings. If the plant was altered, bring the site file up to date."),
        new(HealthReason.Snow, 10,
            "Snow seems to lie on the modules, and it is uncertain when it will go.",
            "Wait for it to slide off or melt, or have it cleared."),
    ];

    public static string StateOf(IReadOnlyList<string> reasons) => reasons.Count == 0 ? Good : Degraded;

    public static int MaskOf(IEnumerable<string> reasons) => reasons.Aggregate(0, (mask, reason) => mask | 1 << Of(reason).Bit);

    /// <summary>Each reason's cause and remedy, on one line.</summary>
    public static string Explain(IEnumerable<string> reasons) =>
        string.Join(' ', reasons.Select(Of).Select(entry => $"{entry.Cause} {entry.Remedy}"));

    /// <summary>A reason from another version passes through as text.</summary>
    public static HealthEntry Of(string reason) => Entries.FirstOrDefault(entry => entry.Reason == reason) ?? new(
        reason, OtherBit, $"The reason given is {UserText.Quote(reason)}.", "See the manual of the version that made it.");
}
