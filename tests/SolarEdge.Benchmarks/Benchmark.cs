using System.Globalization;
using SolarEdge.Physics;
using SolarEdge.Storage;
using SolarEdge.Testing;

namespace SolarEdge.Benchmarks;

/// <summary>Measures an executable against the gateway's budgets, and prints a Markdown table as the figures come.</summary>
internal sealed class Benchmark(string executable, string folder, TimeProvider clock)
{
    private const int Starts = 5;
    private const int Forecasts = 10;
    private const int QuietMinutes = 3;
    private const double BytesPerMb = 1e6;

    private static readonly string[] DashboardPaths =
    [
        "", "api/v1/status", "api/v1/forecast", "api/v1/energy", "api/v1/measurements", "api/v1/satellite", "api/v1/battery-plan",
    ];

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
        Report("Executable", new FileInfo(executable).Length / BytesPerMb, "MB", 28);
        Report("Store, without years of forecasts", new FileInfo(Path.Combine(folder, Store.FileName)).Length / BytesPerMb, "MB");
        using var uplink = new Mosquitto("allow_anonymous true");
        await uplink.StartAsync();
        await using var pyranometer = await SerialPyranometer.StartAsync(_plant.Sky, clock);
        RunningService Start() => new(executable, folder, _plant, uplink.Port, pyranometer.Url);

        string statePath = Path.Combine(folder, Store.LearnedFileName);
        File.Delete(statePath);
        MeasureStarts(Start, "with a rebuild ahead");
        SimulatedStore.AddPastForecasts(folder);
        List<Year> years;
        TimeSpan forecast, background;
        using (var service = Start())
        {
            years = MeasureRebuild(service, days);
            (forecast, background) = await MeasureServiceAsync(service);
        }
        long stateBytes = new FileInfo(statePath).Length;
        Report("Saved state", stateBytes / BytesPerMb, "MB");
        MeasureStarts(Start, "after a kill", "Resumed from the state");

        using var store = Store.OpenReadOnly(folder);
        var wear = FlashWear.OfOneDay(_plant, store.LatestForecast()!, clock.GetUtcNow());
        var learning = years.Max(year => year.CpuPerDay);
        var daily = learning + (wear.Forecasts * forecast) + background;
        Report($"CPU a day: learning, {wear.Forecasts} forecasts and the background", daily.TotalSeconds, "s", 60);
        Report("Written a day, with the saved state", (wear.WrittenBytes + stateBytes) / BytesPerMb, "MB", 50);
        Report("Growth of the store a day", wear.GrownBytes / BytesPerMb, "MB");

