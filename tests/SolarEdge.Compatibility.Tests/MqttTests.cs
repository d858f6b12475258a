using System.Globalization;
using System.Text.Json.Nodes;

namespace SolarEdge.Compatibility.Tests;

[Collection(nameof(Services))]
public sealed class MqttTests(Services services)
{
    private const string Topics = RunningService.Topics;

    [Theory, EveryRelease]
    public Task Topics_are_retained_on_their_brokers_with_their_keys(string version) =>
        new Release(version).AssertKeptAsync("topics.txt", async () =>
        {
            var service = services[version];
            var brokers = await Task.WhenAll(
                RetainedAsync("embedded", service.BrokerPort), RetainedAsync("uplink", service.UplinkPort));
            var missed = service.MissedForecasts.SelectMany(message => Describe($"uplink {Topics}forecast/history", message));
            return [.. brokers.SelectMany(lines => lines), .. missed];
        });

    [Theory, EveryRelease]
    public async Task A_topic_holds_the_same_as_the_route_of_its_name(string version)
    {
        var service = services[version];
        foreach (string name in new[] { "forecast", "energy", "evcc", "emhass", "battery-plan" })
        {
            await Eventually.TrueAsync(
                async () => await MqttTools.RetainedAsync(service.BrokerPort, Topics + name)
                    == (await service.TextAsync($"/api/v1/{name}")).TrimEnd(),
                () => $"The topic {name} differs from its route.");
        }
    }

    /// <summary>On a service of its own, as the products would change what the other tests see.</summary>
    [Theory, EveryRelease]
    public async Task Products_come_in_on_either_broker_and_a_stop_is_announced(string version)
    {
        using var service = new RunningService(new Release(version));
        await service.StartAsync();
        await MqttTools.RetainedAsync(service.UplinkPort, Topics + "forecast");
        string now = (string)(await service.JsonAsync("forecast"))["start"]!;

        foreach (var (source, port) in new[] { ("by-embedded", service.BrokerPort), ("by-uplink", service.UplinkPort) })
        {
            // Retained, in case the service has yet to subscribe.
            await MqttTools.PublishAsync(port, $"{Topics}products/{source}", $$$"""
                {"schema":1,"kind":"weather","source":"{{{source}}}","run":"{{{now}}}","start":"{{{now}}}","step_minutes":60,
                 "variables":{"ghi":[[510,520,480]]}}
                """, "--retain");
        }

        await MqttTools.RetainedAsync(service.BrokerPort, Topics + "forecast", message => JsonNode.Parse(message)!["inputs"]!
            .AsArray().Count(input => (string?)input!["source"] is "by-embedded" or "by-uplink") == 2);
        await service.StopAsync();
        await MqttTools.RetainedAsync(service.UplinkPort, Topics + "status", status => status == "offline");
    }

    private static async Task<IEnumerable<string>> RetainedAsync(string broker, int port)
    {
        using var client = ChildProcess.Start(
            "mosquitto_sub", "-h", "127.0.0.1", "-p", $"{port}", "-t", "#", "--retained-only", "-v", "-W", "1", "--quiet");
        await client.WaitForExitAsync();
        return client.Output.Split('\n').Select(line => line.Split(' ', 2)).Where(parts => parts[0].Contains('/'))
            .SelectMany(parts => Describe($"{broker} {parts[0]}", parts[1]));
    }

    private static IEnumerable<string> Describe(string topic, string payload) =>
        payload[0] is '{' or '[' ? JsonOutline.Types(topic, payload)
        : double.TryParse(payload, CultureInfo.InvariantCulture, out _) ? [$"{topic} number"]
        : [$"{topic} = {payload}"];
}
