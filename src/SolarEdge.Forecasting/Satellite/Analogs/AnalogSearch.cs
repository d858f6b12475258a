namespace SolarEdge.Forecasting.Satellite.Analogs;

/// <summary>Chooses the past maps most like an observed one (Ayet and Tandeo 2018, section 3.4).</summary>
internal static class AnalogSearch
{
    public const int Neighbours = 80;

    private const int HourWindowSeconds = 3 * Period.Hour;

    /// <summary>A young archive gives one analog for two days, but all its days until it has this many.</summary>
    private const int FewestNeighbours = 12;

    /// <summary>The nearest in features, at about the same hour, and at least a day from each other and from it.</summary>
    public static List<(ArchivedDay Day, int Position)> Nearest(in Frame observed, ArchivedDay[] days)
    {
        var candidates = new PriorityQueue<(int Day, int Position), float>(days.Length);
        var chosenTimes = new long?[days.Length];
        for (int day = 0; day < days.Length; day++)
        {
            if (BestOf(observed, days, day, chosenTimes) is var (position, distance))
                candidates.Enqueue((day, position), distance);
        }
        int wanted = Math.Clamp(candidates.Count / 2, FewestNeighbours, Neighbours);
        var chosen = new List<(ArchivedDay, int)>(wanted);
        while (chosen.Count < wanted && candidates.TryDequeue(out var next, out _))
        {
            long time = days[next.Day].Frames[next.Position].Time;
            if (IsApart(time, next.Day, chosenTimes))
            {
                chosenTimes[next.Day] = time;
                chosen.Add((days[next.Day], next.Position));
            }
            else if (BestOf(observed, days, next.Day, chosenTimes) is var (position, distance))
            {
                candidates.Enqueue((next.Day, position), distance);
            }
        }
        return chosen;
    }

    private static (int Position, float Distance)? BestOf(in Frame observed, ArchivedDay[] days, int day, long?[] chosenTimes)
    {
        (int Position, float Distance) best = (-1, float.PositiveInfinity);
        Span<Frame> frames = days[day].Frames;
        for (int i = 0; i < frames.Length; i++)
        {
            long age = observed.Time - frames[i].Time;
            if (age < Period.Day || (age + HourWindowSeconds) % Period.Day > 2 * HourWindowSeconds)
                continue;
            float distance = observed.Features.SquaredDistance(frames[i].Features);
            if (distance < best.Distance && IsApart(frames[i].Time, day, chosenTimes))
                best = (i, distance);
        }
        return best.Position < 0 ? null : best;
    }

    private static bool IsApart(long time, int day, long?[] chosenTimes) =>
        !(day > 0 && time - chosenTimes[day - 1] < Period.Day)
        && !(day + 1 < chosenTimes.Length && chosenTimes[day + 1] - time < Period.Day);
}
