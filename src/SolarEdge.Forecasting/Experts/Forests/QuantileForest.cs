using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using SolarEdge.Forecasting.Distributions;
using SolarEdge.Forecasting.Predictors;

namespace SolarEdge.Forecasting.Experts.Forests;

/// <summary>
/// A quantile regression forest (Meinshausen 2006) of extra trees. Its oldest trees are replaced as rows come in, so that
/// the whole forest is renewed each time the store has grown or changed by a fixed share.
/// </summary>
internal sealed class QuantileForest(RowStore store, bool weatherOnly) : IExpert
{
    private const int MinRows = 150;

    // The forest of short leads has twice the rows, so it makes do with fewer and older trees.
    private const int WeatherTrees = 80;
    private const int LiveTrees = 32;
    private const double WeatherRenewalShare = 0.2;
    private const double LiveRenewalShare = 0.3;
    private const int MinLeaf = 5;

    private readonly List<Tree> _trees = [];
    private readonly SplitMix _random = new(1);
    private long _rowsSeen;
    private double _treesOwed;

    /// <summary>From the products and the site's record, at any lead.</summary>
    public static QuantileForest OfWeather(ExpertContext context) => new(context.Rows.Weather, weatherOnly: true);

    /// <summary>From all predictors; its rows are mostly of the first hours.</summary>
    public static QuantileForest OfNowcasts(ExpertContext context) => new(context.Rows.Live, weatherOnly: false);

    public bool TryPredict(Sample sample, float[] predictors, Span<float> quantiles)
    {
        if (_trees.Count == 0 || (weatherOnly && sample.Weather is null))
            return false;
        Span<float> histogram = stackalloc float[IndexHistogram.Bins];
        Tree.Vote(CollectionsMarshal.AsSpan(_trees), sample.Row.Codes, histogram);
        IndexHistogram.Quantiles(histogram, quantiles);
        return true;
    }

    /// <summary>The next refit replaces every tree.</summary>
    public void ForgetColumn(int column) => _treesOwed = WeatherTrees;

    public void Refit(long now)
    {
        if (store.Count < MinRows)
            return;
        (int treeCount, double renewalShare) = weatherOnly ? (WeatherTrees, WeatherRenewalShare) : (LiveTrees, LiveRenewalShare);
        _treesOwed = Math.Min(_treesOwed + (treeCount * (store.Added - _rowsSeen) / (renewalShare * store.Count)), treeCount);
        _rowsSeen = store.Added;
        if (_treesOwed < 1)
            return;
        var grower = new TreeGrower(store, ColumnsThatVary(), MinLeaf, _random);
        var rows = new int[store.Count];
        for (; _treesOwed >= 1; _treesOwed--)
        {
            if (_trees.Count == treeCount)
                _trees.RemoveAt(0);
            _trees.Add(grower.Grow(rows.AsSpan(0, DrawRows(rows))));
        }
    }

    public void Persist(StateStream state)
    {
        state.Parts(_random).Value(ref _rowsSeen).Value(ref _treesOwed);
        state.Items(_trees, _trees.Add, tree => new(state.Array(tree.Nodes), state.Array(tree.OutcomeBins)));
    }

    /// <summary>Rows are weighted by drawing them, which keeps the trees small and unlike one another.</summary>
    private int DrawRows(int[] rows)
    {
        int count = 0;
        for (int row = 0; row < rows.Length; row++)
        {
            rows[count] = row;
            count += store.Draws(row, _random) ? 1 : 0;
        }
        return Math.Max(count, 1);
    }

    private int[] ColumnsThatVary()
    {
        const int Probes = 200;
        Span<byte> differences = stackalloc byte[PredictorRow.Width], seen = stackalloc byte[PredictorRow.Width];
        for (int probe = 0; probe < Probes; probe++)
        {
            TensorPrimitives.Xor<byte>(store.Codes(0), store.Codes(_random.Next(store.Count)), differences);
            TensorPrimitives.BitwiseOr<byte>(seen, differences, seen);
        }
        byte[] varies = seen.ToArray();
        return [.. Enumerable.Range(0, varies.Length).Where(column =>
            varies[column] != 0 && !(weatherOnly && PredictorRow.IsLive(column)))];
    }
}
