using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using SolarEdge.Forecasting.Predictors;

namespace SolarEdge.Forecasting.Experts.Forests;

/// <summary>
/// Grows extremely randomised trees (Geurts, Ernst and Wehenkel 2006): a node draws a threshold for each of a random
/// share of the columns, and takes the split that most reduces the variance. Sixteen columns are tried at once.
/// </summary>
internal sealed class TreeGrower(RowStore store, int[] columns, int minLeaf, SplitMix random)
{
    private const int Lanes = 16;
    private const int Width = PredictorRow.Width;

    /// <summary>Byte counts and 16-bit sums of bytes cannot overflow within this many rows.</summary>
    private const int RunRows = 255;

    /// <summary>A larger node is judged on a sample of this many rows, which is as good and much faster.</summary>
    private const int JudgedRows = 510;

    private const float ColumnShare = 0.5f;

    private readonly int[] _blocks = [.. columns.Select(column => column / Lanes).Distinct()];
    private readonly List<Node> _nodes = [];
    private readonly Stack<(int Node, int From, int Count)> _open = [];
    private readonly int[] _judged = new int[JudgedRows];
    private readonly byte[] _thresholds = new byte[Width];
    private readonly int[] _counts = new int[Width];
    private readonly int[] _sums = new int[Width];

    /// <param name="rows">At least one, and at most 65,535. They are reordered.</param>
    public Tree Grow(Span<int> rows)
    {
        _nodes.Clear();
        _nodes.Add(default);
        _open.Push((0, 0, rows.Length));
        while (_open.TryPop(out var next))
            Divide(next.Node, next.From, rows.Slice(next.From, next.Count));
        var bins = new byte[rows.Length];
        for (int i = 0; i < rows.Length; i++)
            bins[i] = store.Label(rows[i]).Bin;
        return new([.. _nodes], bins);
    }

    private void Divide(int node, int from, Span<int> rows)
    {
        int column = -1;
        for (int attempt = 0; attempt < 3 && column < 0 && rows.Length >= 2 * minLeaf; attempt++)
            column = BestColumn(rows.Length > JudgedRows ? Sample(rows) : rows);
        if (column < 0)
        {
            _nodes[node] = new(Node.Leaf, (byte)Math.Min(rows.Length, byte.MaxValue), (ushort)from);
            return;
        }

        int low = 0, threshold = _thresholds[column];
        for (int i = 0; i < rows.Length; i++)
        {
            int row = rows[i];
            (rows[i], rows[low]) = (rows[low], row);
            low += store.Codes(row)[column] <= threshold ? 1 : 0;
        }
        _nodes[node] = new((byte)column, (byte)threshold, (ushort)_nodes.Count);
        _open.Push((_nodes.Count, from, low));
        _open.Push((_nodes.Count + 1, from + low, rows.Length - low));
        _nodes.Add(default);
        _nodes.Add(default);
    }

    private int[] Sample(ReadOnlySpan<int> rows)
    {
        int offset = random.Next(rows.Length);
        for (int i = 0; i < JudgedRows; i++)
            _judged[i] = rows[((i * rows.Length) + offset) / JudgedRows];
        return _judged;
    }

    private int BestColumn(ReadOnlySpan<int> rows)
    {
        Array.Clear(_counts);
        Array.Clear(_sums);
        foreach (int block in _blocks)
        {
            // Halfway between two of the node's rows: a threshold that needs no pass to find the range.
            Vector128<byte> a = Blocks(rows[random.Next(rows.Length)])[block], b = Blocks(rows[random.Next(rows.Length)])[block];
            ((a & b) + ((a ^ b) >>> 1)).CopyTo(_thresholds, block * Lanes);
        }
        int total = 0;
        for (int from = 0; from < rows.Length; from += RunRows)
            total += TallyLowSides(rows.Slice(from, Math.Min(RunRows, rows.Length - from)));

        int best = -1, tried = (int)Math.Ceiling(ColumnShare * columns.Length);
        float bestGain = -1, mean = (float)total / rows.Length;
        for (int i = 0; i < tried; i++)
        {
            int pick = i + random.Next(columns.Length - i), column = columns[pick];
            (columns[pick], columns[i]) = (columns[i], column);
            int low = _counts[column], high = rows.Length - low;
            float excess = _sums[column] - (mean * low), gain = excess * excess / ((float)low * high);
            if ((gain > bestGain) & (low >= minLeaf) & (high >= minLeaf))
                (best, bestGain) = (column, gain);
        }
        return best;
    }

    /// <summary>Counts and sums, for each column, the outcomes at or under its threshold. Returns the sum of all.</summary>
    private int TallyLowSides(ReadOnlySpan<int> rows)
    {
        Span<Vector128<byte>> counts = stackalloc Vector128<byte>[Width / Lanes];
        Span<Vector128<ushort>> lower = stackalloc Vector128<ushort>[Width / Lanes];
        Span<Vector128<ushort>> upper = stackalloc Vector128<ushort>[Width / Lanes];
        var thresholds = MemoryMarshal.Cast<byte, Vector128<byte>>(_thresholds);
        int[] blocks = _blocks;
        int total = 0;
        foreach (int row in rows)
        {
            var codes = Blocks(row);
            byte value = store.Label(row).Linear;
            var outcome = Vector128.Create(value);
            total += value;
            foreach (int b in blocks)
            {
                Vector128<byte> isLow = Vector128.LessThanOrEqual(codes[b], thresholds[b]);
                counts[b] -= isLow;
                lower[b] += Vector128.WidenLower(isLow & outcome);
                upper[b] += Vector128.WidenUpper(isLow & outcome);
            }
        }
        foreach (int b in blocks)
        {
            Add(Vector128.WidenLower(counts[b]), Vector128.WidenUpper(counts[b]), _counts.AsSpan(b * Lanes, Lanes));
            Add(lower[b], upper[b], _sums.AsSpan(b * Lanes, Lanes));
        }
        return total;
    }

    private static void Add(Vector128<ushort> lower, Vector128<ushort> upper, Span<int> totals)
    {
        var vectors = MemoryMarshal.Cast<int, Vector128<uint>>(totals);
        vectors[3] += Vector128.WidenUpper(upper);
        vectors[2] += Vector128.WidenLower(upper);
        vectors[1] += Vector128.WidenUpper(lower);
        vectors[0] += Vector128.WidenLower(lower);
    }

    private ReadOnlySpan<Vector128<byte>> Blocks(int row) => MemoryMarshal.Cast<byte, Vector128<byte>>(store.Codes(row));
}
