namespace SolarEdge.Forecasting.Sky;

/// <summary>An <see cref="Interval"/> in Unix seconds, the engine's own unit of time.</summary>
internal readonly record struct Period(long Start, long End)
{
    public const int Minute = 60;
    public const int Hour = 3600;
    public const int Day = 86400;

    public long Seconds => End - Start;

    public long Centre => Start + (Seconds / 2);

    public static Period Of(Interval interval) => new(interval.Start.ToUnixTimeSeconds(), interval.End.ToUnixTimeSeconds());

    public static Period Before(long end, long seconds) => new(end - seconds, end);

    public static Period Around(long centre, long seconds) => new(centre - (seconds / 2), centre + (seconds / 2));

    public Period Shifted(long seconds) => new(Start + seconds, End + seconds);

    /// <summary>One of several equal parts.</summary>
    public Period Part(int position, int parts) =>
        new(Start + (Seconds * position / parts), Start + (Seconds * (position + 1) / parts));

    /// <summary>The common part; its length is not positive if there is none.</summary>
    public Period Overlap(Period other) => new(Math.Max(Start, other.Start), Math.Min(End, other.End));

    /// <summary>Division that rounds down, also before 1970.</summary>
    public static long Floor(long seconds, long unit) => (seconds >= 0 ? seconds : seconds - unit + 1) / unit;
}
