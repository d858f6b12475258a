using Microsoft.Extensions.Hosting;
using SolarEdge.Service.Hosting;
using SolarEdge.Storage;

namespace SolarEdge.Service.Status;

/// <summary>
/// Works out track records from the store: only when one is asked for, one at a time, and each at most once a step.
/// </summary>
internal sealed class TrackRecordCache(
    SiteFile siteFile, History history, TimeProvider clock, IHostApplicationLifetime lifetime, ILogger<TrackRecordCache> log,
    MemoryRelease? memory = null) : IDisposable
{
    public const int UsualDays = 7, MostDays = 30;

    private const int MostKept = 6;

    /// <summary>A week's scores move slowly, and cost as much as ten forecasts.</summary>
    private static readonly TimeSpan RollingPeriod = TimeSpan.FromHours(6);

    private readonly SemaphoreSlim _turn = new(1);
    private readonly Lock _lock = new();
    private volatile TrackRecord[] _kept = [];
    private volatile TrackRecord[] _rolling = [];
    private Task _rollingWork = Task.CompletedTask;
    private long? _rolled;

    /// <exception cref="StoreException">The store cannot be read.</exception>
    public async Task<TrackRecord> GetAsync(string variable, int days, CancellationToken cancellation)
    {
        if (Kept(variable, days) is { } kept)
            return kept;
        await _turn.WaitAsync(cancellation);
        try
        {
            if (Kept(variable, days) is { } meanwhile)
                return meanwhile;
            // It is finished even if its client leaves, or one that is impatient would never get it. A thread of its own
            // keeps the pool free for the sensors and the other routes.
            var record = await Task.Factory.StartNew(
                () => TrackRecord.Read(history, siteFile, variable, days, clock.GetUtcNow(), lifetime.ApplicationStopping),
                lifetime.ApplicationStopping, TaskCreationOptions.LongRunning, TaskScheduler.Default);
            _kept = [record, .. _kept.Where(IsCurrent).Take(MostKept - 1)];
            memory?.IfGrown();
            return record;
        }
        finally
        {
            _turn.Release();
        }
    }

    /// <summary>The last week's records as they are at hand, at once. When they are old, it has them renewed.</summary>
    public IReadOnlyList<TrackRecord> Rolling()
    {
        lock (_lock)
        {
            if (_rollingWork.IsCompleted && (_rolled is not { } last || clock.GetElapsedTime(last) >= RollingPeriod))
                (_rolled, _rollingWork) = (clock.GetTimestamp(), RollAsync());
            return _rolling;
        }
    }

    public void Dispose() => _turn.Dispose();

    private async Task RollAsync()
    {
        List<TrackRecord> records = [];
        try
        {
            records.Add(await GetAsync(Variables.Ghi, UsualDays, lifetime.ApplicationStopping));
            if (siteFile.Site.Plant is not null)
                records.Add(await GetAsync(Variables.PowerKw, UsualDays, lifetime.ApplicationStopping));
        }
        catch (Exception error) when (error is not OutOfMemoryException && !lifetime.ApplicationStopping.IsCancellationRequested)
        {
            if (error is StoreException)
                log.StoreFailed(error.Message);
            else
                log.InternalFault(error);
        }
        _rolling = [.. records];
    }

    private TrackRecord? Kept(string variable, int days) =>
        Array.Find(_kept, record => record.Variable == variable && record.Days == days && IsCurrent(record));

    private bool IsCurrent(TrackRecord record) =>
        Schedule.Floor(record.Computed, Schedule.Step) == Schedule.Floor(clock.GetUtcNow(), Schedule.Step);
}
