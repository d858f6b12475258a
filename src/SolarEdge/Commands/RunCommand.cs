using System.CommandLine;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using SolarEdge.Service;
using SolarEdge.Service.Hosting;
using SolarEdge.Service.Logging;
using SolarEdge.Service.Persistence;
using SolarEdge.Service.State;

namespace SolarEdge.Commands;

/// <summary>`solaredge run`: the service, until Ctrl+C or SIGTERM.</summary>
internal static class RunCommand
{
    public static Command Create()
    {
        var site = CommonOptions.Site();
        var command = new Command("run", "Run the service: read the sensors, take products, and publish forecasts.") { site };
        command.SetAction((parsed, stop) =>
            RunAsync(SiteFileReader.Read(parsed.GetRequiredValue(site)), parsed.InvocationConfiguration.Error, stop));
        return command.WithExamples(("Forecast for a site until Ctrl+C", "solaredge run --site site.toml"));
    }

    private static async Task RunAsync(SiteFile siteFile, TextWriter error, CancellationToken stop)
    {
        using var lines = OperatorLog.On(error, TimeProvider.System);
        using var host = Gateway.Build(siteFile, TimeProvider.System, builder =>
        {
            AddLogging(builder, lines);
            builder.Services.AddSingleton<MemoryRelease>().AddSingleton(KernelClock.OfThisMachine);
        });
        try
        {
            await host.StartAsync(CancellationToken.None);
        }
        catch (StartupException)
        {
            // The parts that did start must stop in order, before the store closes under them.
            await host.StopAsync(CancellationToken.None);
            throw;
        }
        var (broker, http) = (Gateway.BrokerAddress(host), Gateway.HttpAddress(host));
        var log = host.Services.GetRequiredService<ILogger<SiteFile>>();
        log.Started(siteFile.Site.Id, broker, http, siteFile.Storage.Directory);

        var parts = host.Services.GetServices<IHostedService>().OfType<BackgroundService>();
        var watchdog = new Watchdog(
            Environment.GetEnvironmentVariable, host.Services.GetRequiredService<Inbox>(),
            host.Services.GetRequiredService<LatestForecast>(), TimeProvider.System, log);
        var stopping = host.Services.GetRequiredService<IHostApplicationLifetime>().ApplicationStopping;
        await Task.WhenAll(watchdog.RunAsync(stopping), host.WaitForShutdownAsync(stop));
        // The host stops quietly when a part of it fails, but a supervisor must see a failure to restart it.
        await Task.WhenAll(parts.Select(part => part.ExecuteTask).OfType<Task>().Where(task => task.IsFaulted));
    }

    private static void AddLogging(IHostApplicationBuilder builder, OperatorLog lines)
    {
        builder.Logging
            .AddFilter("Microsoft", LogLevel.Warning)
            // The host would print a stack trace for each failure that the command reports in words.
            .AddFilter("Microsoft.Extensions.Hosting.Internal.Host", LogLevel.None)
            .AddProvider(lines);
    }
}
