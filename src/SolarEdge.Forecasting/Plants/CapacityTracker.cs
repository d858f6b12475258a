namespace SolarEdge.Forecasting.Plants;

/// <summary>A stretch of time in which one share of the plant works.</summary>
/// <param name="Capacity">Against the plant as it was learned.</param>
/// <param name="Before">That of the stretch before.</param>
/// <param name="Deviation">The relative error of <paramref name="Capacity"/>; zero once it is no longer refined.</param>
/// <param name="IsReported">It began with the plant's own report of an outage, and ends with that.</param>
/// <param name="IsFirst">The plant was not learned before it, so it corrects the site file and is no change.</param>
internal readonly record struct CapacitySegment(
    long Since, double Capacity, double Before, double Deviation = 0, bool IsReported = false, bool IsFirst = false)
{
    public double Step => Capacity / Before;
}

/// <summary>
/// Finds steps in how much of the plant works, with one cumulative sum of log-likelihood ratios for each size of step (Page
/// 1954, doi:10.1093/biomet/41.1-2.100). After a step, the new capacity is the posterior mean from the hours since.
/// </summary>
internal sealed class CapacityTracker : IPersistent
{
    /// <summary>The log-likelihood ratio at which a step counts as found.</summary>
    private const double Threshold = 10;

    /// <summary>Smaller steps are within a day's error. The learned clear sky and the survey follow those.</summary>
    private const double LeastLogStep = 0.18;

    private const long RefiningSeconds = 8 * Period.Day;

    private static readonly double[] LogSteps =
        [.. new[] { 0.24, 0.32, 0.42, 0.55, 0.7, 0.9, 1.1, 1.4, 1.8, 2.3, 3, 3.8, 4.6 }
            .SelectMany(size => new[] { -size, size })];

    private readonly List<HourOfPower> _hours = [];
    private readonly (double Sum, long Since)[] _sums = new (double, long)[LogSteps.Length];

    public CapacitySegment Current { get; private set; } = new(long.MinValue / 2, 1, 1);

    /// <summary>The hours from a time on, as far as they are kept.</summary>
    public List<HourOfPower> Since(long time) => _hours.FindAll(hour => hour.Period.End > time);

    /// <returns>The step that this hour makes certain enough, which <see cref="Begin"/> then takes or not.</returns>
    public CapacitySegment? Add(HourOfPower hour)
    {
        _hours.RemoveAll(old => old.Period.End < hour.Period.End - RefiningSeconds);
        _hours.Add(hour);
        double present = hour.LogLikelihood(Current.Capacity);
        int best = 0;
        for (int i = 0; i < _sums.Length; i++)
        {
            // What takes longer than this to show is a drift, or an error of the likelihoods.
            if (_sums[i].Since < hour.Period.End - RefiningSeconds)
                _sums[i].Sum = 0;
            double sum = _sums[i].Sum + hour.LogLikelihood(Current.Capacity * Math.Exp(LogSteps[i])) - present;
            _sums[i] = (Math.Max(sum, 0), _sums[i].Sum > 0 ? _sums[i].Since : hour.Period.Start);
            best = _sums[i].Sum > _sums[best].Sum ? i : best;
        }
        if (_sums[best].Sum >= Threshold)
        {
            CapacitySegment found = Estimated(new(_sums[best].Since, Current.Capacity, Current.Capacity));
            if (Math.Abs(Math.Log(found.Step)) >= LeastLogStep)
                return found;
            Array.Clear(_sums);
        }
        if (Current.Deviation > 0)
        {
            bool isSettled = hour.Period.End - Current.Since > RefiningSeconds - Period.Day;
            Current = isSettled ? Current with { Deviation = 0 } : Estimated(Current);
        }
        return null;
    }

    /// <summary>Starts a segment, or with null dismisses a step that proved to be none of the plant's.</summary>
    public void Begin(CapacitySegment? segment)
    {
        Array.Clear(_sums);
        Current = segment ?? Current;
    }

    public void ForgetSince(long time)
    {
        _hours.RemoveAll(hour => hour.Period.End > time);
        Begin(Current.Since >= time ? new(long.MinValue / 2, Current.Before, Current.Before) : null);
    }

    /// <summary>The posterior over a grid of capacities. A reported outage can only lose, and any share is as likely.</summary>
    private CapacitySegment Estimated(CapacitySegment segment)
    {
        List<HourOfPower> hours = Since(segment.Since);
        double[] logSteps = [.. Enumerable.Range(-250, segment.IsReported ? 251 : 501).Select(i => 0.02 * i)];
        // Lower bounds alone fit any larger plant, so the more of them there are, the more it stays with what was known.
        double slope = 0.5 + (30.0 * hours.Count(hour => hour.IsLowerBound) / Math.Max(hours.Count, 1));
        double[] scores = Array.ConvertAll(logSteps, logStep => (segment.IsReported ? logStep : -Math.Abs(logStep) * slope)
            + hours.Sum(hour => hour.LogLikelihood(segment.Before * Math.Exp(logStep))));
        double best = scores.Max(), total = 0, sum = 0, squares = 0;
        foreach ((double logStep, double score) in logSteps.Zip(scores))
        {
            double weight = Math.Exp(score - best);
            (total, sum, squares) = (total + weight, sum + (weight * logStep), squares + (weight * logStep * logStep));
        }
        double mean = sum / total, deviation = Math.Sqrt(Math.Max((squares / total) - (mean * mean), 1e-4));
        return segment with { Capacity = segment.Before * Math.Exp(mean), Deviation = deviation };
    }

    public void Persist(StateStream state) => Current = state.List(_hours).Values(_sums).Pass(Current);
}
