using Microsoft.Data.Sqlite;
using SolarEdge.Forecasting.Model;
using SolarEdge.Physics;

namespace SolarEdge.Storage;

/// <summary>
/// Keeps each source's latest maps, and of the older ones the first of each hour with daylight. "Latest" is the order of
/// storing, and a new map removes at most one, so no wrong clock here or at the sender can empty the archive.
/// </summary>
internal static class MapThinning
{
    /// <summary>Six weeks of a map every 15 minutes.</summary>
    public const int RecentMaps = 6 * 7 * 96;

    private const long HourMs = 3_600_000;

    /// <summary>Judges the one map that a newly stored map has pushed out of its source's latest.</summary>
    public static void AfterAdding(SqliteConnection connection, string source, int recentMaps = RecentMaps)
    {
        long id = connection.Number(
            "SELECT coalesce((SELECT id FROM product INDEXED BY map_by_source WHERE source = $1 AND kind = 'satellite' "
            + "ORDER BY id DESC LIMIT 1 OFFSET $2), 0)", source, recentMaps);
        var fact = connection.Rows($"{History.SelectProducts} WHERE id = $1", History.ReadProduct, id).FirstOrDefault();
        if (fact is not ProductFact { Product: SatelliteProduct map })
            return;
        if (IsDark(map.Grid, map.Time) || HourIsKept(connection, map, id))
            connection.Execute("DELETE FROM product WHERE id = $1", id);
    }

    /// <summary>Whether a map from a file is older than its source's latest, and of the kind that is then not kept.</summary>
    public static bool IsThinnedOut(SqliteConnection connection, SatelliteProduct map, int recentMaps = RecentMaps) =>
        recentMaps == connection.Number(
            "SELECT count(*) FROM (SELECT 1 FROM product INDEXED BY product_by_time "
            + "WHERE source = $1 AND kind = 'satellite' AND time_ms > $2 LIMIT $3)",
            map.Source, map.Time.ToUnixTimeMilliseconds(), recentMaps)
        && (IsDark(map.Grid, map.Time) || HourIsKept(connection, map, long.MaxValue));

    /// <summary>Whether the sun is down at every pixel.</summary>
    public static bool IsDark(MapGrid grid, DateTimeOffset time)
    {
        double halfHeightDeg = (grid.Rows - 1) * grid.StepDeg / 2, halfWidthDeg = (grid.Columns - 1) * grid.StepDeg / 2;
        var centre = new Location(grid.SouthDeg + halfHeightDeg, grid.WestDeg + halfWidthDeg);
        return SolarPosition.At(centre, time).ZenithDeg > 90 + double.Hypot(halfHeightDeg, halfWidthDeg);
    }

    private static bool HourIsKept(SqliteConnection connection, SatelliteProduct map, long id)
    {
        long hourMs = map.Time.ToUnixTimeMilliseconds() - (long)map.Time.UtcDateTime.TimeOfDay.TotalMilliseconds % HourMs;
        return 0 < connection.Number(
            "SELECT count(*) FROM product INDEXED BY product_by_time "
            + "WHERE source = $1 AND kind = 'satellite' AND time_ms >= $2 AND time_ms < $3 AND id < $4",
            map.Source, hourMs, hourMs + HourMs, id);
    }
}
