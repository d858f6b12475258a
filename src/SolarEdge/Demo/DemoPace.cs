namespace SolarEdge.Demo;

/// <summary>How fast the demo's clock runs, and how long its script may take.</summary>
internal sealed record DemoPace(TimeSpan RealTimePerHour, TimeSpan Deadline)
{
    /// <summary>
    /// Writing the history shows how fast the machine is. On a PC the script takes half of its 50 s; a small board or an
    /// emulator gets a slower clock, so that the day is not over before the service has started.
    /// </summary>
    public static DemoPace After(TimeSpan writingHistory) => new(
        TimeSpan.FromSeconds(Math.Clamp(Math.Round(writingHistory.TotalSeconds / 10), 2, 5)),
        TimeSpan.FromSeconds(Math.Max(50, 10 * writingHistory.TotalSeconds)));
}
