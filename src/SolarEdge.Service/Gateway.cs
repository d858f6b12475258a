using System.Net;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using SolarEdge.Devices;
using SolarEdge.Devices.Modbus;
using SolarEdge.Forecasting;
using SolarEdge.Service.Access;
using SolarEdge.Service.Battery;
using SolarEdge.Service.Feeding;
using SolarEdge.Service.Gpio;
using SolarEdge.Service.Hosting;
using SolarEdge.Service.Http;
using SolarEdge.Service.Loop;
using SolarEdge.Service.Modbus;
using SolarEdge.Service.Mqtt;
using SolarEdge.Service.Persistence;
using SolarEdge.Service.Sensors;
using SolarEdge.Service.Status;
using SolarEdge.Storage;

namespace SolarEdge.Service;

/// <summary>Puts the service together.</summary>
internal static class Gateway
{
    /// <summary>
    /// A host that logs nothing and heeds no signal, unless <paramref name="configure"/> adds that. A listener on port 0
    /// takes a free port. Starting it throws <see cref="StartupException"/> or <see cref="StoreException"/> for what the
    /// operator can mend; once it has started, <see cref="LatestForecast"/> holds a forecast.
    /// </summary>
    public static IHost Build(SiteFile siteFile, TimeProvider clock, Action<IHostApplicationBuilder>? configure = null)
    {
        // Wrong files are refused before anything has started.
        foreach (var files in new[] { siteFile.Http.Tls, siteFile.Broker.Tls }.OfType<TlsFiles>())
            ServerCertificate.Load(files);
        // The empty builder reads no settings file and no environment variable, so only the site file opens ports.
        var builder = Host.CreateEmptyApplicationBuilder(new() { ContentRootPath = AppContext.BaseDirectory });
        var topics = new Topics(siteFile.Site.Id);
        string[] sensors = [.. siteFile.Sensors.Where(sensor => sensor.IsForEngine).Select(MinuteAverager.NameOf).Distinct()];
        var services = builder.Services
            .AddSingleton(siteFile)
            .AddSingleton(siteFile.Site)
            .AddSingleton(clock)
            .AddSingleton(topics)
            .AddSingleton(provider => new EngineOptions
            {
                Step = Schedule.Step,
                Method = siteFile.Forecast.Method,
                Horizon = siteFile.Forecast.Horizon,
                ExpectedSensors = sensors,
                OnTrainingFault = error =>
                {
                    provider.GetRequiredService<ILogger<Engine>>().InternalFault(error);
                    provider.GetRequiredService<ServiceMonitor>().NoteFault();
                },
            })
            .AddSingleton<IHostLifetime, NoSignals>()
            .AddSingleton<StoreWriter>()
            .AddSingleton<ClockGuard>()
            .AddSingleton(provider => provider.GetRequiredService<StoreWriter>().History)
            .AddSingleton<Inbox>()
            .AddSingleton<IMeasurementSink>(provider => provider.GetRequiredService<Inbox>())
            .AddSingleton(new Board())
            .AddSingleton(new ModbusTiming())
            .AddSingleton<TopicReadings>()
            .AddSingleton<SensorReader>()
            .AddSingleton<Intake>()
            .AddSingleton<SavedState>()
            .AddSingleton<EngineLoader>()
            .AddSingleton<LiveEngine>()
            .AddSingleton<LatestPlan>()
            .AddSingleton<Backlog>()
            .AddSingleton<RetainedMessages>()
            .AddSingleton<ControllerRoutes>()
            .AddSingleton<ServiceMonitor>()
            .AddSingleton(provider => provider.GetRequiredService<ServiceMonitor>().Sensors)
            .AddSingleton<StatusReporter>()
            .AddSingleton<TrackRecordCache>()
            .AddSingleton<StatusRoutes>()
            .AddSingleton<LatestForecast>();

        services.AddSingleton<AccessLog>().AddHostedService<Exposure>();
        // They stop in reverse, so the loop outlives the sensors and the uplink, and stores their last words.
        services.AddHostedService<EmbeddedBroker>().AddHostedService<ForecastLoop>().AddHostedService<SensorPoller>();
        if (siteFile.OpenMeteo is not null)
            services.AddHostedService<OwnFeed>();
        if (siteFile.Uplink is { } uplink)
            services.AddSingleton(UplinkTarget.From(uplink, siteFile.Site.Id, topics)).AddHostedService<Uplink>();
        if (siteFile is { Dispatch: { } dispatch, Site.Plant: not null })
            services.AddSingleton(dispatch).AddSingleton<LiveReadings>().AddSingleton<PlanInputs>().AddHostedService<PlanLoop>();
        if (siteFile.Modbus is { } modbus)
            services.AddSingleton(modbus).AddSingleton<Snapshots>().AddHostedService<ModbusOutput>();
        if (siteFile.Outputs.Count > 0)
            services.AddHostedService<GpioOutputs>();
        services.AddSingleton<HttpApi>().AddHostedService<HttpServer>();
        configure?.Invoke(builder);
        return builder.Build();
    }

    /// <summary>Where a started host's embedded broker listens.</summary>
    public static IPEndPoint BrokerAddress(IHost host) =>
        host.Services.GetServices<IHostedService>().OfType<EmbeddedBroker>().Single().Address;

    /// <summary>Where a started host with a table [modbus] serves it.</summary>
    public static IPEndPoint ModbusAddress(IHost host) =>
        host.Services.GetServices<IHostedService>().OfType<ModbusOutput>().Single().Address;

    /// <summary>Where a started host serves HTTP.</summary>
    public static Uri HttpAddress(IHost host) =>
        host.Services.GetServices<IHostedService>().OfType<HttpServer>().Single().Address;

    /// <summary>Signals belong to the command that runs the host.</summary>
    private sealed class NoSignals : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
