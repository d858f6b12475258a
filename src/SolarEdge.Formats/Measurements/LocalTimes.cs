namespace SolarEdge.Formats.Measurements;

/// <summary>Takes rows from local time to UTC, across the changes of daylight saving.</summary>
internal static class LocalTimes
{
    private const string FixedRemedy =
        "If the logger's clock ignores daylight saving, give --zone a fixed offset such as +01:00.";

    /// <summary>Rows that cannot be placed stay local, and are to be left out.</summary>
    /// <param name="rows">In the order of the file.</param>
    /// <param name="hasValues">Whether the row with that index has any.</param>
    public static void ToUtc(List<RowTime> rows, TimeZoneInfo zone, Func<int, bool> hasValues, string name, Action<string> warn)
    {
        bool newestFirst = rows.Count > 0 && rows[^1].Start < rows[0].Start;
        List<int> repeated = [];
        for (int i = 0; i < rows.Count; i++)
        {
            if (!rows[i].IsLocal)
                continue;
            var wall = new DateTime(rows[i].Start);
            if (zone.IsAmbiguousTime(wall))
                repeated.Add(i);
            else if (!zone.IsInvalidTime(wall))
                rows[i] = Placed(rows[i], zone.GetUtcOffset(wall), zone);
            else if (hasValues(i))
            {
                throw new InputException(
                    $"{name}:{rows[i].Line}: {wall:yyyy-MM-dd HH:mm} does not exist in {zone.Id}.", FixedRemedy);
            }
        }
        if (newestFirst)
            repeated.Reverse();
        foreach (int[] night in repeated.GroupBy(i => new DateTime(rows[i].Start).Date).Select(group => group.ToArray()).ToList())
        {
            var wall = new DateTime(rows[night[0]].Start);
            // Only the order of the rows tells the two passes through the hour apart: the clock must step back just once.
            if (Enumerable.Range(1, night.Length - 1).Where(k => rows[night[k]].Start <= rows[night[k - 1]].Start).ToList()
                is not [var secondPass])
            {
                warn($"{name}:{rows[night[0]].Line}: {wall:yyyy-MM-dd HH:mm} came twice in {zone.Id}, and the file does not show "
                    + $"which is meant. Rows left out: {night.Length}. {FixedRemedy}");
                continue;
            }
            var offsets = zone.GetAmbiguousTimeOffsets(wall);
            for (int k = 0; k < night.Length; k++)
                rows[night[k]] = Placed(rows[night[k]], k < secondPass ? offsets.Max() : offsets.Min(), zone);
        }
    }

    /// <summary>The end is the first instant after the start at which the clock showed that time.</summary>
    private static RowTime Placed(RowTime row, TimeSpan offset, TimeZoneInfo zone)
    {
        long start = row.Start - offset.Ticks;
        var wall = new DateTime(row.End);
        long end = zone.IsInvalidTime(wall) ? row.End - offset.Ticks
            : !zone.IsAmbiguousTime(wall) ? row.End - zone.GetUtcOffset(wall).Ticks
            : zone.GetAmbiguousTimeOffsets(wall).Select(each => row.End - each.Ticks).Where(ticks => ticks > start)
                .DefaultIfEmpty(start).Min();
        return new(start, end, row.Line);
    }
}
