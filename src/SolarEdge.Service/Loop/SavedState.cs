using SolarEdge.Forecasting;
using SolarEdge.Service.Hosting;
using SolarEdge.Service.Persistence;
using SolarEdge.Storage;

namespace SolarEdge.Service.Loop;

/// <summary>
/// What the engine has learned, in a file beside the store, with a mark of how much of the store that is. It is a cache:
/// whatever is wrong with it costs a rebuild, and nothing else. Only the forecast loop calls it.
/// </summary>
internal sealed partial class SavedState(
    SiteFile siteFile, EngineOptions options, StoreWriter writer, ClockGuard clock, ServiceMonitor monitor,
    ILogger<SavedState> log)
{
    private const string NotSaved = "state_not_saved";

    /// <summary>Twice the largest state, so that saving it never takes the room that the store needs.</summary>
    private const long LeastFreeBytes = 80_000_000;

    private static readonly TimeSpan RetryPeriod = TimeSpan.FromHours(1);

    private readonly string _path = Path.Combine(siteFile.Storage.Directory, Store.LearnedFileName);
    private long? _savedDay;
    private DateTimeOffset? _failedAt;

    /// <summary>Null, with the reason in the log, if there is no state that fits this site, this store and the clock.</summary>
    public (Engine Engine, StoreMark Mark)? Restore()
    {
        _savedDay = null;
        if (!File.Exists(_path))
            return null;
        try
        {
            using var file = File.OpenRead(_path);
            (Engine engine, StoreMark mark) = EngineState.Restore<StoreMark>(siteFile.Site, options, file);
            if (Mismatch(engine, mark) is { } reason)
                throw new InvalidDataException(reason);
            _savedDay = engine.SolarDay;
            return (engine, mark);
        }
        catch (Exception error) when (error is InvalidDataException or StoreException || DurableFile.IsFailure(error))
        {
            LogUnused(error.Message.TrimEnd('.'));
            return null;
        }
    }

    /// <summary>Saves an engine that has refitted since the last time, or has never been saved.</summary>
    public void SaveIfDue(Engine engine)
    {
        if (engine.SolarDay != _savedDay && !((clock.Now - _failedAt)?.Duration() < RetryPeriod))
            Save(engine);
    }

    /// <param name="engine">One that has been told all that is stored.</param>
    public void Save(Engine engine)
    {
        // The mark is read from the store, so nothing that the engine knows may still be waiting to get there.
        if (!clock.IsTrusted || writer.HasBacklog)
            return;
        try
        {
            if (new DriveInfo(siteFile.Storage.Directory).AvailableFreeSpace < LeastFreeBytes)
                throw new IOException($"less than {LeastFreeBytes / 1_000_000} MB of the disk is free");
            // A state that outlived the store's last rows in a power cut would no longer fit it.
            writer.Use(store => store.MakeDurable());
            StoreMark mark = writer.History.MarkBefore(clock.Now + ClockGuard.Tolerance);
            DurableFile.Replace(_path, file => EngineState.Save(engine, siteFile.Site, options, mark, file));
            (_savedDay, _failedAt) = (engine.SolarDay, null);
            monitor.Problems.Clear(NotSaved);
            LogSaved();
        }
        catch (Exception error) when (error is StoreException || DurableFile.IsFailure(error))
        {
            _failedAt = clock.Now;
            LogNotSaved(_path, error.Message.TrimEnd('.'));
            monitor.Problems.Raise(new(
                NotSaved, null, Severity.Warning, $"What has been learned cannot be saved: {UserText.Sentence(error.Message)}",
                "Check the disk and its free space. No data is lost, but a restart may have to learn the history again."));
        }
    }

    private string? Mismatch(Engine engine, StoreMark mark) =>
        engine.Time > clock.Now + ClockGuard.Tolerance ? "it was saved later than this clock's present"
        : !writer.History.Fits(mark) ? "the store has been replaced or added to"
        // The rest is replayed before the first forecast, so it may be only a few days' worth.
        : writer.History.Replay(engine.Time.AddDays(2), clock.Now.AddDays(-1)).Any() ? "it is outdated"
        : null;

    [LoggerMessage(5, LogLevel.Information, "The saved state is not used, since {Reason}. The store is learned again.")]
    private partial void LogUnused(string reason);

    [LoggerMessage(6, LogLevel.Information, "Saved what has been learned.")]
    private partial void LogSaved();

    [LoggerMessage(7, LogLevel.Warning, "Cannot save {Path}: {Reason}. Check the disk; it is tried again each hour.")]
    private partial void LogNotSaved(string path, string reason);
}
