namespace SolarEdge.Service.Mqtt;

/// <summary>
/// The acknowledgements that one connection of the uplink keeps back. They must go out in the order of the messages (MQTT 5,
/// section 4.6), so none follows the first that is kept back. A broker repeats those messages only on a new connection.
/// </summary>
internal sealed class WithheldReceipts(TimeProvider clock)
{
    private static readonly TimeSpan RedeliveryWait = TimeSpan.FromMinutes(1), LongestWait = TimeSpan.FromDays(1);

    private readonly TaskCompletionSource _begun = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly TaskCompletionSource _released = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public bool HasBegun => _begun.Task.IsCompleted;

    /// <summary>Takes the receipt of each message in turn.</summary>
    public bool Withholds(Receipt receipt)
    {
        if (receipt == Receipt.NotStored)
            _begun.TrySetResult();
        else if (receipt == Receipt.Released && HasBegun)
            _released.TrySetResult();
        return HasBegun;
    }

    /// <summary>Completes, with the reason, when the connection is to be made anew.</summary>
    /// <param name="isInVain">Whether that would gain nothing yet.</param>
    public async Task<string> AwaitRedeliveryAsync(Func<bool> isInVain, CancellationToken cancellation)
    {
        await _begun.Task.WaitAsync(cancellation);
        long begunAt = clock.GetTimestamp();
        await Task.WhenAny(_released.Task, Task.Delay(RedeliveryWait, clock, cancellation));
        while (isInVain() && clock.GetElapsedTime(begunAt) < LongestWait)
            await Task.Delay(RedeliveryWait, clock, cancellation);
        return "closed on purpose, to be sent again what could not be stored";
    }
}
