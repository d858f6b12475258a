using SolarEdge.Storage;
using SolarEdge.Storage.Recovery;

namespace SolarEdge.Service.Persistence;

/// <summary>
/// Keeps the store writable and within its size. While it is not, writes wait in memory, and the store is opened anew for
/// each try. Only the forecast loop calls it; long work runs on another thread, which then has the store to itself.
/// </summary>
internal sealed class StoreWriter : IDisposable
{
    private const int MeasurementBytes = 128, MinutesInRound = 30, ForecastsInRound = 12;

    private static readonly TimeSpan RecoveryRest = TimeSpan.FromHours(1);

    private readonly StorageSettings _settings;
    private readonly TimeProvider _clock;
    private readonly ILogger _log;
    private readonly ServiceMonitor? _monitor;
    private readonly WriteQueue _minutes = new(2 << 20), _products = new(2 << 20), _forecasts = new(1 << 20);
    private readonly CancellationTokenSource _closing = new();
    private readonly HashSet<string> _pruned = [];
    private StoreLock? _lock;
    private Store? _store;
    private Retention? _retention;
    private StoreException? _damage;
    private Task<Contents?>? _longWork;
    private long? _recoveryTried;
    private bool _isFailing, _hasOverflowed, _hasShrunk, _owesReplay;

