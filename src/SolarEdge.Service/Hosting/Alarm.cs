namespace SolarEdge.Service.Hosting;

/// <summary>A one-shot timer for a loop that sleeps on something else: it wakes the loop, which then asks if it rang.</summary>
internal sealed class Alarm : IDisposable
{
    private readonly ITimer _timer;
    private bool _hasRung;

    public Alarm(TimeProvider clock, Action wake) => _timer = clock.CreateTimer(
        _ =>
        {
            Volatile.Write(ref _hasRung, true);
            wake();
        },
        null, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);

    /// <summary>True from <see cref="Set"/> until the ring is taken.</summary>
    public bool IsSet { get; private set; }

    public void Set(TimeSpan wait)
    {
        IsSet = true;
        _timer.Change(wait, Timeout.InfiniteTimeSpan);
    }

    public bool TakeRing()
    {
        bool hasRung = Interlocked.Exchange(ref _hasRung, false);
        IsSet &= !hasRung;
        return hasRung;
    }

    public void Dispose() => _timer.Dispose();
}
