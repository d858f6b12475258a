using System.Runtime.InteropServices;

namespace SolarEdge.Forecasting.Verification.Ranking;

/// <param name="Members">By source, then member.</param>
internal sealed record SharedStep(Observation Observed, float[][] Members);

internal sealed record SharedSteps(string[] Sources, string[] LeftOut, SharedStep[] Steps);

/// <summary>Each source's newest forecast of each step, from which a fair comparison of the sources is drawn.</summary>
internal sealed class SourceTable(Observations observations, VerificationOptions options)
{
    private readonly Dictionary<string, Dictionary<Period, float[]>> _bySource = [];

    /// <summary>A later call for the same step replaces an earlier one.</summary>
    public void Add(string source, long issued, Period step, float[] members)
    {
        if (options.Selects(issued, step))
            (CollectionsMarshal.GetValueRefOrAddDefault(_bySource, source, out _) ??= [])[step] = members;
    }

    /// <summary>The coarsest source's measured steps that all sources cover, with finer ones averaged onto them.</summary>
    public SharedSteps SharedSteps()
    {
        // A source that ran only briefly would leave the others next to no steps in common.
        var seconds = _bySource.ToDictionary(pair => pair.Key, pair => pair.Value.Keys.Where(IsScored).Sum(step => step.Seconds));
        string[] names = [.. _bySource.Keys.Order(StringComparer.Ordinal)];
        string[] sources = [.. names.Where(name => seconds[name] > 0 && 2 * seconds[name] >= seconds.Values.Max())];
        var readers = sources.Select(name => ReaderOf(_bySource[name])).ToList();
        var coarsest = sources.Select(name => _bySource[name].Keys).MaxBy(steps => steps.Average(step => step.Seconds));
        List<SharedStep> shared = [];
        foreach (var step in coarsest?.OrderBy(step => step.Start).Where(IsScored) ?? [])
        {
            float[][] members = [.. readers.Select(read => read(step))];
            if (members.All(source => source.Length > 0))
                shared.Add(new(observations.Over(step), members));
        }
        return new(sources, [.. names.Except(sources)], [.. shared]);
    }

    private bool IsScored(Period step) =>
        observations.Over(step) is { IsMeasured: true } seen && (options.IncludeNight || !seen.IsNight);

    /// <summary>Gives a source's members over any step; none if it does not cover the step.</summary>
    private Func<Period, float[]> ReaderOf(Dictionary<Period, float[]> forecasts)
    {
        var timeline = observations.TimelineOf([.. forecasts.Keys.OrderBy(step => step.Start)]);
        List<(int Row, double Weight)> weights = [];
        return step =>
        {
            if (forecasts.TryGetValue(step, out float[]? exact))
                return exact;
            if (!timeline.TryWeigh(step, weights))
                return [];
            var parts = weights.ConvertAll(part => (Members: forecasts[timeline[part.Row]], part.Weight));
            return
            [
                .. Enumerable.Range(0, parts.Min(part => part.Members.Length))
                    .Select(member => (float)parts.Sum(part => part.Weight * part.Members[member])),
            ];
        };
    }
}
