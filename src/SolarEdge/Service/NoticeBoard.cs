using System.Runtime.CompilerServices;

namespace SolarEdge.Service;

/// <summary>
/// Holds the latest of something for every outlet. Posting never waits for a reader, and a slow reader skips to the
/// newest, so one stalled outlet delays no other.
/// </summary>
internal abstract class NoticeBoard<T> where T : class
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

    protected void Pin(T notice)
    {
        lock (_lock)
        {
            _latest = notice;
            _next.SetResult(notice);
            _next = new(TaskCreationOptions.RunContinuationsAsynchronously);
        }
    }
}
