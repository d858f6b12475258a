using System.Runtime.CompilerServices;
using SolarEdge.Forecasting.Distributions;
using SolarEdge.Forecasting.Predictors;

namespace SolarEdge.Forecasting.Learning;

/// <summary>A row's outcome, in the forms that the learners read.</summary>
/// <param name="Bin">Its bin of <see cref="IndexHistogram"/>.</param>
/// <param name="Linear">On a scale that ends at 1.4.</param>
/// <param name="Importance">Out of 256. An error costs in proportion to the clear sky, but low sun still needs rows.</param>
internal readonly record struct Label(float Outcome, byte Bin, byte Linear, byte Importance);

/// <summary>
/// Past situations with their outcomes. Once it is full, a new row replaces one at random, so that every season stays
/// in it and old years fade.
/// </summary>
internal sealed class RowStore(int capacity)
{
    private const int ChunkShift = 9;
    private const int ChunkRows = 1 << ChunkShift;
    private const int Width = PredictorRow.Width;

    private readonly byte[][] _chunks = new byte[(capacity / ChunkRows) + 1][];
    private readonly SplitMix _random = new((ulong)capacity);
    private Label[] _labels = [];

    public int Count { get; private set; }

    /// <summary>All rows ever added, including those replaced since.</summary>
    public long Added { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<byte> Codes(int row) => _chunks[row >> ChunkShift].AsSpan((row & (ChunkRows - 1)) * Width, Width);

    public Label Label(int row) => _labels[row];

    /// <summary>True with the probability of the row's importance.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Draws(int row, SplitMix random) => (byte)random.NextBits() < _labels[row].Importance;

    public void Add(ReadOnlySpan<byte> codes, float outcome)
    {
        int row = Count < capacity ? Count++ : _random.Next(capacity);
        _chunks[row >> ChunkShift] ??= new byte[ChunkRows * Width];
        if (row == _labels.Length)
            Array.Resize(ref _labels, Math.Min(Math.Max(2 * row, ChunkRows), capacity));
        codes.CopyTo(Codes(row));
        float importance = 0.6f + (PredictorRow.Decode(codes[(int)Predictor.ClearShare]) / 4);
        _labels[row] = new(outcome, IndexHistogram.BinOf(outcome), ToByte(180 * outcome), ToByte(256 * importance));
        Added++;
    }

    private static byte ToByte(float value) => (byte)Math.Min(value, byte.MaxValue);
}
