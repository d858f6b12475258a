using System.Diagnostics;
using SolarEdge.Benchmarks.Studies.Fleet;
using SolarEdge.Testing;
using Xunit;

namespace SolarEdge.Benchmarks.Studies;

/// <summary>Three polls for a fleet on a cluster, whose leading node is killed in the middle of the second.</summary>
internal static class FailoverBenchmark
{
    private const int Polls = 3, FatalPoll = 2;

    public static async Task RunAsync(string executable, int sites, int gateways)
    {
        using var weather = new FleetWeather();
        using var broker = new ClusteredBroker();
        using var fleet = new SimulatedFleet(executable, broker, weather, sites, gateways);
        await fleet.StartAsync();
        await fleet.StartLateGatewayAsync();
        await Task.Run(fleet.Rehearse);

        Console.WriteLine("| Poll | `feed`, wall | Until every site has every run | Sites cut off | Delivered twice |");
        Console.WriteLine("|---|---|---|---|---|");
        for (int poll = 1; poll <= Polls; poll++)
        {
            int repeats = fleet.Repeats;
            var watch = Stopwatch.StartNew();
            var feeding = Task.Run(() => TimedRun.Of([.. fleet.Feed, "--gzip"]));
            int cutOff = poll == FatalPoll ? await KillMidwayAsync(broker, fleet, feeding) : 0;
            var feed = await feeding;
            await fleet.CheckAsync(poll);
            string name = poll < FatalPoll ? "On three nodes" : poll == FatalPoll ? "The leader is killed" : "On two nodes";
            Console.WriteLine(
                $"| {name} | {feed.WallS:F1} s | {watch.Elapsed.TotalSeconds:F1} s | {cutOff} | {fleet.Repeats - repeats} |");
        }
        Console.WriteLine($"\nEach of {sites} sites got all of its {Polls * FleetWeather.Sources} runs and no others.");
    }

    /// <returns>How many of the stand-ins lost their connection. They have all joined again.</returns>
    private static async Task<int> KillMidwayAsync(ClusteredBroker broker, SimulatedFleet fleet, Task feeding)
    {
        int Runs() => fleet.Subscribers.Sum(subscriber => subscriber.Runs);
        int inPoll = fleet.Subscribers.Count * FleetWeather.Sources, before = (FatalPoll - 1) * inPoll;
        await Eventually.TrueAsync(() => Runs() >= before + inPoll / 3 || feeding.IsCompleted, () => "The poll never began.");
        broker.Cluster.Kill(broker.Leader);
        Assert.True(Runs() < before + inPoll, "The poll had ended before the kill. Give more --sites.");

        Dictionary<Subscriber, Task> rejoining = [];
        await Eventually.TrueAsync(
            () =>
            {
                foreach (var lost in fleet.Subscribers.Where(subscriber => !subscriber.IsConnected))
                {
                    if (rejoining.GetValueOrDefault(lost) is not { IsCompletedSuccessfully: false })
                        rejoining[lost] = lost.JoinAsync();
                }
                return feeding.IsCompleted && rejoining.Values.All(joining => joining.IsCompleted);
            },
            () => "The fleet never settled.");
        await Task.WhenAll(rejoining.Values);
        return rejoining.Count;
    }
}
