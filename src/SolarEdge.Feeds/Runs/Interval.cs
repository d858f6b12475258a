namespace SolarEdge.Feeds.Runs;

/// <summary>A stretch of a run whose mean follows from one field, or from two.</summary>
/// <param name="Earlier">The instant at its start, or the mean that shares the later field's start, if any.</param>
internal sealed record Interval(long Start, long End, Field? Earlier, Field Later)
{
    /// <summary>A longer mean says too little about any one hour; it comes from missing steps.</summary>
    public const long MaxSeconds = 6 * 3600;

    public long Seconds => End - Start;

    public bool IsBetweenInstants => Later.Seconds == 0;

    /// <summary>How far the rounding of the stored values can move the mean. It grows with the time since their start.</summary>
    public double Noise => ((Later.Resolution * Later.Seconds) + (Earlier?.Resolution * Earlier?.Seconds ?? 0)) / Seconds;

    /// <summary>
    /// The shortest intervals that the fields of one member and quantity give, in order and without overlap. One rule serves
    /// sums, resetting means and means since the start: fields that share a start are subtracted.
    /// </summary>
    public static Interval[] Of(IEnumerable<Field> fields)
    {
        List<Interval> means = [];
        foreach (var sharingStart in fields.Where(field => field.Seconds > 0).GroupBy(field => field.Start))
        {
            Field? earlier = null;
            foreach (var field in sharingStart.OrderBy(field => field.End))
            {
                means.Add(new(earlier?.End ?? field.Start, field.End, earlier, field));
                earlier = field;
            }
        }
        Field[] instants = [.. fields.Where(field => field.Seconds == 0).OrderBy(field => field.End)];
        var betweenInstants = instants.Zip(instants.Skip(1), (a, b) => new Interval(a.End, b.End, a, b));
        List<Interval> chosen = [];
        foreach (var next in means.OrderBy(mean => mean.Seconds).ThenBy(mean => mean.Later.Seconds).Concat(betweenInstants))
        {
            if (next.Seconds <= MaxSeconds && !chosen.Exists(other => other.Start < next.End && next.Start < other.End))
                chosen.Add(next);
        }
        return [.. chosen.OrderBy(interval => interval.Start)];
    }

    /// <summary>The mean, for an interval that is not between instants.</summary>
    public double Mean(double earlier, double later) =>
        Earlier is null ? later : ((later * Later.Seconds) - (earlier * Earlier.Seconds)) / Seconds;
}
