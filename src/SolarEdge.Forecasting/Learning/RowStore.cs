using SolarEdge.Forecasting.Predictors;

namespace SolarEdge.Forecasting.Learning;

/// <summary>
/// Past situations with their outcomes. Once it is full, a new row replaces one at random, so that every season stays
/// in it and old years fade.
/// </summary>
internal sealed class RowStore(int capacity)
{
    private const int ChunkRows = 512;

    private readonly List<(byte[] Codes, float[] Outcomes)> _chunks = [];
    private readonly SplitMix _random = new((ulong)capacity);

    public int Count { get; private set; }

    /// <summary>All rows ever added, including those replaced since.</summary>
    public long Added { get; private set; }

    public ReadOnlySpan<byte> Codes(int row) => _chunks[row / ChunkRows].Codes.AsSpan(row % ChunkRows * PredictorRow.Width, PredictorRow.Width);

    public float Outcome(int row) => _chunks[row / ChunkRows].Outcomes[row % ChunkRows];

    /// <summary>From 0 to 1. An error of the index costs in proportion to the clear sky, but low sun still needs some rows.</summary>
    public float Importance(int row) => Math.Min(0.6f + (PredictorRow.Decode(Codes(row)[(int)Predictor.ClearShare]) / 4), 1);

    public void Add(ReadOnlySpan<byte> codes, float outcome)
    {
        int row = Count < capacity ? Count++ : _random.Next(capacity);
        if (row / ChunkRows == _chunks.Count)
            _chunks.Add((new byte[ChunkRows * PredictorRow.Width], new float[ChunkRows]));
        codes.CopyTo(_chunks[row / ChunkRows].Codes.AsSpan(row % ChunkRows * PredictorRow.Width));
        _chunks[row / ChunkRows].Outcomes[row % ChunkRows] = outcome;
        Added++;
    }
}
