namespace SolarEdge.Service.State;

/// <summary>When forecasts are issued, and what they cover.</summary>
internal static class Schedule
{
    public static readonly TimeSpan Step = TimeSpan.FromMinutes(15);
    public static readonly TimeSpan Period = TimeSpan.FromMinutes(5);

    /// <summary>How long a product waits for the rest of its burst, so that one forecast answers them all.</summary>
    public static readonly TimeSpan BurstWindow = TimeSpan.FromSeconds(2);

    /// <summary>Lets the measurements that end on a five-minute mark arrive first.</summary>
    private static readonly TimeSpan PastTheMark = TimeSpan.FromSeconds(5);

    /// <summary>The wait until just after the clock's next five-minute mark.</summary>
    public static TimeSpan UntilNextIssue(DateTimeOffset now)
    {
        var wait = Floor(now - PastTheMark, Period) + Period + PastTheMark - now;
        // A timer that fires a moment early must not cause a second forecast.
        return wait < TimeSpan.FromSeconds(1) ? wait + Period : wait;
    }

    /// <summary>The steps from the present one until the horizon is covered and the third local midnight is passed.</summary>
    public static (DateTimeOffset Start, int StepCount) Steps(DateTimeOffset issued, TimeSpan horizon, TimeZoneInfo zone)
    {
        var start = Floor(issued, Step);
        var thirdMidnight = TimeZoneInfo.ConvertTime(issued, zone).Date.AddDays(3);
        // Walking in UTC copes with the midnights that daylight saving skips or repeats.
        int count = (int)(horizon / Step);
        while (start + count * Step < issued + horizon
            || TimeZoneInfo.ConvertTime(start + (count - 1) * Step, zone).DateTime < thirdMidnight)
        {
            count++;
        }
        return (start, count);
    }

    public static DateTimeOffset Floor(DateTimeOffset time, TimeSpan unit) =>
        new(time.UtcTicks - time.UtcTicks % unit.Ticks, TimeSpan.Zero);
}
