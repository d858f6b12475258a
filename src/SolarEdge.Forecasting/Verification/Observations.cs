using SolarEdge.Forecasting.Quality;

namespace SolarEdge.Forecasting.Verification;

/// <summary>A site's checked measurements of one variable, as means over any step. It is not thread-safe.</summary>
public sealed class Observations
{
    /// <summary>Holds the steps of the forecasts in progress and of the month before them, several times over.</summary>
    private const int MaxCachedSteps = 100_000;

    private readonly SkyCurve _clear;
    private readonly Timeline _timeline;
    private readonly double[] _values;
    private readonly List<(int Row, double Weight)> _weights = [];
    private readonly Dictionary<Period, Observation> _bySteps = [];
    private readonly Dictionary<long, Variability> _byDays = [];

    /// <param name="variable">ghi, or power_kw on a site with a plant.</param>
    /// <param name="measurements">With the checks that each has already failed. Other variables are passed over.</param>
    public Observations(Site site, string variable, IEnumerable<(Measurement Measurement, FailedChecks Failed)> measurements)
        : this(
            measurements.Where(pair => pair.Measurement.Variable == variable).OrderBy(pair => pair.Measurement.Interval.End),
            site, variable)
    {
    }

    private Observations(IEnumerable<(Measurement Measurement, FailedChecks Failed)> ordered, Site site, string variable)
    {
        (Site, Variable, Sky) = (site, variable, new(site));
        (_clear, Nominal) = (variable, Sky.Plant) switch
        {
            (Variables.Ghi, _) => (Sky.ClearGhi, 1000),
            (Variables.PowerKw, { } plant) => (plant.ClearPower, plant.RatedKw),
            _ => throw new ArgumentException("Only ghi, and the power_kw of a plant, can be verified.", nameof(variable)),
        };
        List<(Period Period, double Value)> rows = [];
        List<FailedChecks> failed = [];
        var flags = QualityReview.Of(site, ordered.Select(pair =>
        {
            rows.Add((Period.Of(pair.Measurement.Interval), pair.Measurement.Value));
            failed.Add(pair.Failed);
            return pair.Measurement;
        })).Flags;
        int kept = 0;
        for (int i = 0; i < rows.Count; i++)
        {
            if (IsScored(rows[i].Value, failed[i] | flags[i]))
                rows[kept++] = rows[i];
        }
        int failedCount = rows.Count - kept;
        rows.RemoveRange(kept, failedCount);
        rows.Sort((a, b) => a.Period.Start.CompareTo(b.Period.Start));
        _timeline = new([.. rows.Select(row => row.Period)], _clear);
        _values = [.. rows.Select(row => row.Value)];
        Counts = rows.Count == 0 ? new(0, failedCount, null, null) : new(
            rows.Count, failedCount, DateTimeOffset.FromUnixTimeSeconds(rows[0].Period.Start),
            DateTimeOffset.FromUnixTimeSeconds(rows.Max(row => row.Period.End)));
    }

    public Site Site { get; }

    public string Variable { get; }

    public MeasurementCounts Counts { get; }

    internal SiteSky Sky { get; }

    /// <summary>The variable's value in full sun.</summary>
    internal double Nominal { get; }

    /// <summary>The same in less memory, from measurements of just that variable, in the order of their ends.</summary>
    public static Observations OfOrdered(
        Site site, string variable, IEnumerable<(Measurement Measurement, FailedChecks Failed)> measurements) =>
        new(measurements, site, variable);

    /// <summary>The measured mean over an interval; null if too little of it was measured.</summary>
    public double? MeanOver(Interval interval) => Over(Period.Of(interval)) is { IsMeasured: true } seen ? seen.Value : null;

    internal Timeline TimelineOf(Period[] rows) => new(rows, _clear);

    internal Observation Over(Period step)
    {
        if (_bySteps.TryGetValue(step, out var observation))
            return observation;
        if (_bySteps.Count == MaxCachedSteps)
            _bySteps.Clear();
        return _bySteps[step] = Average(step);
    }

    /// <summary>The solar day, so that no daylight is split at midnight.</summary>
    internal long DayOf(Period step) => Sky.Sun.SolarDay(step.Centre);

    /// <summary>Whether the sun is high enough for the clear-sky index to describe the clouds.</summary>
    internal bool IsSunlit(in Observation observation) => observation.IsMeasured && observation.Clear >= 0.1 * Nominal;

    /// <summary>By the root mean square of the day's hourly changes of the clear-sky index (Diallo 2018, II.68).</summary>
    internal Variability VariabilityOf(long day)
    {
        if (_byDays.TryGetValue(day, out var known))
            return known;
        long midnight = Period.Floor(Sky.Sun.Midnight(day), Period.Hour) * Period.Hour;
        var hours = Enumerable.Range(0, 24)
            .Select(hour => Average(new Period(midnight, midnight + Period.Hour).Shifted(hour * Period.Hour))).ToList();
        var squares = hours.Zip(hours.Skip(1))
            .Where(pair => IsSunlit(pair.First) && IsSunlit(pair.Second) && !pair.First.IsInterpolated)
            .Select(pair => Math.Pow(pair.Second.Index - pair.First.Index, 2)).ToList();
        return _byDays[day] = squares.Count < 2 ? Variability.Unknown : Math.Sqrt(squares.Average()) switch
        {
            < 0.1 => Variability.Steady,
            < 0.2 => Variability.Changing,
            _ => Variability.Erratic,
        };
    }

    /// <summary>A thunderstorm can be too dark to learn from, but leaving it out would flatter the forecast.</summary>
    private static bool IsScored(double value, FailedChecks failed) =>
        failed == FailedChecks.None || (failed == FailedChecks.TooDark && value > 0);

    private Observation Average(Period step)
    {
        double clear = _clear.Mean(step);
        if (!_timeline.TryWeigh(step, _weights))
            return new(double.NaN, clear, step.End, IsInterpolated: false);
        double sum = 0;
        long known = step.End, longest = 0;
        foreach (var (row, weight) in _weights)
        {
            sum += weight * _values[row];
            (known, longest) = (Math.Max(known, _timeline[row].End), Math.Max(longest, _timeline[row].Seconds));
        }
        // Without the rounding, the last bit of a weight could part an observation from a quantile that equals it.
        return new(Math.Round(sum, 9), clear, known, longest > step.Seconds);
    }
}
