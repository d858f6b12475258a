using System.Runtime.CompilerServices;
using SolarEdge.Forecasting.Distributions;

namespace SolarEdge.Forecasting.Predictors;

/// <summary>A row's outcome, in the forms that the learners read.</summary>
/// <param name="Bin">Its bin of <see cref="IndexHistogram"/>.</param>
/// <param name="Linear">On a scale that ends at 1.4.</param>
/// <param name="Importance">Out of 256. An error costs in proportion to the clear sky, but low sun still needs rows.</param>
internal readonly record struct Label(float Outcome, byte Bin, byte Linear, byte Importance);

/// <summary>
/// Past samples with their outcomes. Once it is full, a new row replaces one at random, so that every season stays
/// in it and old years fade.
/// </summary>
internal sealed class RowStore(int capacity) : IPersistent
{
    private const int ChunkShift = 9;
    private const int ChunkRows = 1 << ChunkShift;
    private const int Width = PredictorRow.Width;

    private readonly byte[][] _chunks = new byte[(capacity / ChunkRows) + 1][];
    private readonly SplitMix _random = new((ulong)capacity);
    private Label[] _labels = [];

    /// <summary>While the chunks are packed, the rows that have been added since. Otherwise null.</summary>
    private List<(int Row, byte[] Codes)>? _waiting;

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
        if (row == _labels.Length)
            Array.Resize(ref _labels, Math.Min(Math.Max(2 * row, ChunkRows), capacity));
        if (_waiting is null)
            Put(row, codes);
        else
            _waiting.Add((row, codes.ToArray()));
        float importance = 0.6f + (PredictorRow.Decode(codes[(int)Predictor.ClearShare]) / 4);
        _labels[row] = new(outcome, IndexHistogram.BinOf(outcome), ToByte(180 * outcome), ToByte(256 * importance));
        Added++;
    }

    /// <summary>Compresses the rows. More can be added, but none may be read until <see cref="Unpack"/>.</summary>
    public void Pack()
    {
        if (_waiting is not null)
            return;
        _waiting = [];
        for (int i = 0; i < _chunks.Length && _chunks[i] is { } chunk; i++)
            _chunks[i] = PackedRows.Pack(chunk, Width);
    }

    public void Unpack()
    {
        if (_waiting is null)
            return;
        for (int i = 0; i < _chunks.Length && _chunks[i] is { } packed; i++)
            _chunks[i] = PackedRows.Unpack(packed, Width, ChunkRows);
        foreach (var (row, codes) in _waiting)
            Put(row, codes);
        _waiting = null;
    }

    public void Persist(StateStream state)
    {
        Pack();
        (Count, Added) = state.Parts(_random).Arrays(_chunks).Pass((Count, Added));
        _labels = state.Array(_labels);
        state.Items(_waiting!, _waiting!.Add, row => (state.Pass(row.Row), state.Array(row.Codes)));
    }

    private void Put(int row, ReadOnlySpan<byte> codes)
    {
        _chunks[row >> ChunkShift] ??= new byte[ChunkRows * Width];
        codes.CopyTo(Codes(row));
    }

    private static byte ToByte(float value) => (byte)Math.Min(value, byte.MaxValue);
}
