using System.Runtime.CompilerServices;

namespace SolarEdge.Service.State;

/// <summary>
/// Holds the latest value for every output. Publishing never waits for a reader, and a slow reader skips to the
/// newest, so one stalled output delays no other.
/// </summary>
internal abstract class LatestValue<T> where T : class
{
    private readonly Lock _lock = new();
    private TaskCompletionSource<T> _next = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private volatile T? _latest;

    public T? Latest => _latest;

    /// <summary>The latest, as soon as that is another than the one last seen.</summary>
    public Task<T> NextAsync(T? seen, CancellationToken cancellation)
    {
        lock (_lock)
        {
            bool isNews = _latest is not null && !ReferenceEquals(_latest, seen);
            return isNews ? Task.FromResult(_latest!) : _next.Task.WaitAsync(cancellation);
        }
    }

    /// <summary>The latest: as soon as it is new, and again each period, for a reader to whom its age matters.</summary>
    public async IAsyncEnumerable<T> WatchAsync(
        TimeSpan period, TimeProvider clock, [EnumeratorCancellation] CancellationToken cancellation)
    {
        using var timer = new PeriodicTimer(period, clock);
        Task next = Task.CompletedTask, tick = Task.CompletedTask;
        await NextAsync(null, cancellation);
        while (true)
        {
            cancellation.ThrowIfCancellationRequested();
            var latest = _latest!;
            next = next.IsCompleted ? NextAsync(latest, cancellation) : next;
            tick = tick.IsCompleted ? timer.WaitForNextTickAsync(cancellation).AsTask() : tick;
            yield return latest;
            await Task.WhenAny(next, tick);
        }
    }

    protected void Set(T value)
    {
        lock (_lock)
        {
            _latest = value;
            _next.SetResult(value);
            _next = new(TaskCreationOptions.RunContinuationsAsynchronously);
        }
    }
}
