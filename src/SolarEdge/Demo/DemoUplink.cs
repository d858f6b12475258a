using System.Net;
using MQTTnet;
using MQTTnet.Protocol;
using MQTTnet.Server;
using SolarEdge.Formats;
using SolarEdge.Simulation;

namespace SolarEdge.Demo;

/// <summary>The world outside the plant: an MQTT broker on loopback that holds the latest simulated weather run.</summary>
internal sealed class DemoUplink : IDisposable
{
    private static readonly TimeSpan RunEvery = TimeSpan.FromHours(6);
    private static readonly TimeSpan RunTakes = TimeSpan.FromHours(4);

    private readonly SimulatedEnsemble _ensemble;
    private readonly TimeProvider _clock;
    private readonly MqttServerOptions _options;
    private readonly MqttServer _broker;
    private DateTimeOffset _latestRun;
    private volatile bool _isCut;

    public DemoUplink(SimulatedEnsemble ensemble, TimeProvider clock)
    {
        (_ensemble, _clock) = (ensemble, clock);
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

    public Task StartAsync() => _broker.StartAsync();

    /// <summary>Publishes the latest run that the weather model has finished, unless that was done before.</summary>
    /// <returns>The run's time, or null if there was no new one.</returns>
    public async Task<DateTimeOffset?> PublishNewRunAsync()
    {
        DateTimeOffset begunBy = _clock.GetUtcNow() - RunTakes;
        DateTimeOffset run = begunBy.AddTicks(-(begunBy.UtcTicks % RunEvery.Ticks));
        if (run == _latestRun)
            return null;
        _latestRun = run;
        await _broker.InjectApplicationMessage(new InjectedMqttApplicationMessage(new MqttApplicationMessageBuilder()
            .WithTopic($"solaredge/{DemoSite.Id}/products/{SimulatedEnsemble.Source}")
            .WithPayload(ProductJson.Write(_ensemble.Run(run, run + RunTakes)))
            .WithQualityOfServiceLevel(MqttQualityOfServiceLevel.AtLeastOnce)
            .WithRetainFlag()
            .Build())
        { SenderClientId = "weather-feed" });
        return run;
    }

    public async Task CutAsync()
    {
        _isCut = true;
        foreach (MqttClientStatus client in await _broker.GetClientsAsync())
            await client.DisconnectAsync();
    }

    public void Restore() => _isCut = false;

    public void Dispose() => _broker.Dispose();
}
