using System.CommandLine;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using SolarEdge.Demo;
using SolarEdge.Service;
using SolarEdge.Service.Logging;
using SolarEdge.Service.Mqtt;
using SolarEdge.Simulation;
using SolarEdge.Views.Terminal;

namespace SolarEdge.Commands;

/// <summary>`solaredge demo`: the real service, in a simulated world on loopback.</summary>
internal static class DemoCommand
{
    private static readonly DateTimeOffset Start = new(2025, 6, 10, 5, 30, 0, TimeSpan.Zero);

    /// <summary>After the script: slow enough to read the dashboard.</summary>
    private static readonly TimeSpan LeisurelyTimePerHour = TimeSpan.FromSeconds(60);

    public static Command Create()
    {
        var keepRunning = new Option<bool>("--keep-running")
        {
            Description = "Go on until Ctrl+C, to look at the dashboard or try a controller.",
        };
        var command = new Command("demo", "Watch the service at work on simulated data, through an uplink outage.")
        {
            keepRunning,
        };
        command.SetAction(async (parsed, stop) =>
        {
            var streams = parsed.InvocationConfiguration;
            DirectoryInfo folder = Directory.CreateTempSubdirectory("solaredge-demo-");
            try
            {
                return await RunAsync(folder.FullName, parsed.GetValue(keepRunning), streams.Output, streams.Error, stop);
            }
            finally
            {
                folder.Delete(recursive: true);
            }
        });
        return command.WithExamples(
            ("About 25 seconds; it needs no network and leaves nothing behind", "solaredge demo"),
            ("Keep its dashboard and its MQTT and HTTP addresses open", "solaredge demo --keep-running"));
    }

    private static async Task<int> RunAsync(
        string folder, bool keepRunning, TextWriter output, TextWriter error, CancellationToken stop)
    {
        var sky = new SimulatedSky(DemoSite.Location, DemoSite.SkySeed);
        var narrator = new DemoNarrator(Consoles.For(output), sky);
        narrator.Introduce();
        long began = TimeProvider.System.GetTimestamp();
        DemoHistory.Write(folder, sky, Start);
        var pace = DemoPace.After(TimeProvider.System.GetElapsedTime(began));
        narrator.GivePace(pace.RealTimePerHour);

        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(stop);
        deadline.CancelAfter(pace.Deadline);
        var clock = new FastClock(Start, TimeSpan.FromHours(1) / pace.RealTimePerHour, TimeProvider.System);
        await using var pyranometer = new SimulatedPyranometer(sky, clock);
        await using var plant = new DemoPlant(sky, clock);
        using var uplink = new DemoUplink(sky, clock);
        await uplink.StartAsync();
        SiteFile site = DemoSite.Describe(pyranometer.Endpoint, plant.Endpoint, uplink.Port, folder);
        using var lines = new OperatorLog(error, clock);
        // The narrator tells of all that is meant to happen, so only the service's errors are shown.
        using IHost gateway = Gateway.Build(site, clock, host => host.Logging.SetMinimumLevel(LogLevel.Error).AddProvider(lines));
        using var subscriber = new ForecastSubscriber();
        var script = new DemoScript(subscriber, uplink, narrator, clock);
        await gateway.StartAsync(CancellationToken.None);
        try
        {
            var (broker, topic) = (Gateway.BrokerAddress(gateway), new Topics(DemoSite.Id).Forecast);
            narrator.ListParts($"{pyranometer.Endpoint}", $"{site.Uplink}", broker, topic, Gateway.HttpAddress(gateway));
            await subscriber.SubscribeAsync(broker, topic, deadline.Token);
            await script.PlayAsync(deadline.Token);
            if (!keepRunning)
            {
                narrator.OfferToKeepRunning();
                return 0;
            }
            clock.ChangeSpeed(TimeSpan.FromHours(1) / LeisurelyTimePerHour);
            narrator.OfferToStop(Gateway.HttpAddress(gateway), LeisurelyTimePerHour);
            await script.KeepRunningAsync(stop);
            return 0;
        }
        catch (OperationCanceledException) when (!stop.IsCancellationRequested)
        {
            error.WriteLine(
                $"error: The demo failed: after {pace.Deadline.TotalSeconds:0} s it was still waiting for {script.Awaited}.");
            return CommandRunner.Failure;
        }
        finally
        {
            await gateway.StopAsync(CancellationToken.None);
        }
    }
}
