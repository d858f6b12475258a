using System.Globalization;
using Microsoft.Data.Sqlite;
using SolarEdge.Storage;

namespace SolarEdge.Benchmarks;

/// <summary>Writes years of simulated history as the service would have left it, but for its forecasts.</summary>
internal static class SimulatedStore
{
    /// <summary>Holds the site's longitude, and marks the folder as the benchmark's own.</summary>
    private const string MarkerFile = "simulated-longitude";

    private const int MinutesPerCommit = 7 * 24 * 60;

    /// <summary>The plant of a folder that was used before, or else a new one where the morning has just begun.</summary>
    public static SimulatedPlant PlantOf(string folder, DateTimeOffset now)
    {
        string marker = Path.Combine(folder, MarkerFile);
        if (!File.Exists(marker))
        {
            if (Directory.CreateDirectory(folder).EnumerateFileSystemInfos().Any())
                throw new IOException($"{folder} holds files that the benchmark did not write. Give it an empty folder.");
            double longitudeDeg = Math.Round(Math.IEEERemainder(15 * (9 - now.UtcDateTime.TimeOfDay.TotalHours), 360));
            File.WriteAllText(marker, Math.Clamp(longitudeDeg, -175, 175).ToString(CultureInfo.InvariantCulture));
        }
        return new(double.Parse(File.ReadAllText(marker), CultureInfo.InvariantCulture));
    }

    /// <summary>Fills a new store over a span, or brings an old one up to date.</summary>
    /// <returns>The span that the store then covers.</returns>
    public static TimeSpan Fill(string folder, SimulatedPlant plant, TimeSpan span, DateTimeOffset now)
    {
        using var writerLock = Store.Open(folder);
        using var connection = Sql.Connect(Path.Combine(folder, Store.FileName), SqliteOpenMode.ReadWrite);
        connection.Execute("PRAGMA synchronous = OFF");
        foreach (var (id, (sensor, variable)) in SimulatedPlant.Channels.Index())
            connection.Execute("INSERT OR IGNORE INTO channel VALUES ($1, $2, $3)", id, sensor, variable);
        DateTimeOffset Measured(string extreme) => DateTimeOffset.FromUnixTimeMilliseconds(
            connection.Number($"SELECT coalesce({extreme}(end_ms), $1) FROM measurement", (now - span).ToUnixTimeMilliseconds()));

        using var insert = connection.Command("INSERT INTO measurement VALUES ($1, $2, 60000, $3, 0)", 0L, 0, 0.0);
        foreach (var week in SimulatedPlant.Minutes(Measured("max"), now).Chunk(MinutesPerCommit))
        {
            connection.Execute("BEGIN");
            foreach (var time in week)
            {
                insert.Parameters[0].Value = time.ToUnixTimeMilliseconds();
                foreach (var (id, measurement) in plant.Measurements(time).Index())
                {
                    (insert.Parameters[1].Value, insert.Parameters[2].Value) = (id, measurement.Value);
                    insert.ExecuteNonQuery();
                }
                if (plant.WeatherArriving(time) is { } weather)
                    ProductTable.Add(connection, weather);
                if (SimulatedPlant.MapArriving(time) is { } taken && MayBeKept(plant, taken, now))
                    ProductTable.Add(connection, plant.Satellite.Map(taken, time));
            }
            connection.Execute("COMMIT");
        }
        return now - Measured("min");
    }

    /// <summary>Copies the latest forecast back to each hour that the week's scores read, so that they have their work.</summary>
    public static void AddPastForecasts(string folder)
    {
        using var store = Store.Open(folder);
        var latest = store.LatestForecast()!;
        for (var back = TimeSpan.FromDays(11); back >= TimeSpan.Zero; back -= TimeSpan.FromHours(1))
            store.Add(latest with { Issued = latest.Issued - back, Start = latest.Start - back });
    }

    /// <summary>Spares the simulation of maps that the store would have thinned out by now.</summary>
    private static bool MayBeKept(SimulatedPlant plant, DateTimeOffset taken, DateTimeOffset now)
    {
        bool IsDark(DateTimeOffset time) => MapThinning.IsDark(plant.Satellite.Grid, time);
        return (now - taken).TotalMinutes <= (MapThinning.RecentMaps + 1) * SimulatedPlant.MapMinutes
            || (!IsDark(taken) && (taken.Minute == 0 || IsDark(taken.AddMinutes(-SimulatedPlant.MapMinutes))));
    }
}
