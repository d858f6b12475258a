using System.Globalization;
using System.Runtime.InteropServices;
using SolarEdge.Forecasting.Verification.Samples;

namespace SolarEdge.Forecasting.Verification.Scoring;

/// <summary>One forecast's rows: picks those that can be scored, and adds each to the tallies of its groups.</summary>
internal sealed class Scorecard(
    string name, double[] levels, Observations observations, Reference reference, VerificationOptions options)
{
    private readonly Ensemble _ensemble = new(levels);
    private readonly Dictionary<(Grouping By, int Key), Tally> _tallies = [];
    private readonly Dictionary<long, (Period Step, double Mean, double Observed)> _latestByIssue = [];
    private readonly QuantileTerms _terms = new(levels);
    private long _read, _scored, _notSelected, _night, _incomplete, _unmeasured, _interpolated;
    private long _longestLead;
    private Period _span = new(long.MaxValue, long.MinValue);

    private enum Grouping
    {
        Overall,
        Lead,
        Month,
        Sky,
        Variability,
    }

    public string Name => name;

    public DayBook? Days { get; } = options.KeepDays ? new(levels, observations) : null;

    public bool Holds(string otherName, double[] otherLevels) =>
        name == otherName && (levels == otherLevels || levels.AsSpan().SequenceEqual(otherLevels));

    public void Add(in ForecastRow row)
    {
        var step = Period.Of(row.Step);
        long issued = row.Issued.ToUnixTimeSeconds();
        _read++;
        _span = new(Math.Min(_span.Start, step.Start), Math.Max(_span.End, step.End));
        if (!options.Selects(issued, step))
        {
            _notSelected++;
            return;
        }
        var observed = observations.Over(step);
        if (observed.IsNight && !options.IncludeNight)
            _night++;
        else if (row.IsMissing)
            _incomplete++;
        else if (!observed.IsMeasured)
            _unmeasured++;
        else
            Score(row, issued, step, observed);
    }

    public ForecastReport Report() => new(
        name,
        levels,
        DateTimeOffset.FromUnixTimeSeconds(_span.Start),
        DateTimeOffset.FromUnixTimeSeconds(_span.End),
        new(_read, _scored, _notSelected, _night, _incomplete, _unmeasured, _interpolated),
        Groups(Grouping.Overall, (_, scores) => scores).SingleOrDefault(),
        LeadGroups(),
        Groups(Grouping.Month, (month, scores) =>
            new GroupScores(month.ToString("0000-00", CultureInfo.InvariantCulture), scores)),
        Groups(Grouping.Sky, (sky, scores) => new GroupScores(((SkyClass)sky).ToString().ToLowerInvariant(), scores)),
        Groups(Grouping.Variability, (kind, scores) =>
            new GroupScores(((Variability)kind).ToString().ToLowerInvariant(), scores)));

    private void Score(in ForecastRow row, long issued, Period step, in Observation observed)
    {
        _scored++;
        _longestLead = Math.Max(_longestLead, step.End - issued);
        _interpolated += observed.IsInterpolated ? 1 : 0;
        _terms.Set(row.Quantiles, observed.Value, row.Mean, _ensemble.Variance(row.Quantiles));
        long day = observations.DayOf(step);
        Days?.Add(row, day, observed);
        var scored = new ScoredRow(
            day, row.Mean, observed.Value, _ensemble.LossesOf(row.Mean, row.Quantiles, observed),
            reference.LossesOf(issued, step, observed), RampTo(issued, step, row.Mean, observed.Value), _terms);
        var date = DateTime.UnixEpoch.AddDays(day);
        TallyOf(Grouping.Overall, 0).Add(scored);
        TallyOf(Grouping.Lead, LeadGroup.Of(step.End - issued, options.LeadStep)).Add(scored);
        TallyOf(Grouping.Month, (date.Year * 100) + date.Month).Add(scored);
        TallyOf(Grouping.Sky, (int)observed.Sky).Add(scored);
        TallyOf(Grouping.Variability, (int)observations.VariabilityOf(day)).Add(scored);
    }

    private Ramp? RampTo(long issued, Period step, double mean, double observed)
    {
        ref var latest = ref CollectionsMarshal.GetValueRefOrAddDefault(_latestByIssue, issued, out bool exists);
        var before = latest;
        latest = (step, mean, observed);
        double minutes = (double)(step.Centre - before.Step.Centre) / Period.Minute;
        return exists && before.Step.End == step.Start
            ? new Ramp((mean - before.Mean) / minutes, (observed - before.Observed) / minutes, minutes)
            : null;
    }

    /// <summary>Each group begins where the one before ends, since long steps leave some of the edges unused.</summary>
    private LeadScores[] LeadGroups()
    {
        int longest = (int)Math.Ceiling((double)_longestLead / Period.Minute);
        var groups = Groups(Grouping.Lead, (edge, scores) => (UpTo: Math.Min(edge, longest), Scores: scores));
        var starts = groups.Select(group => group.UpTo).Prepend((int)options.MinLead.TotalMinutes);
        return [.. starts.Zip(groups, (over, group) => new LeadScores(over, group.UpTo, group.Scores))];
    }

    private Tally TallyOf(Grouping by, int key) =>
        CollectionsMarshal.GetValueRefOrAddDefault(_tallies, (by, key), out _) ??= new(_ensemble, observations.Nominal);

    private T[] Groups<T>(Grouping by, Func<int, Scores, T> describe) =>
    [
        .. _tallies.Where(pair => pair.Key.By == by).OrderBy(pair => pair.Key.Key)
            .Select(pair => describe(pair.Key.Key, pair.Value.Scores(options.Seed))),
    ];
}
