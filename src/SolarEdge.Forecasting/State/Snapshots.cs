namespace SolarEdge.Forecasting.State;

/// <summary>Copies of a small part from the last nights, so that what it learned from bad data can be undone.</summary>
internal sealed class Snapshots(params IPersistent?[] parts) : IPersistent
{
    private const int Capacity = 10;

    private readonly List<(long Time, byte[] Bytes)> _copies = [];

    public void Take(long time)
    {
        var stream = new MemoryStream();
        new StateStream(stream, isReading: false).Parts(parts);
        if (_copies.Count == Capacity)
            _copies.RemoveAt(0);
        _copies.Add((time, stream.ToArray()));
    }

    /// <summary>Goes back to the last copy from before a time, or else to the oldest.</summary>
    public void RestoreBefore(long time)
    {
        while (_copies.Count > 1 && _copies[^1].Time > time)
            _copies.RemoveAt(_copies.Count - 1);
        if (_copies.Count > 0)
            new StateStream(new MemoryStream(_copies[^1].Bytes), isReading: true).Parts(parts);
    }

    public void Persist(StateStream state) =>
        state.Items(_copies, _copies.Add, copy => (state.Pass(copy.Time), state.Array(copy.Bytes)));
}
