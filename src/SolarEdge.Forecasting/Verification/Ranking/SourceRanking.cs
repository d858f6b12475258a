namespace SolarEdge.Forecasting.Verification.Ranking;

/// <summary>Ranks sources and members overall and by sky class (Diallo 2018), and finds their best fixed weights.</summary>
internal static class SourceRanking
{
    /// <summary>Sorted members in all, which bounds the cost of the principal components.</summary>
    private const int MaxColumns = 256;

    public static RankingReport? Of(SharedSteps shared)
    {
        var (names, steps) = (shared.Sources, shared.Steps);
        if (steps.Length == 0)
            return null;
        double[] observed = [.. steps.Select(step => step.Observed.Value)];
        double[][] means = [.. steps.Select(step => step.Members.Select(members => (double)members.Average()).ToArray())];
        int[] sizes = [.. names.Select((_, source) => steps.Max(step => step.Members[source].Length))];

        var sources = names.Select((name, source) => Score(name, null, steps, row => means[row][source]));
        var members = names.SelectMany((name, source) => Enumerable.Range(0, sizes[source] > 1 ? sizes[source] : 0)
            .Select(member => Score(name, member, steps, row =>
                steps[row].Members[source] is var present && member < present.Length ? present[member] : means[row][source])));
        var ofMeans = FixedWeights.Fit(means, observed);
        var sorted = steps.Select(step => step.Members
            .SelectMany((values, source) => Members.AtRanks(values, Math.Min(sizes[source], MaxColumns / names.Length)))
            .ToArray());
        return new(
            steps.Length,
            shared.LeftOut,
            Rank([.. sources]),
            Rank([.. members]),
            Score("", null, steps, row => means[row].Average()).Rmse,
            ofMeans.Rmse,
            [.. names.Zip(ofMeans.Weights, (name, weight) => new SourceWeight(name, weight))],
            FixedWeights.Fit(sorted, observed).Modes);
    }

    private static RankedForecast Score(string source, int? member, SharedStep[] steps, Func<int, double> forecastAt)
    {
        var errors = steps.Select((step, row) => (step.Observed.Sky, Error: forecastAt(row) - step.Observed.Value)).ToList();
        var bySky = errors.GroupBy(row => row.Sky, row => row.Error).OrderBy(group => group.Key)
            .Select(group => new SkyRank(group.Key.ToString().ToLowerInvariant(), 0, Rms(group)));
        return new(
            source, member, 0, errors.Average(row => row.Error), errors.Average(row => Math.Abs(row.Error)),
            Rms(errors.Select(row => row.Error)), [.. bySky]);

        static double Rms(IEnumerable<double> values) => Math.Sqrt(values.Average(value => value * value));
    }

    private static RankedForecast[] Rank(RankedForecast[] all) =>
    [
        .. all.OrderBy(entry => entry.Rmse).Select(entry => entry with
        {
            Rank = 1 + all.Count(other => other.Rmse < entry.Rmse),
            BySky =
                [.. entry.BySky.Select((sky, i) => sky with { Rank = 1 + all.Count(other => other.BySky[i].Rmse < sky.Rmse) })],
        }),
    ];
}
