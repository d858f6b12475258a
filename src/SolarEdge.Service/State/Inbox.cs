using System.Buffers;
using System.Threading.Channels;
using SolarEdge.Service.Sensors;

namespace SolarEdge.Service.State;

/// <summary>What became of a product message.</summary>
internal enum Receipt
{
    /// <summary>It is in the store, now or from before: acknowledge it.</summary>
    Stored,

    /// <summary>It is bad, and would be no better a second time: acknowledge it.</summary>
    Refused,

    /// <summary>It could not be stored: leave it with the sender.</summary>
    NotStored,

    /// <summary>The store keeps failing, so it is in memory at best: answer it if newer ones could not come otherwise.</summary>
    Released,
}

/// <summary>The bounded queue through which everything reaches the forecast loop.</summary>
internal sealed class Inbox(ILogger<Inbox> log) : IMeasurementSink
{
    public const int Capacity = 4096;

    /// <summary>More than all connections can have waiting, which leaves only last wills to reach it.</summary>
    internal const int MostWaitingProducts = 512;

    /// <summary>
    /// How many products in a row a failing store leaves with any sender. A broker of MQTT 3.1.1 stops when too many are
    /// unacknowledged, which mosquitto does at 20 by default.
    /// </summary>
    internal const int MostLeftWithSenders = 19;

    private readonly Channel<Item> _items = Channel.CreateBounded<Item>(Capacity);
    private volatile bool _closed;
    private int _waitingProducts;

    public ChannelReader<Item> Reader => _items.Reader;

    public void Submit(IReadOnlyList<Measurement> minute)
    {
        if (!_items.Writer.TryWrite(new Measured(minute)) && !_closed)
            log.MeasurementsDropped(minute.Count);
    }

    /// <summary>
    /// Hands over a product message and waits for its fate. Each connection waits for one before it takes the next,
    /// so a flood stays with the sender.
    /// </summary>
    public async Task<Receipt> DeliverAsync(string topic, ReadOnlySequence<byte> payload)
    {
        // An empty message is how MQTT clears a retained one.
        if (payload.IsEmpty)
            return Receipt.Refused;
        var delivery = new Delivery(topic, payload.IsSingleSegment ? payload.First : payload.ToArray());
        try
        {
            if (Interlocked.Increment(ref _waitingProducts) > MostWaitingProducts)
                return Receipt.NotStored;
            await _items.Writer.WriteAsync(delivery);
            return await delivery.Receipt.Task;
        }
        catch (ChannelClosedException)
        {
            return Receipt.NotStored;
        }
        finally
        {
            Interlocked.Decrement(ref _waitingProducts);
        }
    }

    /// <summary>Makes the loop look round. If the queue is full, it is awake anyway.</summary>
    public void Wake() => _items.Writer.TryWrite(new Item());

    /// <summary>Takes no more. What is queued can still be read.</summary>
    public void Close()
    {
        _closed = true;
        _items.Writer.TryComplete();
    }

    public record Item;

    public sealed record Measured(IReadOnlyList<Measurement> Minute) : Item;

    public sealed record Delivery(string Topic, ReadOnlyMemory<byte> Payload) : Item
    {
        public TaskCompletionSource<Receipt> Receipt { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);
    }
}
