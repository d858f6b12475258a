namespace SolarEdge.Forecasting.Verification.Samples;

/// <summary>
/// One forecast of each daylight step: the last that was issued by sunrise, or else the first after it. The newest of all
/// would flatter a forecast that is issued often. Its memory grows with the days, and not with the issues.
/// </summary>
internal sealed class DayBook(double[] levels, Observations observations)
{
    private readonly int[] _kept = Kept(levels);
    private readonly Dictionary<long, Dictionary<long, SampleStep>> _days = [];

    public IEnumerable<long> Days => _days.Keys;

    public void Add(in ForecastRow row, long day, in Observation observed)
    {
        if (observed.IsNight)
            return;
        if (!_days.TryGetValue(day, out var steps))
            _days[day] = steps = [];
        var step = Period.Of(row.Step);
        long minute = step.Start / Period.Minute, sunrise = observations.Sky.Sun.Daylight(step.Centre).Start;
        if (steps.TryGetValue(minute, out var held) && Distance(held.Issued, sunrise) <= Distance(row.Issued, sunrise))
            return;
        float[] quantiles = new float[_kept.Length];
        for (int i = 0; i < quantiles.Length; i++)
            quantiles[i] = (float)row.Quantiles[_kept[i]];
        steps[minute] = new(row.Issued, row.Step, observed.Value, observed.Clear, row.Mean, quantiles);
    }

    public DayForecast Of(long day)
    {
        List<SampleStep> chosen = [];
        if (_days.TryGetValue(day, out var steps))
        {
            // The steps of different issues need not line up.
            long sunrise = observations.Sky.Sun.Daylight(Period.Of(steps.Values.First().Step).Centre).Start;
            foreach (var next in steps.Values.OrderBy(step => Distance(step.Issued, sunrise)))
            {
                if (!chosen.Exists(other => other.Step.Start < next.Step.End && next.Step.Start < other.Step.End))
                    chosen.Add(next);
            }
            chosen.Sort((a, b) => a.Step.Start.CompareTo(b.Step.Start));
        }
        return new(Array.ConvertAll(_kept, i => levels[i]), chosen);
    }

    /// <summary>Any issue after sunrise is further than all before it.</summary>
    private static long Distance(DateTimeOffset issued, long sunrise) =>
        issued.ToUnixTimeSeconds() - sunrise is var after && after > 0 ? after + (long.MaxValue / 2) : -after;

    private static int[] Kept(double[] levels)
    {
        if (levels.Length < 2)
            return [];
        int low = Nearest(0.1), high = Nearest(0.9), innerLow = Nearest(0.25), innerHigh = Nearest(0.75);
        return low == high ? [0, levels.Length - 1]
            : low < innerLow && innerLow < innerHigh && innerHigh < high ? [low, innerLow, innerHigh, high]
            : [low, high];

        int Nearest(double level)
        {
            // A tie goes outwards, so that even levels give central bands.
            double aim = level + (1e-5 * (level - 0.5));
            int best = 0;
            for (int i = 1; i < levels.Length; i++)
                best = Math.Abs(levels[i] - aim) < Math.Abs(levels[best] - aim) ? i : best;
            return best;
        }
    }
}
