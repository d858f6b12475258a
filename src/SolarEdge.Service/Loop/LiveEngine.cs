using SolarEdge.Forecasting;
using SolarEdge.Service.Hosting;

namespace SolarEdge.Service.Loop;

/// <summary>The engine that forecasts now, and the rebuild that may replace it. Only the forecast loop calls it.</summary>
internal sealed class LiveEngine(
    EngineLoader loader, SavedState saved, Inbox inbox, TimeProvider clock, ServiceMonitor monitor, ILogger<LiveEngine> log,
    MemoryRelease? memory = null) : IDisposable
{
    private static readonly TimeSpan FirstRetry = TimeSpan.FromHours(1), LastRetry = TimeSpan.FromHours(24);

    private Learned _learned;

    /// <summary>What the engine has read of the store: some of the days before the last few, and all of those few.</summary>
    private bool _hasOlderDays, _hasRecentDays;

    private Task<(Engine Engine, Learned Learned)>? _rebuild;
    private CancellationTokenSource? _rebuildStop;
    private long _triedAt;
    private TimeSpan _retryAfter;

    public Engine Engine { get; private set; } = null!;

    /// <summary>What the engine cannot know of itself.</summary>
    public string[] HealthReasons => _learned switch
    {
        Learned.Recent => [HealthReason.Rebuilding],
        Learned.Part => [HealthReason.PartialHistory],
        _ => [],
    };

    /// <summary>Gives up the engine and any rebuild, and starts from what is stored.</summary>
    public void Load()
    {
        _rebuildStop?.Cancel();
        (Engine, Learned learned, _hasOlderDays) = loader.Load();
        _hasRecentDays = learned != Learned.Part;
        monitor.IsRelearning = learned == Learned.Recent;
        // Without a restored state, the older history has not been tried yet, so there is no failure to wait after.
        if (_hasOlderDays)
            Note(learned);
        else
            (_learned, _retryAfter) = (learned, TimeSpan.Zero);
    }

    /// <summary>Starts a rebuild if one is due, and takes over one that has ended, unless it knows less.</summary>
    /// <returns>Whether a rebuild has ended, so that the engine or its health may have changed.</returns>
    public bool Maintain()
    {
        if (_rebuild is { IsCompleted: true } ended)
        {
            _rebuild = null;
            if (!_rebuildStop!.IsCancellationRequested)
                return Adopt(ended);
        }
        bool isDue = _learned == Learned.Recent || (_learned == Learned.Part && clock.GetElapsedTime(_triedAt) >= _retryAfter);
        if (_rebuild is null && isDue)
        {
            _rebuildStop?.Dispose();
            _rebuild = loader.RebuildAsync((_rebuildStop = new()).Token);
            _ = _rebuild.ContinueWith(_ => inbox.Wake(), TaskScheduler.Default);
            monitor.IsRelearning = true;
        }
        return false;
    }

    /// <summary>The work that can wait until a forecast has gone out.</summary>
    public void AfterIssue()
    {
        if (_learned == Learned.All && monitor.IsRelearning)
            log.Relearned();
        monitor.IsRelearning = _learned == Learned.Recent || (_learned == Learned.Part && _rebuild is not null);
        if (_learned == Learned.All)
            saved.SaveIfDue(Engine);
        if (_rebuild is null)
            memory?.IfGrown(Engine);
    }

    public async Task StopAsync(bool saves)
    {
        // A rebuild must not open the store after the service has stopped.
        _rebuildStop?.Cancel();
        await (_rebuild ?? Task.CompletedTask).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (saves && _learned == Learned.All)
            saved.Save(Engine);
    }

    public void Dispose() => _rebuildStop?.Dispose();

    private bool Adopt(Task<(Engine Engine, Learned Learned)> rebuild)
    {
        var learned = Learned.Part;
        try
        {
            (Engine engine, Learned older) = rebuild.GetAwaiter().GetResult();
            bool hasRecentDays = loader.CatchUp(engine) == Learned.All;
            learned = hasRecentDays ? older : Learned.Part;
            bool losesNothing = !_hasOlderDays && (hasRecentDays || !_hasRecentDays);
            if (learned == Learned.All || losesNothing)
                (Engine, _hasOlderDays, _hasRecentDays) = (engine, true, hasRecentDays);
        }
        finally
        {
            Note(learned);
        }
        return true;
    }

    private void Note(Learned learned)
    {
        (_learned, _triedAt) = (learned, clock.GetTimestamp());
        if (learned != Learned.Part)
        {
            _retryAfter = TimeSpan.Zero;
            return;
        }
        _retryAfter = TimeSpan.FromTicks(Math.Clamp(2 * _retryAfter.Ticks, FirstRetry.Ticks, LastRetry.Ticks));
        log.LearnedPart(_retryAfter.TotalHours);
    }
}
