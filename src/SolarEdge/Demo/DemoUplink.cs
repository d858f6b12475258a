using System.Net;
using MQTTnet;
using MQTTnet.Protocol;
using MQTTnet.Server;
using SolarEdge.Service.State;
using SolarEdge.Simulation;

namespace SolarEdge.Demo;

/// <summary>The world outside the plant: an MQTT broker on loopback with the latest simulated weather run and map.</summary>
internal sealed class DemoUplink : IDisposable
{
    private static readonly TimeSpan RunEvery = TimeSpan.FromHours(6);
    private static readonly TimeSpan RunTakes = TimeSpan.FromHours(4);
    private static readonly TimeSpan MapEvery = TimeSpan.FromMinutes(15);
    private static readonly TimeSpan MapTakes = TimeSpan.FromMinutes(5);

    private readonly SimulatedEnsemble _ensemble;
    private readonly SimulatedSatellite _satellite;
    private readonly TimeProvider _clock;
    private readonly MqttServerOptions _options;
    private readonly MqttServer _broker;
    private DateTimeOffset _latestRun;
    private DateTimeOffset _latestMap;
    private volatile bool _isCut;

    public DemoUplink(SimulatedSky sky, TimeProvider clock)
    {
        (_ensemble, _satellite, _clock) = (new(sky), new(sky), clock);
        _options = new MqttServerOptionsBuilder()
            .WithDefaultEndpoint()
            .WithDefaultEndpointPort(0)
            .WithDefaultEndpointBoundIPAddress(IPAddress.Loopback)
            .WithDefaultEndpointBoundIPV6Address(IPAddress.None)
            .Build();
        _broker = new MqttServerFactory().CreateMqttServer(_options);
        // A cut turns connections away instead of closing the port, which another program could then take.
        _broker.ValidatingConnectionAsync += connection =>
        {
            connection.ReasonCode = _isCut ? MqttConnectReasonCode.ServerUnavailable : MqttConnectReasonCode.Success;
            return Task.CompletedTask;
        };
    }

    /// <summary>Known once it has started.</summary>
    public int Port => _options.DefaultEndpointOptions.Port;

    public bool IsCut => _isCut;

    /// <summary>The time of the latest run that the weather model has finished.</summary>
    public static DateTimeOffset LatestRun(DateTimeOffset now) => Schedule.Floor(now - RunTakes, RunEvery);

    public static DateTimeOffset LatestMap(DateTimeOffset now) => Schedule.Floor(now - MapTakes, MapEvery);

    public Task StartAsync() => _broker.StartAsync();

    /// <summary>Publishes the latest run that the weather model has finished, unless that was done before.</summary>
    /// <returns>The run's time, or null if there was no new one.</returns>
    public async Task<DateTimeOffset?> PublishNewRunAsync()
    {
        DateTimeOffset run = LatestRun(_clock.GetUtcNow());
        if (run == _latestRun)
            return null;
        _latestRun = run;
        await PublishAsync(_ensemble.Run(run, run + RunTakes));
        return run;
    }

    /// <summary>Publishes the satellite's latest map, unless that was done before.</summary>
    public Task PublishNewMapAsync()
    {
        DateTimeOffset time = LatestMap(_clock.GetUtcNow());
        if (time == _latestMap)
            return Task.CompletedTask;
        _latestMap = time;
        return PublishAsync(_satellite.Map(time, time + MapTakes));
    }

    public async Task CutAsync()
    {
        _isCut = true;
        foreach (MqttClientStatus client in await _broker.GetClientsAsync())
            await client.DisconnectAsync();
    }

    public void Restore() => _isCut = false;

    public void Dispose() => _broker.Dispose();

    private Task PublishAsync(Product product) =>
        _broker.InjectApplicationMessage(new InjectedMqttApplicationMessage(new MqttApplicationMessageBuilder()
            .WithTopic($"solaredge/{DemoSite.Id}/products/{product.Source}")
            .WithPayload(ProductJson.Write(product))
            .WithQualityOfServiceLevel(MqttQualityOfServiceLevel.AtLeastOnce)
            .WithRetainFlag()
            .Build())
        { SenderClientId = "weather-feed" });
}
