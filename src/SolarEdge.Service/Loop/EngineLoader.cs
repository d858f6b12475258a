using SolarEdge.Forecasting;
using SolarEdge.Service.Persistence;
using SolarEdge.Storage;

namespace SolarEdge.Service.Loop;

/// <summary>
/// Brings engines up to date from the store. The history is cut a few days back. The recent part alone gives a first
/// engine quickly. A second one learns the older part on its own thread, and is then told the recent part, which by
/// then holds all that came in meanwhile. What is dated in the future is left out, since an engine's time never goes back.
/// </summary>
internal sealed class EngineLoader(
    Site site, EngineOptions options, StoreWriter writer, ClockGuard clock, ILogger<EngineLoader> log)
{
    private static readonly TimeSpan RecentSpan = TimeSpan.FromDays(3);

    private readonly History _history = writer.History;
    private DateTimeOffset _cut;

    /// <summary>An engine that knows the last few days, and the older products that still reach into the future.</summary>
    public Engine LoadRecent()
    {
        var engine = new Engine(site, options);
        _cut = clock.Now - RecentSpan;
        Tell(new Lazy<Engine>(engine), _history.ProductsReaching(clock.Now, arrivedBefore: _cut), CancellationToken.None);
        CatchUp(engine);
        return engine;
    }

    /// <summary>An engine that knows all before the cut, or null if there is nothing so old.</summary>
    public Task<Engine?> LoadOlderAsync(CancellationToken cancellation)
    {
        var older = _history.Replay(before: _cut);
        return Task.Factory.StartNew(
            () =>
            {
                var engine = new Lazy<Engine>(() => new Engine(site, options));
                Tell(engine, older.Logged(log), cancellation);
                return engine.IsValueCreated ? engine.Value : null;
            },
            cancellation, TaskCreationOptions.LongRunning, TaskScheduler.Default);
    }

    /// <summary>
    /// Tells an engine all from the cut on. Call it on the thread that writes to the store, so that nothing slips by.
    /// </summary>
    public void CatchUp(Engine engine)
    {
        var future = clock.Now + ClockGuard.Tolerance;
        if (!Tell(new Lazy<Engine>(engine), _history.Replay(from: _cut, before: future), CancellationToken.None))
            writer.NoteIncompleteReplay();
        Tell(new Lazy<Engine>(engine), writer.Unstored.Where(fact => fact.Known < future), CancellationToken.None);
    }

    /// <returns>Whether all could be read.</returns>
    private bool Tell(Lazy<Engine> engine, IEnumerable<Fact> facts, CancellationToken cancellation)
    {
        int skipped = 0;
        bool isWhole = true;
        string? firstReason = null;
        try
        {
            foreach (var fact in facts)
            {
                cancellation.ThrowIfCancellationRequested();
                if (Tell(engine.Value, fact) is { } reason)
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