    /// <exception cref="StoreException">The store is another's, or newer, or this user may not write there.</exception>
    public StoreWriter(SiteFile site, TimeProvider clock, ILogger<StoreWriter> log, ServiceMonitor? monitor = null)
    {
        (_settings, _clock, _log, _monitor) = (site.Storage, clock, log, monitor);
        History = new(_settings.Directory);
        try
        {
            Opened();
        }
        catch (StoreException error) when (error.MayPass || error.IsDamage)
        {
            Note(error);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public Storage.History History { get; }

    /// <summary>What the engine has been told, and a replay does not hold yet.</summary>
    public IEnumerable<Fact> Unstored => _minutes.Facts.Concat(_products.Facts).OrderBy(fact => fact.Known);

    public bool IsFailing => _isFailing;

    public bool HasBacklog => !(_minutes.IsEmpty && _products.IsEmpty && _forecasts.IsEmpty);

    /// <summary>Uses the store at once.</summary>
    /// <exception cref="StoreException">It failed, which has been reported.</exception>
    public T Use<T>(Func<Store, T> work)
    {
        if (_longWork is not null)
            throw new StoreException("The store is being rewritten.");
        try
        {
            return work(Opened());
        }
        catch (StoreException error)
        {
            Note(error);
            throw;
        }
    }

    /// <summary>Uses the store if it is open and well, for work that can as well be done later.</summary>
    public T? UseIfWell<T>(Func<Store, T> work) => _isFailing ? default : Try(work);

    public void Add(MeasurementFact[] minute) =>
        Write(_minutes, new(store => store.AddTogether(minute), minute.Length * MeasurementBytes, minute));

    public void Add(Forecast forecast)
    {
        var packed = new PackedForecast(forecast);
        Write(_forecasts, new(store => store.Add(packed), packed.Bytes, []));
    }

    /// <summary>Holds a product that could not be stored, since not every sender tries again.</summary>
    public void Defer(Product product)
    {
        int values = product is WeatherProduct weather
            ? weather.Variables.Values.Append(weather.Cells?.Ghi ?? []).SelectMany(all => all).Sum(series => series.Length + 8)
            : ((SatelliteProduct)product).Values.Length;
        Enqueue(_products, new(Add, 256 + values * sizeof(float), [new ProductFact(product)]));

        void Add(Store store)
        {
            try
            {
                store.Add(product);
            }
            catch (InputException)
            {
                // It is too large to store, as its sender will hear on trying again, and must not block those behind it.
            }
        }
    }

    /// <summary>Does one small piece of whatever is owed.</summary>
    /// <param name="trustedNow">Null under a clock that cannot be trusted.</param>
    /// <param name="wake">Called when there is more to do.</param>
    public void Maintain(DateTimeOffset? trustedNow, Action wake)
    {
        if (_longWork is { IsCompleted: true } done)
            Finish(done);
        if (_longWork is not null)
            return;
        if ((_damage ?? History.Damage) is { } damage
            && (_recoveryTried is not { } tried || _clock.GetElapsedTime(tried) >= RecoveryRest) && _lock is { } held)
        {
            _log.StoreDamaged(damage.Message);
            ReportDamage(Severity.Error, "The store is damaged, and what can be read is being recovered.", "Wait for it.");
            Close(abandon: true);
            _recoveryTried = _clock.GetTimestamp();
            Begin(() => Salvage.Copy(held, _closing.Token), wake);
            return;
        }
        bool hasPruned = trustedNow is { } now && Try(_ => Prune(now));
        if (Flush() ? HasBacklog || hasPruned : hasPruned)
        {
            wake();
        }
        else if (!_hasShrunk && UseIfWell(_ => _retention!.IsOversized))
        {
            _hasShrunk = true;
            _log.StoreShrinking(_settings.MaxSizeMb);
            Begin(Shrink, wake);
        }
    }

    /// <summary>True once after the store has come back with more than a replay could read before.</summary>
    public bool TakeNeedForReplay()
    {
        bool isDue = _owesReplay && _store is not null && _longWork is null;
        _owesReplay &= !isDue;
        return isDue;
    }

    public void NoteIncompleteReplay() => _owesReplay |= _store is null;

    public void Dispose()
    {
        if (_closing.IsCancellationRequested)
            return;
        _closing.Cancel();
        if (_longWork is { } work)
        {
            Task.WaitAny(work);
            _longWork = null;
        }
        while (HasBacklog && Flush())
            continue;
        Close(abandon: (_damage ?? History.Damage) is not null);
        _lock?.Dispose();
        _closing.Dispose();
    }

    private Store Opened()
    {
        _lock ??= StoreLock.Take(_settings.Directory);
        _store ??= Store.Open(_lock);
        _retention ??= _store.Limit(_settings.MaxSizeMb * 1_000_000L);
        return _store;
    }

    private void Close(bool abandon)
    {
        if (abandon)
            _store?.Abandon();
        else
            _store?.Dispose();
        (_store, _retention) = (null, null);
    }

    private T? Try<T>(Func<Store, T> work)
    {
        try
        {
            return _longWork is null ? Use(work) : default;
        }
        catch (StoreException)
        {
            return default;
        }
    }

    private void Write(WriteQueue queue, PendingWrite write)
    {
        Enqueue(queue, write);
        Flush();
    }

    private void Enqueue(WriteQueue queue, PendingWrite write)
    {
        if (queue.Add(write) == 0 || _hasOverflowed)
            return;
        _hasOverflowed = true;
        _log.QueueOverflowed();
    }

    /// <returns>Whether there was something to write, and none of it failed.</returns>
    private bool Flush()
    {
        // A product may still fit where a damaged table refuses all else, so each queue has its try.
        if (!HasBacklog || !(Flush(_minutes, MinutesInRound) & Flush(_products, 1) & Flush(_forecasts, ForecastsInRound)))
            return false;
        if (_isFailing && !HasBacklog)
        {
            _log.StoreRecovered();
            _monitor?.NoteStore(error: null);
            (_isFailing, _hasOverflowed) = (false, false);
        }
        return true;
    }

    private bool Flush(WriteQueue queue, int most) => queue.IsEmpty || Try(store =>
    {
        queue.WriteTo(store, most);
        return true;
    });

    private bool Prune(DateTimeOffset now)
    {
        string? removed = _retention!.Step(now);
        if (removed is not null && _pruned.Add(removed))
            _log.Pruning(_settings.MaxSizeMb, removed);
        return removed is not null;
    }

    private Contents? Shrink()
    {
        _retention!.Shrink(_closing.Token);
        return null;
    }

    private void Begin(Func<Contents?> work, Action wake)
    {
        _longWork = Task.Factory.StartNew(work, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        _longWork.ContinueWith(_ => wake(), TaskScheduler.Default);
    }

    private void Finish(Task<Contents?> work)
    {
        _longWork = null;
        bool wasShrinking = _store is not null;
        try
        {
            if (work.GetAwaiter().GetResult() is not { } saved)
                return;
            string folder = History.WhileReplacing(() => Salvage.PutInPlace(_lock!))!;
            (_damage, _owesReplay) = (null, true);
            _log.StoreSalvaged(saved.Measurements, saved.Products, saved.Forecasts, folder);
            ReportDamage(
                Severity.Warning, "The store was damaged, and has been replaced by what could be read of it.",
                $"Check the disk. The damaged store is in {folder}, until you delete it.", TimeSpan.FromDays(7));
        }
        catch (StoreException error) when (wasShrinking)
        {
            Note(error);
        }
        catch (StoreException error)
        {
            _log.SalvageFailed(error.Message);
            ReportDamage(Severity.Error, "The store is damaged, and could not be recovered. It is tried hourly.", error.Message);
        }
    }

    private void ReportDamage(Severity severity, string message, string remedy, TimeSpan? lifetime = null) =>
        _monitor?.Problems.Raise(new("store_damaged", null, severity, message, UserText.Sentence(remedy)), lifetime);

    private void Note(StoreException error)
    {
        if (!_isFailing)
            _log.StoreFailed(error.Message);
        _isFailing = true;
        _monitor?.NoteStore(error.Message);
        _damage = error.IsDamage ? error : _damage;
        // A file that was opened while its disk was read-only stays so; and closing gives the log's room back.
        if (error.MayPass)
            Close(abandon: (_damage ?? History.Damage) is not null);
    }
}
