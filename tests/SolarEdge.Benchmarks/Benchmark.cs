using SolarEdge.Physics;
using SolarEdge.Storage;

namespace SolarEdge.Benchmarks;

/// <summary>Measures an executable against the gateway's budgets, and prints a Markdown table as the figures come.</summary>
internal sealed class Benchmark(string executable, string folder, TimeProvider clock)
{
    private const int Starts = 5;
    private const int Forecasts = 10;
    private const double BytesPerMb = 1e6;

    private readonly SimulatedPlant _plant = SimulatedStore.PlantOf(folder, clock.GetUtcNow());
    private bool _withinBudgets = true;

    /// <summary>Makes the store, or brings it up to date, and returns its days of history.</summary>
    public double Prepare(double years)
    {
        Console.Error.WriteLine($"Writing the simulated store in {folder}, unless it is there.");
        return SimulatedStore.Fill(folder, _plant, TimeSpan.FromDays(365.25 * years), clock.GetUtcNow()).TotalDays;
    }

    /// <returns>Whether every budget was kept.</returns>
    public async Task<bool> RunAsync(double days)
    {
        Console.WriteLine($"{days:F0} days of simulated history.\n\n| What | Measured | Budget |\n|---|---|---|");
        Report("Executable", new FileInfo(executable).Length / BytesPerMb, "MB", 25);
        Report("Store, without past forecasts", new FileInfo(Path.Combine(folder, Store.FileName)).Length / BytesPerMb, "MB");
        MeasureStarts();
        var (rebuild, forecast) = await MeasureServiceAsync();

        using var store = Store.OpenReadOnly(folder);
        var wear = FlashWear.OfOneDay(_plant, store.LatestForecast()!, clock.GetUtcNow());
        Report("CPU for a day of history", rebuild.TotalMilliseconds / days, "ms");
        var daily = rebuild / days + wear.Forecasts * forecast;
        Report($"CPU a day: that, and {wear.Forecasts} forecasts", daily.TotalSeconds, "s", 60);
        Report("Written a day", wear.WrittenBytes / BytesPerMb, "MB", 50);
        Report("Growth of the store a day", wear.GrownBytes / BytesPerMb, "MB");
        if (!SolarPosition.At(_plant.Location, clock.GetUtcNow()).IsUp)
            Console.WriteLine("\nIt is night at the simulated site, so the forecasts had no map or measurement to work on.");
        return _withinBudgets;
    }

    private void MeasureStarts()
    {
        double[] wallMs = new double[Starts], cpuMs = new double[Starts];
        for (int i = 0; i < Starts; i++)
        {
            using var service = new RunningService(executable, folder, _plant);
            wallMs[i] = service.UntilLogged("Forecasting for").TotalMilliseconds;
            cpuMs[i] = service.Cpu.TotalMilliseconds;
        }
        Report($"Start to first forecast, wall, median of {Starts}", wallMs.Order().ElementAt(Starts / 2), "ms", 1000);
        Report($"Start to first forecast, CPU, median of {Starts}", cpuMs.Order().ElementAt(Starts / 2), "ms");
    }

    /// <returns>The CPU times of the rebuild and of one forecast.</returns>
    private async Task<(TimeSpan Rebuild, TimeSpan Forecast)> MeasureServiceAsync()
    {
        using var service = new RunningService(executable, folder, _plant);
        Report("Until the whole history is in use, wall", service.UntilLogged("whole stored history").TotalSeconds, "s");
        var rebuild = service.Cpu;
        Report("Until the whole history is in use, CPU", rebuild.TotalSeconds, "s");

        var samples = await service.ForecastsAsync(Forecasts, () => _plant.Satellite.Map(clock.GetUtcNow(), clock.GetUtcNow()));
        var forecast = TimeSpan.FromMilliseconds(samples.Average(sample => sample.Cpu.TotalMilliseconds));
        Report($"One forecast, CPU, mean of {Forecasts}", forecast.TotalMilliseconds, "ms", 50);
        Report("Resident memory, the most after any of those", samples.Max(sample => sample.ResidentMib), "MiB", 64);
        Report("Resident memory not mapped from files, after the last", service.AnonymousMib, "MiB");
        Report("Resident memory at its peak", service.PeakMib, "MiB", 128);
        return (rebuild, forecast);
    }

    private void Report(string what, double value, string unit, double? budget = null)
    {
        bool isOver = value > budget;
        _withinBudgets &= !isOver;
        string limit = budget is null ? "" : $"{budget} {unit}";
        Console.WriteLine($"| {what} | {value:F1} {unit}{(isOver ? " (over)" : "")} | {limit} |");
    }
}
