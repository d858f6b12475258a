namespace SolarEdge.Formats.Measurements;

/// <summary>Gives rows that have one time both of their ends.</summary>
internal static class Spacing
{
    /// <summary>So many equal gaps in a row are another rate of logging, and no longer missing rows.</summary>
    private const int SteadyRun = 6;

    private const string Remedy = "Give the length of a row with --interval, or split the file where its rate changes.";

    /// <summary>No row reaches over its neighbour's time, so an extra row shares an interval and never doubles it.</summary>
    /// <param name="rows">Each with its time as its start.</param>
    /// <returns>The usual length of a row.</returns>
    public static TimeSpan Widen(List<RowTime> rows, Stamp stamp, TimeSpan? given)
    {
        long[] times = [.. rows.Where(row => !row.IsLocal).Select(row => row.Start).Order().Distinct()];
        long step = given?.Ticks ?? UsualGap(times);
        for (int i = 0; i < rows.Count; i++)
        {
            if (rows[i].IsLocal)
                continue;
            long time = rows[i].Start;
            int at = Array.BinarySearch(times, time);
            long before = Reach(at > 0 ? time - times[at - 1] : step, step);
            long after = Reach(at + 1 < times.Length ? times[at + 1] - time : step, step);
            rows[i] = stamp switch
            {
                Stamp.Start => rows[i] with { End = time + after },
                Stamp.End => rows[i] with { Start = time - before, End = time },
                _ => rows[i] with { Start = time - (before / 2), End = time + (after / 2) },
            };
        }
        return TimeSpan.FromTicks(step);
    }

    /// <summary>A gap near the step is a wavering clock or a day of 25 hours. A longer one is missing rows.</summary>
    private static long Reach(long gap, long step) => gap < step || IsNear(gap, step) ? gap : step;

    private static bool IsNear(long gap, long step) => Math.Abs(gap - step) <= step / 10;

    private static long UsualGap(long[] times)
    {
        if (times.Length < 2)
            throw new InputException("One time does not show how long its interval is.", "Give --interval, as in 15m.");
        long[] gaps = [.. times.Skip(1).Zip(times, (later, earlier) => later - earlier)];
        long step = gaps.Order().ElementAt(gaps.Length / 2);
        if (2 * gaps.Count(gap => IsNear(gap, step)) <= gaps.Length)
            throw new InputException("The rows are not evenly spaced.", Remedy);
        for (int i = 1, run = 1; i < gaps.Length; i++)
        {
            run = IsNear(gaps[i], gaps[i - 1]) && !IsNear(gaps[i], step) ? run + 1 : 1;
            if (run == SteadyRun)
            {
                throw new InputException(
                    $"Most rows are {Duration.Format(new(step))} apart, but {Duration.Format(new(gaps[i]))} from "
                    + $"{Timestamp.Format(new(times[i + 1 - SteadyRun], TimeSpan.Zero))} on.", Remedy);
            }
        }
        return step;
    }
}
