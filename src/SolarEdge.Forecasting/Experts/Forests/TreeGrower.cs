using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using SolarEdge.Forecasting.Distributions;
using SolarEdge.Forecasting.Learning;
using SolarEdge.Forecasting.Predictors;

namespace SolarEdge.Forecasting.Experts.Forests;

/// <summary>
/// Grows one extremely randomised tree (Geurts, Ernst and Wehenkel 2006): a node draws a threshold for each of a random
/// share of the columns, and takes the split that most reduces the variance. Sixteen columns are tried at once.
/// </summary>
internal sealed class TreeGrower
{
    private const int Lanes = 16;
    private const int Width = PredictorRow.Width;

    /// <summary>Byte counts and 16-bit sums of bytes cannot overflow within this many rows.</summary>
    private const int RunRows = 255;

    private const float ColumnShare = 0.5f;

    private readonly SplitMix _random;
    private readonly int _minLeaf;
    private readonly RowStore _store;
    private readonly int[] _columns;
    private readonly int[] _blocks;
    private readonly Sample[] _samples;
    private readonly List<Node> _nodes = [default];
    private readonly byte[] _thresholds = new byte[Width];
    private readonly int[] _counts = new int[Width];
    private readonly int[] _sums = new int[Width];

    private TreeGrower(RowStore store, List<int> rows, int[] columns, int minLeaf, SplitMix random)
    {
        (_store, _columns, _minLeaf, _random) = (store, columns, minLeaf, random);
        _blocks = [.. columns.Select(column => column / Lanes * Lanes).Distinct()];
        _samples = new Sample[rows.Count];
        for (int i = 0; i < rows.Count; i++)
            _samples[i] = new(rows[i], (byte)Math.Min(store.Outcome(rows[i]) * 180, 255));
    }

    /// <param name="rows">At least one, and at most 65,535.</param>
    public static Tree Grow(RowStore store, List<int> rows, int[] columns, int minLeaf, SplitMix random)
    {
        var grower = new TreeGrower(store, rows, columns, minLeaf, random);
        var open = new Stack<(int Node, int From, int Count)>([(0, 0, rows.Count)]);
        while (open.TryPop(out var next))
            grower.Divide(next.Node, next.From, next.Count, open);
        return new([.. grower._nodes], Array.ConvertAll(grower._samples, sample => IndexHistogram.BinOf(store.Outcome(sample.Row))));
    }

    private void Divide(int node, int from, int count, Stack<(int, int, int)> open)
    {
        Span<Sample> samples = _samples.AsSpan(from, count);
        int column = -1;
        for (int attempt = 0; attempt < 3 && column < 0 && count >= 2 * _minLeaf; attempt++)
            column = BestColumn(samples);
        if (column < 0)
        {
            _nodes[node] = new(Node.Leaf, (byte)Math.Min(count, byte.MaxValue), (ushort)from);
            return;
        }

        int low = 0;
        for (int i = 0; i < count; i++)
        {
            Sample sample = samples[i];
            (samples[i], samples[low]) = (samples[low], sample);
            low += _store.Codes(sample.Row)[column] <= _thresholds[column] ? 1 : 0;
        }
        _nodes[node] = new((byte)column, _thresholds[column], (ushort)_nodes.Count);
        open.Push((_nodes.Count, from, low));
        open.Push((_nodes.Count + 1, from + low, count - low));
        _nodes.Add(default);
        _nodes.Add(default);
    }

    private int BestColumn(ReadOnlySpan<Sample> samples)
    {
        Array.Clear(_counts);
        Array.Clear(_sums);
        int total = 0;
        foreach (Sample sample in samples)
            total += sample.Outcome;
        foreach (int block in _blocks)
        {
            // Halfway between two of the node's rows: a threshold that needs no pass to find the range.
            Vector128<byte> a = Block(samples[_random.Next(samples.Length)], block), b = Block(samples[_random.Next(samples.Length)], block);
            ((a & b) + ((a ^ b) >>> 1)).CopyTo(_thresholds, block);
        }
        for (int from = 0; from < samples.Length; from += RunRows)
            TallyLowSides(samples.Slice(from, Math.Min(RunRows, samples.Length - from)));

        int best = -1;
        float bestGain = -1, mean = (float)total / samples.Length;
        int tried = (int)Math.Ceiling(ColumnShare * _columns.Length);
        for (int i = 0; i < tried; i++)
        {
            int pick = i + _random.Next(_columns.Length - i), column = _columns[pick];
            (_columns[pick], _columns[i]) = (_columns[i], column);
            int low = _counts[column], high = samples.Length - low;
            float excess = _sums[column] - (mean * low), gain = excess * excess / ((float)low * high);
            if (gain > bestGain && Math.Min(low, high) >= _minLeaf)
                (best, bestGain) = (column, gain);
        }
        return best;
    }

    private void TallyLowSides(ReadOnlySpan<Sample> samples)
    {
        Span<Vector128<byte>> counts = stackalloc Vector128<byte>[Width / Lanes];
        Span<Vector128<ushort>> sums = stackalloc Vector128<ushort>[2 * Width / Lanes];
        var thresholds = MemoryMarshal.Cast<byte, Vector128<byte>>(_thresholds);
        foreach (Sample sample in samples)
        {
            var codes = MemoryMarshal.Cast<byte, Vector128<byte>>(_store.Codes(sample.Row));
            var outcome = Vector128.Create(sample.Outcome);
            foreach (int block in _blocks)
            {
                int b = block / Lanes;
                Vector128<byte> isLow = Vector128.LessThanOrEqual(codes[b], thresholds[b]);
                counts[b] -= isLow;
                sums[2 * b] += Vector128.WidenLower(isLow & outcome);
                sums[(2 * b) + 1] += Vector128.WidenUpper(isLow & outcome);
            }
        }
        foreach (int block in _blocks)
        {
            int b = block / Lanes;
            Add(Vector128.WidenLower(counts[b]), _counts.AsSpan(block));
            Add(Vector128.WidenUpper(counts[b]), _counts.AsSpan(block + 8));
            Add(sums[2 * b], _sums.AsSpan(block));
            Add(sums[(2 * b) + 1], _sums.AsSpan(block + 8));
        }
    }

    private static void Add(Vector128<ushort> values, Span<int> totals)
    {
        var vectors = MemoryMarshal.Cast<int, Vector128<int>>(totals);
        vectors[0] += Vector128.WidenLower(values).AsInt32();
        vectors[1] += Vector128.WidenUpper(values).AsInt32();
    }

    private Vector128<byte> Block(Sample sample, int block) => Vector128.Create(_store.Codes(sample.Row)[block..]);

    /// <param name="Outcome">The index on a linear scale that ends at 1.4.</param>
    private readonly record struct Sample(int Row, byte Outcome);
}
