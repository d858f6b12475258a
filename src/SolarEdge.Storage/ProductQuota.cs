using Microsoft.Data.Sqlite;
using static SolarEdge.Storage.Recovery.PageFile;

namespace SolarEdge.Storage;

/// <summary>
/// Holds products to a share of a crowded store, at the cost of the heaviest source. Anyone who may publish can send any
/// amount of them, while a measurement can never be had again.
/// </summary>
internal sealed class ProductQuota(SqliteConnection connection, long mostBytes)
{
    /// <summary>Weighing reads the whole table, so it is put off until the products can have passed their share.</summary>
    private long _bytesAtMost, _countedUntilId;

    private (string Source, string Kind, long Bytes) _excess;

    /// <summary>Removes the oldest product of the source that takes the most room.</summary>
    /// <returns>False if products are within their share.</returns>
    public bool RemoveOne()
    {
        if (_excess.Bytes > 0 && RemoveOldest())
            return true;
        return FindExcess() && RemoveOldest();
    }

    /// <summary>About what a row takes: whole pages, a share of the page that holds the rest, and its indexes.</summary>
    private static long Footprint(long bodyBytes)
    {
        const int columnBytes = 64, indexBytes = 96;
        var (pages, rest) = Math.DivRem(bodyBytes + columnBytes, PageBytes);
        return pages * PageBytes + PageBytes / (PageBytes / Math.Max(rest, 1)) + indexBytes;
    }

    private bool RemoveOldest()
    {
        long bytes = connection.Rows(
            "DELETE FROM product WHERE id = (SELECT id FROM product INDEXED BY product_by_time "
            + "WHERE source = $1 AND kind = $2 ORDER BY time_ms LIMIT 1) RETURNING length(body)",
            row => Footprint(row.GetInt64(0)), _excess.Source, _excess.Kind).Sum();
        _excess.Bytes = bytes > 0 ? _excess.Bytes - bytes : 0;
        return bytes > 0;
    }

    private bool FindExcess()
    {
        bool isWhole = _countedUntilId == 0;
        var sources = Weigh(afterId: _countedUntilId);
        _countedUntilId = connection.Number("SELECT coalesce(max(id), 0) FROM product");
        _bytesAtMost = (isWhole ? 0 : _bytesAtMost) + sources.Sum(source => source.Bytes);
        if (_bytesAtMost > mostBytes && !isWhole)
        {
            sources = Weigh(afterId: 0);
            _bytesAtMost = sources.Sum(source => source.Bytes);
        }
        if (_bytesAtMost <= mostBytes)
            return false;
        // Going a tenth under the share makes the next weighing wait.
        var heaviest = sources.MaxBy(source => source.Bytes);
        _excess = heaviest with { Bytes = Math.Min(heaviest.Bytes / 2, _bytesAtMost - mostBytes / 10 * 9) };
        return true;
    }

    /// <summary>Summed here, since GROUP BY would sort the bodies in a temporary file.</summary>
    private List<(string Source, string Kind, long Bytes)> Weigh(long afterId)
    {
        Dictionary<(string Source, string Kind), long> sums = [];
        foreach (var (key, bytes) in connection.Rows(
            "SELECT source, kind, length(body) FROM product WHERE id > $1",
            row => ((row.GetString(0), row.GetString(1)), Footprint(row.GetInt64(2))), afterId))
        {
            sums[key] = sums.GetValueOrDefault(key) + bytes;
        }
        return [.. sums.Select(sum => (sum.Key.Source, sum.Key.Kind, sum.Value))];
    }
}
