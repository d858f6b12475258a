using System.Runtime.InteropServices;
using SolarEdge.Forecasting.Verification.Scoring;

namespace SolarEdge.Forecasting.Verification;

/// <summary>The forecast that skill is measured against. It uses nothing from after the issue time.</summary>
public abstract class Reference
{
    private protected Reference(string name) => Name = name;

    public string Name { get; }

    /// <summary>Null if it has no forecast of the step.</summary>
    internal abstract Losses? LossesOf(long issued, Period step, in Observation observed);
}

/// <summary>The clear-sky index of the last sunlit step that was measured, carried forward.</summary>
public sealed class PersistenceReference(Observations observations) : Reference(Title)
{
    public const string Title = "persistence";

    private const long MaxAgeSeconds = 2 * Period.Day;

    private readonly Dictionary<(long Issued, long Seconds), double> _indices = [];

    internal override Losses? LossesOf(long issued, Period step, in Observation observed)
    {
        if (!_indices.TryGetValue((issued, step.Seconds), out double index))
            _indices[(issued, step.Seconds)] = index = IndexAt(issued, step.Seconds);
        return double.IsNaN(index) ? null : Ensemble.None.LossesOf(index * observed.Clear, [], observed);
    }

    private double IndexAt(long issued, long seconds)
    {
        long latest = Period.Floor(issued, Period.Minute) * Period.Minute;
        for (long end = latest; end > latest - MaxAgeSeconds;)
        {
            var past = observations.Over(Period.Before(end, seconds));
            if (past.Known <= issued && observations.IsSunlit(past))
                return past.Index;
            end = Period.Floor(end - 1, SunTable.SlotSeconds) * SunTable.SlotSeconds;
        }
        return double.NaN;
    }
}

/// <summary>The clear-sky indices at the same time of day on the last 30 days, as an ensemble.</summary>
public sealed class ClimatologyReference(Observations observations) : Reference(Title)
{
    public const string Title = "climatology";

    private const int Days = 30, MinDays = 5, MaxCached = 50_000;

    private readonly Ensemble[] _ensembles =
        [.. Enumerable.Range(0, Days + 1).Select(count => new Ensemble(Ensemble.Even(count)))];
    private readonly Dictionary<(Period Step, long DaysBack), Losses?> _cache = [];

    internal override Losses? LossesOf(long issued, Period step, in Observation observed)
    {
        if (observed.IsNight)
            return Ensemble.None.LossesOf(0, [], observed);
        long daysBack = Period.Floor(step.End - issued - 1, Period.Day) + 1;
        if (observations.Over(step.Shifted(-daysBack * Period.Day)).Known > issued)
            daysBack++;
        if (_cache.TryGetValue((step, daysBack), out var losses))
            return losses;
        if (_cache.Count == MaxCached)
            _cache.Clear();

        List<double> members = new(Days);
        for (long day = daysBack; day < daysBack + Days; day++)
        {
            if (observations.Over(step.Shifted(-day * Period.Day)) is { IsMeasured: true, IsNight: false } past)
                members.Add(past.Index * observed.Clear);
        }
        members.Sort();
        return _cache[(step, daysBack)] = members.Count < MinDays
            ? null
            : _ensembles[members.Count].LossesOf(members.Average(), CollectionsMarshal.AsSpan(members), observed);
    }
}

/// <summary>Another forecast. Each row meets its newest forecast of the same step that was issued no later.</summary>
public sealed class RecordedReference(string name, Observations observations, VerificationOptions options) : Reference(name)
{
    /// <summary>Only the losses are kept, which are far smaller than the quantiles.</summary>
    private readonly Dictionary<Period, List<(long Issued, Losses Losses)>> _bySteps = [];
    private Ensemble _ensemble = Ensemble.None;

    public void Add(ForecastRow row)
    {
        var step = Period.Of(row.Step);
        var observed = observations.Over(step);
        if (row.IsMissing || !observed.IsMeasured || (observed.IsNight && !options.IncludeNight))
            return;
        if (_ensemble.Levels != row.Levels)
            _ensemble = new(row.Levels);
        (CollectionsMarshal.GetValueRefOrAddDefault(_bySteps, step, out _) ??= [])
            .Add((row.Issued.ToUnixTimeSeconds(), _ensemble.LossesOf(row.Mean, row.Quantiles, observed)));
    }

    internal override Losses? LossesOf(long issued, Period step, in Observation observed)
    {
        (long Issued, Losses? Losses) newest = (long.MinValue, null);
        foreach (var candidate in CollectionsMarshal.AsSpan(_bySteps.GetValueOrDefault(step)))
        {
            if (candidate.Issued <= issued && candidate.Issued > newest.Issued)
                newest = candidate;
        }
        return newest.Losses;
    }
}
