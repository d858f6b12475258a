using System.Globalization;
using SolarEdge.Forecasting.Model;
using SolarEdge.Storage;
using SolarEdge.Testing;

namespace SolarEdge.Benchmarks;

/// <summary>One day's writes, made here by the service's calls to the store, since the executable would take a day.</summary>
internal sealed record FlashWear(long WrittenBytes, long GrownBytes, int Forecasts)
{
    private const int PageBytes = 4096;

    public static FlashWear OfOneDay(SimulatedPlant plant, Forecast forecast, DateTimeOffset now)
    {
        using var folder = new ScratchFolder();
        // Enough history that each new map thins an old one.
        SimulatedStore.Fill(folder.Root, plant, TimeSpan.FromMinutes(MapThinning.RecentMaps * SimulatedPlant.MapMinutes), now);
        long Size() => new FileInfo(folder.PathOf(Store.FileName)).Length;
        long sizeBefore = Size(), writtenBefore = BytesWrittenByThisThread();
        int commits = 0, forecasts = 0;

        using (var store = Store.Open(folder.Root))
        {
            foreach (var time in SimulatedPlant.Minutes(now, now.AddDays(1)))
            {
                store.AddTogether([.. plant.Measurements(time).Select(row => new MeasurementFact(row, FailedChecks.None))]);
                var map = SimulatedPlant.MapArriving(time) is { } taken ? plant.Satellite.Map(taken, time) : null;
                Product?[] products = [plant.WeatherArriving(time), map];
                int arrivals = products.OfType<Product>().Count(store.Add), issues = arrivals + (time.Minute % 5 == 0 ? 1 : 0);
                for (int i = 0; i < issues; i++)
                    store.Add(forecast with { Issued = time });
                commits += 1 + arrivals + issues;
                forecasts += issues;
            }
        }
        // The log's frames straddle pages, so at worst each commit also rewrites the page on which the last one ended.
        return new(BytesWrittenByThisThread() - writtenBefore + (long)commits * PageBytes, Size() - sizeBefore, forecasts);
    }

    private static long BytesWrittenByThisThread() => ProcFile.Number("/proc/thread-self/io", "wchar");
}

/// <summary>Reads the kernel's "key: number unit" files.</summary>
internal static class ProcFile
{
    public static long Number(string path, string key) => long.Parse(
        File.ReadLines(path).Select(line => line.Split([':', ' ', '\t'], StringSplitOptions.RemoveEmptyEntries))
            .Single(words => words[0] == key)[1],
        CultureInfo.InvariantCulture);
}
