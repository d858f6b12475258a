using System.Globalization;
using SolarEdge.Forecasting.Model;
using static SolarEdge.Storage.Tests.Samples;

namespace SolarEdge.Storage.Tests;

public sealed class FlashBudgetTests(ITestOutputHelper output)
{
    private const int PageBytes = 4096;

    /// <summary>Eight variables are measured. The values are noise, which compresses worse than any sky.</summary>
    [Theory]
    [InlineData(false, 3)]
    [InlineData(true, 3)]
    [InlineData(false, 7)]
    [InlineData(true, 7)]
    public void A_busy_day_writes_under_50_MB(bool atTheLimit, int horizonDays)
    {
        using var folder = new ScratchFolder();
        var random = new Random(1);
        float[] Noise(int count) => [.. Enumerable.Range(0, count).Select(_ => random.Next(10_000) / 10f)];
        if (atTheLimit)
        {
            using var old = Store.Open(folder.Root);
            var forecast = Forecast(0, days: horizonDays);
            for (int minute = 0; minute < 3 * 1440; minute += 5)
                old.Add(forecast with { Issued = At(minute - 60 * 1440) });
        }
        long limit = atTheLimit ? new FileInfo(folder.PathOf(Store.FileName)).Length * 10 / 9 : 1L << 30;
        long before = BytesWrittenByThisThread();
        int commits = 0, steps = 0;

        using (var store = Store.Open(folder.Root))
        {
            var retention = store.Limit(limit);
            for (int minute = 0; minute < 1440; minute++)
            {
                for (; retention.Step(At(minute)) is not null; commits++)
                    steps++;
                store.AddTogether([.. Variables.All.Take(8).Select(variable => new MeasurementFact(
                    Ghi(minute, 1000 * random.NextDouble()) with { Variable = variable }, FailedChecks.None))]);
                commits++;
                if (minute % 5 == 0)
                {
                    store.Add(Forecast(minute, seed: minute, horizonDays));
                    commits++;
                }
                if (minute % 15 == 0 && store.Add(Map(minute) with { Grid = new(48, 1, 0.05, 64, 64), Values = Noise(64 * 64) }))
                    commits++;
                if (minute % 360 == 0)
                {
                    var variables = Variables.All.Take(4)
                        .ToDictionary(name => name, _ => new int[51].Select(_ => Noise(168)).ToArray());
                    store.Add(Weather(minute, run: minute) with { Variables = variables });
                    commits++;
                }
            }
        }

        // The log's frames straddle pages, so at worst each commit also rewrites the page on which the last one ended.
        double writtenMb = (BytesWrittenByThisThread() - before + (long)commits * PageBytes) / 1e6;
        double grownMb = new FileInfo(folder.PathOf(Store.FileName)).Length / 1e6;
        output.WriteLine($"Written: {writtenMb:F1} MB. Store: {grownMb:F1} MB.");
        Assert.Equal(atTheLimit, steps > 0);
        Assert.InRange(writtenMb, grownMb, 50);
    }

    private static long BytesWrittenByThisThread() => long.Parse(
        File.ReadLines("/proc/thread-self/io")
            .Single(line => line.StartsWith("wchar:", StringComparison.Ordinal))["wchar:".Length..],
        CultureInfo.InvariantCulture);
}