        Console.WriteLine("\n| Year of the rebuild | CPU for a day of history | Resident memory at its end |\n|---|---|---|");
        foreach (var (i, year) in years.Index())
            Console.WriteLine($"| {i + 1} | {year.CpuPerDay.TotalMilliseconds:F0} ms | {year.ResidentMib:F0} MiB |");
        if (!SolarPosition.At(_plant.Location, clock.GetUtcNow()).IsUp)
            Console.WriteLine("\nIt is night at the simulated site, so the forecasts had no map or measurement to work on.");
        return _withinBudgets;
    }

    private void MeasureStarts(Func<RunningService> start, string how, string? firstLine = null)
    {
        double[] wallMs = new double[Starts], cpuMs = new double[Starts];
        for (int i = 0; i < Starts; i++)
        {
            using var service = start();
            if (firstLine is not null)
                service.UntilLogged(firstLine);
            service.UntilLogged("Forecasting for");
            (wallMs[i], cpuMs[i]) = (service.Age.TotalMilliseconds, service.Cpu.TotalMilliseconds);
        }
        Report($"Start to first forecast {how}, wall, median of {Starts}", wallMs.Order().ElementAt(Starts / 2), "ms", 1000);
        Report($"The same in CPU, median of {Starts}", cpuMs.Order().ElementAt(Starts / 2), "ms", 2000);
    }

    /// <summary>The service lives through its stored history as it did at the time, so each year shows what that cost.</summary>
    private List<Year> MeasureRebuild(RunningService service, double days)
    {
        const string YearDone = "Relearned the history up to";
        List<Year> years = [];
        var before = TimeSpan.Zero;
        for (; service.UntilLogged(YearDone, "whole stored history") == YearDone; before = service.Cpu)
            years.Add(new((service.Cpu - before) / 365, service.ResidentMib));
        years.Add(new((service.Cpu - before) / Math.Max(days - (365 * years.Count), 1), service.ResidentMib));
        Report("Until the whole history is in use, wall", service.Age.TotalSeconds, "s");
        Report("Until the whole history is in use, CPU", service.Cpu.TotalSeconds, "s");
        var beforeSaving = service.Cpu;
        service.UntilLogged("Saved what has been learned");
        Report("Saving the state, CPU", (service.Cpu - beforeSaving).TotalMilliseconds, "ms");
        return years;
    }

    /// <returns>The CPU times of one forecast with all its outputs, and of a day's work between forecasts.</returns>
    private async Task<(TimeSpan Forecast, TimeSpan Background)> MeasureServiceAsync(RunningService service)
    {
        await service.ConnectAsync();
        await Task.Delay(TimeSpan.FromSeconds(2));
        var before = service.Cpu;
        await service.GetAsync("metrics", "api/v1/record?variable=ghi", "api/v1/record?variable=power_kw");
        var scoring = service.Cpu - before;

        List<(TimeSpan Published, TimeSpan Settled)> forecasts = [];
        double residentMib = 0;
        while (forecasts.Count < Forecasts)
        {
            await service.GetAsync(DashboardPaths);
            forecasts.Add(await service.ForecastAsync(_plant.Satellite.Map(clock.GetUtcNow(), clock.GetUtcNow())));
            residentMib = Math.Max(residentMib, service.ResidentMib);
        }
        var settled = TimeSpan.FromMilliseconds(forecasts.Average(cpu => cpu.Settled.TotalMilliseconds));
        Report($"One forecast until published, CPU, mean of {Forecasts}",
            forecasts.Average(cpu => cpu.Published.TotalMilliseconds), "ms", 50);
        Report("The same until stored, planned on and sent everywhere", settled.TotalMilliseconds, "ms");

        Report("Scoring the last week, four times a day, CPU", scoring.TotalMilliseconds, "ms");
        var background = (4 * scoring) + (await QuietMinuteAsync(service) * TimeSpan.MinutesPerDay);
        if (!await service.ReadsSensorAsync())
            throw new IOException("The service does not read its sensor, so its CPU time would come out too low.");
        Report("Background a day: sensor, scrapes and scores, CPU", background.TotalSeconds, "s");
        residentMib = Math.Max(residentMib, service.ResidentMib);
        Report("Resident memory, the most after any forecast or a quiet minute", residentMib, "MiB", 64);
        Report("Of that, not mapped from files", service.AnonymousMib, "MiB");
        Report("Resident memory at its peak", service.PeakMib, "MiB", 128);
        double pythonMib = await PythonMibAsync();
        Report("Python after importing pandas and scikit-learn", pythonMib, "MiB");
        Report("The service's share of that", 100 * residentMib / pythonMib, "%", 50);
        return (settled, background);
    }

    /// <summary>The mean CPU time of a minute with a scrape every 15 s, and without a forecast.</summary>
    private static async Task<TimeSpan> QuietMinuteAsync(RunningService service)
    {
        List<double> minutesMs = [];
        while (minutesMs.Count < QuietMinutes)
        {
            var before = service.Cpu;
            for (int scrape = 0; scrape < 4; scrape++)
            {
                await service.GetAsync("metrics");
                await Task.Delay(TimeSpan.FromSeconds(15));
            }
            if (!service.TakeForecast())
                minutesMs.Add((service.Cpu - before).TotalMilliseconds);
        }
        return TimeSpan.FromMilliseconds(minutesMs.Average());
    }

    private static async Task<double> PythonMibAsync()
    {
        using var python = ChildProcess.Start(
            "/usr/bin/python3", "-c", "import pandas, sklearn; print(open('/proc/self/statm').read().split()[1])");
        if (await python.WaitForExitAsync() != 0)
            throw new IOException("Python cannot import its libraries. Install python3-pandas and python3-sklearn.");
        return double.Parse(python.Output, CultureInfo.InvariantCulture) * Environment.SystemPageSize / (1 << 20);
    }

    private void Report(string what, double value, string unit, double? budget = null)
    {
        bool isOver = value > budget;
        _withinBudgets &= !isOver;
        string limit = budget is null ? "" : $"{budget} {unit}";
        Console.WriteLine($"| {what} | {value:F1} {unit}{(isOver ? " (over)" : "")} | {limit} |");
    }

    private sealed record Year(TimeSpan CpuPerDay, double ResidentMib);
}
