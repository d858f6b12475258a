using Microsoft.Data.Sqlite;

namespace SolarEdge.Storage;

/// <summary>
/// How far a store had got at one moment. What was learned until then holds for any store that is still the same up to the
/// mark, but not for another site's, an older backup, or one to which history has been added since.
/// </summary>
/// <param name="FirstMs">No measurement ended before this. Pruning only moves it later.</param>
/// <param name="MeasuredUntilMs">Later measurements come after the mark.</param>
/// <param name="RecentCount">The two days of measurements that end with the last one before the mark, however old.</param>
/// <param name="ArrivedUntilMs">With the id, the last product before the mark.</param>
/// <param name="ProductId">0 if no product had come lately.</param>
/// <param name="HighestProductId">A product with a higher id was stored later, whenever it claims to have arrived.</param>
internal readonly record struct StoreMark(
    long FirstMs, long MeasuredUntilMs, long RecentCount, long RecentSum, long ArrivedUntilMs, long ProductId,
    long HighestProductId)
{
    private const long HourMs = 3_600_000, RecentMs = 48 * HourMs;

    /// <summary>Before everything.</summary>
    public static StoreMark Start { get; } = new(long.MinValue, long.MinValue, 0, 0, long.MinValue, 0, 0);

    /// <summary>After all that became known before a time.</summary>
    public static StoreMark Of(SqliteConnection connection, long beforeMs)
    {
        // A minute is stored some time after its end, so the mark lies at the last one, not at the present.
        long untilMs = connection.Number(
            "SELECT coalesce(max(end_ms), $1) FROM measurement WHERE end_ms > $1 AND end_ms < $2", beforeMs - HourMs, beforeMs);
        var (arrivalMs, id) = connection
            .Rows($"SELECT arrival_ms, id FROM product WHERE arrival_ms > $1 AND arrival_ms < $2 AND {History.Dated} "
                + "ORDER BY arrival_ms DESC, id DESC LIMIT 1",
                row => (row.GetInt64(0), row.GetInt64(1)), beforeMs - HourMs, beforeMs)
            .FirstOrDefault((beforeMs - HourMs, 0));
        var (count, sum) = Recent(connection, untilMs);
        long highestId =
            connection.Number($"SELECT coalesce((SELECT id FROM product WHERE {History.Dated} ORDER BY id DESC), 0)");
        return new(First(connection, untilMs), untilMs, count, sum, arrivalMs, id, highestId);
    }

    public bool Fits(SqliteConnection connection) =>
        First(connection, MeasuredUntilMs) >= FirstMs
        && Recent(connection, MeasuredUntilMs) == (RecentCount, RecentSum)
        && connection.Number("SELECT coalesce(max(id), 0) FROM product") >= HighestProductId
        && (ProductId == 0 || 1 == connection.Number(
            "SELECT count(*) FROM product WHERE id = $1 AND arrival_ms = $2", ProductId, ArrivedUntilMs))
        && 0 == connection.Number(
            $"SELECT count(*) FROM product NOT INDEXED WHERE id > $1 AND arrival_ms < $2 AND {History.Dated}",
            HighestProductId, ArrivedUntilMs);

    private static long First(SqliteConnection connection, long latestMs) =>
        connection.Number("SELECT min(coalesce((SELECT min(end_ms) FROM measurement), $1), $1)", latestMs);

    private static (long Count, long Sum) Recent(SqliteConnection connection, long untilMs) => connection.Rows(
        "SELECT count(*), CAST(1000 * total(value) AS INTEGER) FROM measurement "
        + "WHERE end_ms > (SELECT max(end_ms) FROM measurement WHERE end_ms <= $1) - $2 AND end_ms <= $1",
        row => (row.GetInt64(0), row.GetInt64(1)), untilMs, RecentMs).Single();
}
