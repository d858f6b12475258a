using System.Text;
using SolarEdge.Formats;
using SolarEdge.Testing;

namespace SolarEdge.Benchmarks.Studies;

/// <summary>How the time and memory of `backtest` grow with the history.</summary>
internal static class BacktestScaling
{
    /// <summary>How far two timings of the same work may differ on a shared machine.</summary>
    private const double TimingNoise = 1.1;

    /// <returns>Whether time grew no faster than the data.</returns>
    public static bool Run(string executable, int usualYears)
    {
        Console.WriteLine("| Years | Input, MB | CPU, s | Times the first | CPU a day, ms | Peak, MiB |");
        Console.WriteLine("|---|---|---|---|---|---|");
        double? firstCpuS = null;
        bool isLinear = true;
        foreach (double multiple in (double[])[1, 2.5, 5, 10])
        {
            int days = (int)(365 * usualYears * multiple);
            var (run, bytes) = Backtest(executable, days);
            double growth = run.CpuS / (firstCpuS ??= run.CpuS);
            isLinear &= growth <= TimingNoise * multiple;
            Console.WriteLine($"| {usualYears * multiple} | {bytes / 1e6:F1} | {run.CpuS:F1} | {growth:F1} "
                + $"| {1000 * run.CpuS / days:F1} | {run.PeakMib:F0} |");
        }
        return isLinear;
    }

    /// <summary>Forecasts are issued through the second half, so that their number grows with the history too.</summary>
    private static (TimedRun Run, long InputBytes) Backtest(string executable, int days)
    {
        using var folder = new ScratchFolder();
        var history = new SimulatedHistory(days, seed: 1);
        string measurements = folder.PathOf("measurements.csv"), products = folder.PathOf("products.jsonl");
        File.WriteAllLines(measurements, history.Measurements(TimeSpan.FromMinutes(15))
            .Select(row => $"{Timestamp.Format(row.Interval.Start)},{Timestamp.Format(row.Interval.End)},{row.Value}")
            .Prepend("start,end,ghi"));
        File.WriteAllLines(products, history.Runs().Select(run => Encoding.UTF8.GetString(ProductJson.Write(run))));
        var place = SimulatedHistory.Place;
        string site = folder.Write(
            "site.toml", $$"""site = { id = "scaling", latitude = {{place.LatitudeDeg}}, longitude = {{place.LongitudeDeg}} }""");
        var timed = TimedRun.Of(
            executable, "backtest", "--site", site, "--measurements", measurements, "--products", products,
            "--from", Timestamp.Format(SimulatedHistory.End.AddDays(-days / 2).AddHours(10)),
            "--to", Timestamp.Format(SimulatedHistory.End),
            "--every", "24h", "--horizon", "36h", "--step", "1h", "--out", folder.PathOf("forecasts.csv"));
        return (timed, new FileInfo(measurements).Length + new FileInfo(products).Length);
    }
}
