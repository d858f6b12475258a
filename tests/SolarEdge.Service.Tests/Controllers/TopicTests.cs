using System.Text.Json.Nodes;
using SolarEdge.Configuration;
using SolarEdge.Formats;
using static SolarEdge.Service.Tests.Controllers.ControllerSite;
using static SolarEdge.Service.Tests.TestGateway;

namespace SolarEdge.Service.Tests.Controllers;

public sealed class TopicTests : IAsyncDisposable
{
    private static readonly string[] Names = ["evcc", "emhass", "energy", "battery-plan"];

    private readonly Mosquitto _mosquitto = new();
    private readonly TestGateway _gateway = new();

    private string Uplink => $"[uplink]\nurl = \"mqtt://127.0.0.1:{_mosquitto.Port}\"\n";

    public async ValueTask DisposeAsync()
    {
        using (_mosquitto)
            await _gateway.DisposeAsync();
    }

    [Fact]
    public async Task Both_brokers_retain_what_the_routes_give_and_no_client_can_replace_it_on_the_embedded_one()
    {
        await _mosquitto.StartAsync();
        await _gateway.StartWithAsync(Toml(BatteryTable + Uplink + "[controllers]\nquantile = 0.2\non_uplink = true"));
        await MqttTools.RetainedAsync(_gateway.BrokerPort, "solaredge/field/battery-plan");

        Assert.Equal(await _gateway.GetTextAsync("evcc?quantile=0.2"), await _gateway.GetTextAsync("evcc"));
        foreach (string name in Names)
        {
            string topic = $"solaredge/field/{name}", reply = await _gateway.GetTextAsync(name);
            await MqttTools.RetainedAsync(_mosquitto.Port, topic, message => message == reply);
            await MqttTools.RetainedAsync(_gateway.BrokerPort, topic, message => message == reply);
            await MqttTools.TryPublishAsync(_gateway.BrokerPort, topic, "[]", "-r");
            Assert.Equal(reply, await MqttTools.RetainedAsync(_gateway.BrokerPort, topic));
        }

        _gateway.Publish((_, level) => 10 * level);
        foreach (int port in new[] { _gateway.BrokerPort, _mosquitto.Port })
            await MqttTools.RetainedAsync(port, "solaredge/field/evcc", slots => slots.Contains("\"value\":2000}"));
    }

    [Fact]
    public async Task The_uplink_is_spared_by_default()
    {
        await _mosquitto.StartAsync();
        await _gateway.StartWithAsync(Toml(Uplink + "[home_assistant]"));
        await MqttTools.RetainedAsync(_mosquitto.Port, ForecastTopic);
        await MqttTools.RetainedAsync(_gateway.BrokerPort, "solaredge/field/home-assistant/curve");

        await _gateway.StopAsync();
        await _mosquitto.WaitForLogAsync("Received DISCONNECT from solaredge-field");

        Assert.All([.. Names, "assistant"], name => Assert.DoesNotContain(name, _mosquitto.Log));
    }

    [Theory]
    [InlineData("embedded")]
    [InlineData("uplink")]
    public async Task Home_Assistant_finds_every_sensor_and_is_told_again_when_it_restarts(string broker)
    {
        await _mosquitto.StartAsync();
        await _gateway.StartWithAsync(Toml($"{BatteryTable}{Uplink}[home_assistant]\nbroker = \"{broker}\"", id: "my.roof_1"));
        int port = broker == "uplink" ? _mosquitto.Port : _gateway.BrokerPort;
        _gateway.Publish((time, level) => time == Noon ? 10 * level : time < Noon.AddHours(10) ? 0 : 2, measuredKwh: 7);
        await MqttTools.RetainedAsync(port, "solaredge/my.roof_1/home-assistant/energy_tomorrow_p90", state => state == "48");
        string curve = await MqttTools.RetainedAsync(
            port, "solaredge/my.roof_1/home-assistant/curve", json => json.Contains("[5000,0,", StringComparison.Ordinal));
        await MqttTools.RetainedAsync(port, "solaredge/my.roof_1/home-assistant/battery_set_point");

        using var assistant = ChildProcess.Start("mosquitto_sub", "-h", "127.0.0.1", "-p", $"{port}", "-v", "-t", "#");
        await _gateway.WaitUntilAsync(() => Configs().Length == 17 && Lines("/home-assistant/").Length >= 19);
        var configs = Configs().Select(line => JsonNode.Parse(line[1])!).ToDictionary(config => config["name"].Text());

        Assert.All(Configs(), line => Assert.Matches("^homeassistant/sensor/solaredge_my_-roof__1/[a-z0-9_]+/config$", line[0]));
        Assert.Equal(17, configs.Values.DistinctBy(config => config["unique_id"].Text()).Count());
        Assert.All(configs.Values, config => Assert.NotEmpty(Lines(config["state_topic"].Text() + " ")));
        Assert.Equal("online", await MqttTools.RetainedAsync(port, configs["Power now"]["availability_topic"].Text()));
        Assert.Equal((5000, 1000, 9000), (State("Power now"), State("Power now P10"), State("Power now P90")));
        // 5 kW for the 710 s that are left of the first step.
        Assert.Equal(986, State("Power next hour"), 5.0);
        Assert.Equal(0.986, State("Energy rest of today"), 0.005);
        Assert.Equal(7 + State("Energy rest of today P10"), State("Energy today P10"), 0.002);
        await JsonSchemas.AssertValidAsync(
            [("home-assistant-curve", curve), .. Configs().Select(line => ("home-assistant-config", line[1]))]);

        await MqttTools.PublishAsync(port, "homeassistant/status", "online");
        await _gateway.WaitUntilAsync(() => Configs().Length == 34 && Lines("/home-assistant/").Length >= 38);

        string[][] Lines(string part) =>
        [
            .. assistant.Output.Split('\n').Select(line => line.Split(' ', 2))
                .Where(line => $"{line[0]} ".Contains(part, StringComparison.Ordinal)),
        ];
        string[][] Configs() => Lines("/config ");
        double State(string name) => JsonNode.Parse(Lines(configs[name]["state_topic"].Text() + " ")[^1][1]).Number();
    }

    [Fact]
    public async Task The_largest_plant_fits_the_recorder_and_an_unmeasured_day_is_unknown()
    {
        await _gateway.StartWithAsync(Toml("[home_assistant]\ndiscovery_prefix = \"house/ha\""));
        _gateway.Publish((_, _) => 1e8);

        string curve = await MqttTools.RetainedAsync(
            _gateway.BrokerPort, "solaredge/field/home-assistant/curve",
            json => JsonNode.Parse(json)!["p10"]![0].Number() > 1e10);

        Assert.InRange(curve.Length, 1000, 16_000);
        Assert.Equal("None", await MqttTools.RetainedAsync(_gateway.BrokerPort, "solaredge/field/home-assistant/energy_today"));
        await MqttTools.RetainedAsync(_gateway.BrokerPort, "house/ha/sensor/solaredge_field/power_now/config");
    }

    [Theory]
    [InlineData("[controllers]\nquantile = 20", "controllers.quantile is 20. Give a number from 0.05 to 0.95")]
    [InlineData("[controllers]\non_uplink = true", "controllers.on_uplink needs the table [uplink]")]
    [InlineData("[home_assistant]\nbroker = \"uplink\"", "home_assistant.broker needs the table [uplink]")]
    [InlineData("[home_assistant]\ndiscovery_prefix = \"ha/#\"", "without wildcards")]
    public void A_wrong_setting_is_explained(string tables, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => SiteFileReader.Parse(Toml(tables), "site.toml")).Message);
}
