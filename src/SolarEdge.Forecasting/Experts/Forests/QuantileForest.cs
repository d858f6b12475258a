using SolarEdge.Forecasting.Distributions;
using SolarEdge.Forecasting.Learning;
using SolarEdge.Forecasting.Predictors;

namespace SolarEdge.Forecasting.Experts.Forests;

/// <summary>
/// A quantile regression forest (Meinshausen 2006) of extra trees. Its oldest trees are replaced as rows come in, so that
/// the whole forest is renewed each time the store has grown or changed by a fixed share.
/// </summary>
internal sealed class QuantileForest(RowStore store, Func<int, bool> usesColumn, Func<Situation, bool> answers) : IExpert
{
    private const int MinRows = 150;

    private const int TreeCount = 64;
    private const int MinLeaf = 5;
    private const double RenewalShare = 0.15;

    private readonly Queue<Tree> _trees = new();
    private readonly SplitMix _random = new(1);
    private long _rowsSeen;
    private double _treesOwed;

    /// <summary>From the products and the site's record, at any lead.</summary>
    public static QuantileForest OfWeather(ExpertContext context) =>
        new(context.Experience.Weather, column => !PredictorRow.IsLive(column), situation => situation.Weather is not null);

    /// <summary>From all predictors, in the first hours.</summary>
    public static QuantileForest OfNowcasts(ExpertContext context) => new(context.Experience.Live, _ => true, _ => true);

    public bool TryPredict(Situation situation, Span<float> quantiles)
    {
        if (_trees.Count == 0 || !answers(situation))
            return false;
        Span<float> histogram = stackalloc float[IndexHistogram.Bins];
        foreach (Tree tree in _trees)
            tree.Vote(situation.Row.Codes, histogram);
        IndexHistogram.Quantiles(histogram, quantiles);
        return true;
    }

    public void Refit(long now)
    {
        if (store.Count < MinRows)
            return;
        _treesOwed = Math.Min(_treesOwed + (TreeCount * (store.Added - _rowsSeen) / (RenewalShare * store.Count)), TreeCount);
        _rowsSeen = store.Added;
        if (_treesOwed < 1)
            return;
        int[] columns = ColumnsThatVary();
        for (; _treesOwed >= 1; _treesOwed--)
        {
            if (_trees.Count == TreeCount)
                _trees.Dequeue();
            _trees.Enqueue(TreeGrower.Grow(store, DrawRows(), columns, MinLeaf, _random));
        }
    }

    /// <summary>Rows are weighted by drawing them, which keeps the trees small and unlike one another.</summary>
    private List<int> DrawRows()
    {
        List<int> rows = [];
        for (int row = 0; row < store.Count; row++)
        {
            if (_random.NextDouble() < store.Importance(row) || rows.Count == 0)
                rows.Add(row);
        }
        return rows;
    }

    private int[] ColumnsThatVary()
    {
        const int Probes = 200;
        var varies = new bool[PredictorRow.Width];
        ReadOnlySpan<byte> first = store.Codes(0);
        for (int probe = 0; probe < Probes; probe++)
        {
            ReadOnlySpan<byte> codes = store.Codes(_random.Next(store.Count));
            for (int column = 0; column < varies.Length; column++)
                varies[column] |= codes[column] != first[column];
        }
        return [.. Enumerable.Range(0, varies.Length).Where(column => varies[column] && usesColumn(column))];
    }
}
