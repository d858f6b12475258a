using SolarEdge.Forecasting;
using SolarEdge.Service.Persistence;
using SolarEdge.Storage;

namespace SolarEdge.Service.Loop;

/// <summary>How much of the stored history an engine has learned.</summary>
internal enum Learned
{
    All,

    /// <summary>The last few days. The rest awaits a rebuild.</summary>
    Recent,

    /// <summary>Reading the store failed on the way.</summary>
    Part,
}

/// <summary>
/// Brings engines up to date from the store. The saved state needs only what came after it. Without one, the history is cut
/// a few days back, and the recent part alone gives a first engine quickly. A second one learns the older part on its own
/// thread, and is then told the recent part, which by then holds all that came in meanwhile. What is dated in the future is
/// left out, since an engine's time never goes back.
/// </summary>
internal sealed class EngineLoader(
    Site site, EngineOptions options, SavedState saved, StoreWriter writer, ClockGuard clock, ILogger<EngineLoader> log)
{
    private static readonly TimeSpan RecentSpan = TimeSpan.FromDays(3);

    private readonly History _history = writer.History;
    private DateTimeOffset _cut;

    private DateTimeOffset Future => clock.Now + ClockGuard.Tolerance;

    /// <summary>The best engine that can be had at once.</summary>
    public (Engine Engine, Learned Learned, bool IsRestored) Load()
    {
        if (saved.Restore() is var (restored, mark))
        {
            log.Restored(restored.Time.UtcDateTime);
            return (restored, CatchUp(restored, _history.Replay(mark, Future)), true);
        }
        var engine = new Engine(site, options);
        _cut = clock.Now - RecentSpan;
        Tell(engine, _history.ProductsReaching(clock.Now, arrivedBefore: _cut));
        Learned learned = CatchUp(engine);
        return (engine, learned == Learned.All && HasOlderHistory() ? Learned.Recent : learned, false);
    }

    /// <summary>An engine that has learned all before the cut, or as much of it as could be read.</summary>
    public Task<(Engine Engine, Learned Learned)> RebuildAsync(CancellationToken cancellation)
    {
        var older = _history.Replay(before: _cut = clock.Now - RecentSpan);
        return Task.Factory.StartNew(
            () =>
            {
                var engine = new Engine(site, options);
                return (engine, Tell(engine, older.Logged(log), cancellation) ? Learned.All : Learned.Part);
            },
            cancellation, TaskCreationOptions.LongRunning, TaskScheduler.Default);
    }

    /// <summary>
    /// Tells an engine all from the cut on. Call it on the thread that writes to the store, so that nothing slips by.
    /// </summary>
    public Learned CatchUp(Engine engine) => CatchUp(engine, _history.Replay(from: _cut, before: Future));

    private Learned CatchUp(Engine engine, IEnumerable<Fact> stored)
    {
        bool isWhole = Tell(engine, stored);
        if (!isWhole)
            writer.NoteIncompleteReplay();
        Tell(engine, writer.Unstored.Where(fact => fact.Known < Future));
        return isWhole ? Learned.All : Learned.Part;
    }

    private bool HasOlderHistory()
    {
        try
        {
            return _history.Replay(before: _cut).Any();
        }
        catch (StoreException)
        {
            // The rebuild meets it too, and reports it.
            return true;
        }
    }

    /// <returns>Whether all could be read.</returns>
    private bool Tell(Engine engine, IEnumerable<Fact> facts, CancellationToken cancellation = default)
    {
        int skipped = 0;
        bool isWhole = true;
        string? firstReason = null;
        try
        {
            foreach (var fact in facts)
            {
                cancellation.ThrowIfCancellationRequested();
                if (Tell(engine, fact) is { } reason)
                {
                    skipped++;
                    firstReason ??= reason;
                }
            }
        }
        catch (StoreException error)
        {
            // What was read so far still makes a better forecast than none.
            log.StoreFailed(error.Message);
            isWhole = false;
        }
        if (firstReason is not null)
            log.FactsSkipped(skipped, UserText.Printable(firstReason));
        return isWhole;
    }

    /// <returns>Why the fact was of no use, or null.</returns>
    private static string? Tell(Engine engine, Fact fact)
    {
        try
        {
            if (fact is MeasurementFact measured)
                engine.Observe(measured.Measurement);
            return fact switch
            {
                ProductFact stored => engine.Accept(stored.Product),
                UnreadableFact unreadable => $"a product of {unreadable.Source} is unreadable: {unreadable.Reason}",
                _ => null,
            };
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // A stored fact that trips the engine would otherwise stop every later start.
            return $"{error.GetType().Name}: {error.Message}";
        }
    }
}
