using System.Numerics.Tensors;
using System.Runtime.InteropServices;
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

    private const int TreeCount = 48;
    private const int MinLeaf = 5;
    private const double RenewalShare = 0.25;

    private readonly List<Tree> _trees = [];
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
        Tree.Vote(CollectionsMarshal.AsSpan(_trees), situation.Row.Codes, histogram);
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
        var grower = new TreeGrower(store, ColumnsThatVary(), MinLeaf, _random);
        var rows = new int[store.Count];
        for (; _treesOwed >= 1; _treesOwed--)
        {
            if (_trees.Count == TreeCount)
                _trees.RemoveAt(0);
            _trees.Add(grower.Grow(rows.AsSpan(0, DrawRows(rows))));
        }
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
        return [.. Enumerable.Range(0, varies.Length).Where(column => varies[column] != 0 && usesColumn(column))];
    }
}
