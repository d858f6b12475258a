using SolarEdge.Testing;
using Xunit;

namespace SolarEdge.Benchmarks.Studies.Fleet;

/// <summary>One mosquitto with the shipped access list, which ties client ids to logins as central.conf does.</summary>
internal sealed class SingleBroker : IFleetBroker, IDisposable
{
    private readonly ScratchFolder _folder = new();
    private readonly Mosquitto _mosquitto;

    public SingleBroker() => _mosquitto = new(
        "use_username_as_clientid true", $"password_file {_folder.PathOf("passwords")}",
        $"acl_file {Path.Combine(AppContext.BaseDirectory, "solaredge.acl")}");

    public int Port => _mosquitto.Port;

    public bool SpeaksMqtt5 => true;

    public int ProcessId => _mosquitto.ProcessId;

    public async Task StartAsync(IReadOnlyList<string> sites)
    {
        string users = string.Concat(sites.Append("feed").Select(user => $"{user}:{SimulatedFleet.Password}\n"));
        using (var hashing = ChildProcess.Start("mosquitto_passwd", "-U", _folder.Write("passwords", users)))
            Assert.Equal(0, await hashing.WaitForExitAsync());
        await _mosquitto.StartAsync();
    }

    /// <summary>A site can write to no other's topics, nor its own products; and a gateway is denied nothing.</summary>
    public async Task CheckFencesAsync(SimulatedFleet fleet)
    {
        var (sender, other) = (fleet.Subscribers[0], fleet.GatewayIds[0]);
        string[] barred = [$"{other}/products/own", $"{other}/forecast", $"{other}/status", $"{sender.Site}/products/own"];
        foreach (string topic in barred)
            Assert.Equal(MQTTnet.MqttClientPublishReasonCode.NotAuthorized, await sender.PublishAsync($"solaredge/{topic}"));
        foreach (string id in fleet.GatewayIds)
        {
            await _mosquitto.WaitForLogAsync($"'solaredge/{id}/forecast'");
            Assert.DoesNotContain($"Denied PUBLISH from {id}", _mosquitto.Log);
        }
    }

    public void Dispose()
    {
        _mosquitto.Dispose();
        _folder.Dispose();
    }
}
