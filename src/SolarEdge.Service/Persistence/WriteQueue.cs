using SolarEdge.Storage;

namespace SolarEdge.Service.Persistence;

/// <param name="Bytes">About what it takes in memory.</param>
/// <param name="Facts">What it would add to a replay.</param>
internal sealed record PendingWrite(Action<Store> Write, int Bytes, IReadOnlyList<Fact> Facts);

/// <summary>Writes of one kind that wait for the store. Past its size, the oldest give way.</summary>
internal sealed class WriteQueue(int mostBytes)
{
    private readonly Queue<PendingWrite> _writes = [];
    private long _bytes;

    public bool IsEmpty => _writes.Count == 0;

    public IEnumerable<Fact> Facts => _writes.SelectMany(write => write.Facts);

    /// <returns>How many were dropped for it.</returns>
    public int Add(PendingWrite write)
    {
        _writes.Enqueue(write);
        int dropped = 0;
        for (_bytes += write.Bytes; _bytes > mostBytes && _writes.Count > 1; dropped++)
            _bytes -= _writes.Dequeue().Bytes;
        return dropped;
    }

    /// <summary>Writes the oldest few. One that fails stays at the head.</summary>
    public void WriteTo(Store store, int most)
    {
        for (int written = 0; written < most && !IsEmpty; written++)
        {
            _writes.Peek().Write(store);
            _bytes -= _writes.Dequeue().Bytes;
        }
    }
}
