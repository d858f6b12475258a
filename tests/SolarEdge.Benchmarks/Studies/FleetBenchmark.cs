using System.Diagnostics;
using SolarEdge.Benchmarks.Studies.Fleet;

namespace SolarEdge.Benchmarks.Studies;

/// <summary>What one poll for a whole fleet costs the feed, the broker and the links.</summary>
internal static class FleetBenchmark
{
    public static async Task RunAsync(string executable, int sites, int gateways)
    {
        using var weather = new FleetWeather();
        List<(string What, string Figure)[]> columns = [];
        foreach (string[] options in (string[][])[[], ["--gzip"]])
        {
            using var broker = new SingleBroker();
            using var fleet = new SimulatedFleet(executable, broker, weather, sites, gateways);
            await fleet.StartAsync();
            // A first poll, which publishes nothing, has the simulated weather computed.
            if (columns.Count == 0)
                await Task.Run(fleet.Rehearse);
            columns.Add(await MeasureAsync(fleet, broker, weather, [.. fleet.Feed, .. options]));
        }
        Console.WriteLine($"Each of {sites} sites got its own products and no others.\n\n| One poll | Plain | Gzipped |");
        Console.WriteLine("|---|---|---|");
        foreach (var (plain, gzipped) in columns[0].Zip(columns[1]))
            Console.WriteLine($"| {plain.What} | {plain.Figure} | {gzipped.Figure} |");
    }

    private static async Task<(string, string)[]> MeasureAsync(
        SimulatedFleet fleet, SingleBroker mosquitto, FleetWeather weather, string[] command)
    {
        using var broker = Process.GetProcessById(mosquitto.ProcessId);
        double BrokerMib() => ProcFile.Number($"/proc/{broker.Id}/status", "VmRSS") / 1024.0;
        var (idleCpu, idleMib, earlierRequests) = (broker.TotalProcessorTime, BrokerMib(), weather.Requests);

        var feed = await Task.Run(() => TimedRun.Of(command));
        await fleet.StartLateGatewayAsync();
        await fleet.CheckAsync(polls: 1);
        await mosquitto.CheckFencesAsync(fleet);
        var (brokerCpu, retainingMib, requests) = (broker.TotalProcessorTime - idleCpu, BrokerMib(), weather.Requests);
        double siteKb = fleet.Subscribers.Average(subscriber => subscriber.Received.Sum(got => got.Bytes)) / 1000;

        // The newest poll is retained in any case, so it takes two to see what a queue costs.
        const int MissedPolls = 2;
        foreach (var subscriber in fleet.Subscribers)
            await subscriber.DisconnectAsync();
        for (int poll = 0; poll < MissedPolls; poll++)
            await Task.Run(() => TimedRun.Of(command));
        double queuingMib = BrokerMib();
        foreach (var subscriber in fleet.Subscribers)
            await subscriber.ConnectAsync();
        await fleet.CheckAsync(1 + MissedPolls);

        return
        [
            ("Requests to Open-Meteo", $"{requests - earlierRequests}"),
            ("`feed`, wall", $"{feed.WallS:F1} s"),
            ("`feed`, CPU", $"{feed.CpuS:F1} s"),
            ("`feed`, peak memory", $"{feed.PeakMib:F0} MiB"),
            ("Payloads for a site", $"{siteKb:F1} kB"),
            ("Broker, CPU", $"{brokerCpu.TotalSeconds:F1} s"),
            ("Broker's memory with all connected, before", $"{idleMib:F0} MiB"),
            ("With the poll retained", $"{retainingMib:F0} MiB"),
            ($"With {MissedPolls} polls queued for sites that are away", $"{queuingMib:F0} MiB"),
        ];
    }
}
