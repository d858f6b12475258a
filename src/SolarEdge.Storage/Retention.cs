using Microsoft.Data.Sqlite;

namespace SolarEdge.Storage;

/// <summary>
/// Keeps the file under a size. SQLite reuses the pages of what is removed, so the file stops growing and is never
/// rewritten, unless the limit has been lowered beneath it.
/// </summary>
public sealed class Retention
{
    private const long HourMs = 3_600_000, DayMs = 24 * HourMs;

    /// <summary>The track record reads a month; a start replays three days.</summary>
    private const long MonthMs = 31 * DayMs, RecentMs = 3 * DayMs;

    private const int RowsInStep = 48;

    /// <summary>The rest is room for what comes between steps.</summary>
    private const double UsableShare = 0.9;

    /// <summary>The newest stays, so that no id is used twice and the uplink's cursor keeps its meaning.</summary>
    private const string OldForecasts = "forecast AS f WHERE issued_ms < $1 AND id < (SELECT max(id) FROM forecast)";

    private readonly Store _store;
    private readonly SqliteConnection _connection;
    private readonly ProductQuota _quota;
    private readonly long _maxPages;
    private long _thinnedUntilMs = long.MinValue;

    internal Retention(Store store, SqliteConnection connection, long maxBytes)
    {
        (_store, _connection) = (store, connection);
        _quota = new(connection, maxBytes / 2);
        _maxPages = maxBytes / connection.Number("PRAGMA page_size");
        Cap();
    }

    /// <summary>Whether the contents fit the limit while the file does not, which takes <see cref="Shrink"/>.</summary>
    public bool IsOversized => _store.Guard(() => Pages > _maxPages && !IsCrowded);

    private long Pages => _connection.Number("PRAGMA page_count");

    private bool IsCrowded => Pages - _connection.Number("PRAGMA freelist_count") > UsableShare * _maxPages;

    /// <summary>If room is short, removes a little of what would be missed least.</summary>
    /// <returns>What kind of thing it removed, in words; or null for nothing.</returns>
    public string? Step(DateTimeOffset now) => _store.Guard(() =>
    {
        if (!IsCrowded)
            return null;
        long nowMs = now.ToUnixTimeMilliseconds();
        return RemoveForecastsOrMaps(nowMs - MonthMs)
            ?? (RemoveExcessProducts() ? "products of the heaviest source" : null)
            ?? RemoveForecastsOrMaps(nowMs - RecentMs)
            ?? (RemoveOldestFacts(nowMs - RecentMs) ? "measurements and weather" : null);
    });

    /// <summary>Rewrites the file without its free pages. It takes long, and a crash meanwhile loses nothing.</summary>
    public void Shrink(CancellationToken cancellation) => _store.Guard(() =>
    {
        using var interruption = _connection.InterruptOn(cancellation);
        _connection.Execute("VACUUM; PRAGMA wal_checkpoint(TRUNCATE)");
        return Cap();
    });

    /// <summary>Past this, a write fails as on a full disk. SQLite sets it no lower than the file's present size.</summary>
    private long Cap() => _connection.Number(FormattableString.Invariant($"PRAGMA max_page_count = {_maxPages}"));

    private string? RemoveForecastsOrMaps(long beforeMs) =>
        ThinForecasts(beforeMs) || RemoveForecasts(beforeMs) ? "forecasts" : RemoveMaps(beforeMs) ? "maps" : null;

    private bool RemoveExcessProducts()
    {
        int removed = 0;
        while (removed < RowsInStep && IsCrowded && _quota.RemoveOne())
            removed++;
        return removed > 0;
    }

    /// <summary>Leaves the first of each hour.</summary>
    private bool ThinForecasts(long beforeMs)
    {
        List<long> removedMs = [.. _connection.Rows(
            $"DELETE FROM forecast WHERE id IN (SELECT id FROM {OldForecasts} AND issued_ms >= $2 AND EXISTS "
            + "(SELECT 1 FROM forecast WHERE issued_ms >= f.issued_ms / $3 * $3 AND issued_ms < f.issued_ms) "
            + "ORDER BY issued_ms LIMIT $4) RETURNING issued_ms",
            row => row.GetInt64(0), beforeMs, _thinnedUntilMs, HourMs, RowsInStep)];
        _thinnedUntilMs = removedMs.Count > 0 ? removedMs.Max() : Math.Max(_thinnedUntilMs, beforeMs);
        return removedMs.Count > 0;
    }

    private bool RemoveForecasts(long beforeMs) => 0 < _connection.Execute(
        $"DELETE FROM forecast WHERE id IN (SELECT id FROM {OldForecasts} ORDER BY issued_ms LIMIT $2)", beforeMs, RowsInStep);

    private bool RemoveMaps(long beforeMs) => 0 < _connection.Execute(
        "DELETE FROM product WHERE id IN (SELECT id FROM product INDEXED BY product_by_time "
        + "WHERE kind = 'satellite' AND time_ms < $1 ORDER BY time_ms LIMIT $2)", beforeMs, RowsInStep);

    /// <summary>They go together, six hours at a time, since the engine learns from pairs of them.</summary>
    private bool RemoveOldestFacts(long beforeMs)
    {
        const string products = "product INDEXED BY product_by_until WHERE arrival_ms <> 0";
        long untilMs = Math.Min(beforeMs, 6 * HourMs + _connection.Number(
            "SELECT min(coalesce((SELECT min(end_ms) FROM measurement), $1), "
            + $"coalesce((SELECT until_ms FROM {products} ORDER BY until_ms LIMIT 1), $1))", beforeMs));
        return 0 < _connection.Execute("DELETE FROM measurement WHERE end_ms < $1", untilMs) + _connection.Execute(
            $"DELETE FROM product WHERE id IN (SELECT id FROM {products} AND until_ms < $1 LIMIT $2)", untilMs, RowsInStep);
    }
}
