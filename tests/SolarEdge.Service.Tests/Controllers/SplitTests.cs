using System.Net;
using System.Text.Json.Nodes;
using Microsoft.Extensions.DependencyInjection;
using SolarEdge.Forecasting.Model;
using SolarEdge.Service.State;
using static SolarEdge.Service.Tests.Controllers.ControllerSite;

namespace SolarEdge.Service.Tests.Controllers;

public sealed class SplitTests : IAsyncDisposable
{
    private const string Topic = "solaredge/field/split";

    private readonly TestGateway _gateway = new();

    public ValueTask DisposeAsync() => _gateway.DisposeAsync();

    [Fact]
    public async Task The_route_and_the_retained_topic_give_the_split_and_no_client_can_replace_it()
    {
        await _gateway.StartWithAsync(Toml());
        Publish(new(
            new Dictionary<string, float[]> { ["main"] = [6.1f, 0] },
            new Dictionary<string, float[]> { ["west"] = [4.1f, 0], ["east"] = [2, 0] }));

        string reply = await _gateway.GetTextAsync("split");

        Assert.EndsWith(
            """
            "step_minutes":15,"unit":"kW","inverters":{"main":[6.1,0]},"arrays":{"east":[2,0],"west":[4.1,0]}}
            """, reply);
        Assert.Equal((await _gateway.GetAsync("forecast"))["start"].Text(), JsonNode.Parse(reply)!["start"].Text());
        await JsonSchemas.AssertValidAsync(("split", reply));
        await MqttTools.RetainedAsync(_gateway.BrokerPort, Topic, message => message == reply);
        await MqttTools.TryPublishAsync(_gateway.BrokerPort, Topic, "[]", "-r");
        Assert.Equal(reply, await MqttTools.RetainedAsync(_gateway.BrokerPort, Topic));
    }

    [Fact]
    public async Task A_forecast_without_a_split_is_no_answer()
    {
        await _gateway.StartWithAsync(Toml());
        Publish(null);

        Assert.Contains("has no split", await _gateway.GetTextAsync("split", HttpStatusCode.ServiceUnavailable));
    }

    [Fact]
    public async Task A_site_without_a_plant_has_none()
    {
        await _gateway.StartWithAsync("[site]\nid = 'field'\nlatitude = 48.7\nlongitude = 2.2\n");

        Assert.Contains("plant", await _gateway.GetTextAsync("split", HttpStatusCode.NotFound));
    }

    private void Publish(PowerSplit? split) =>
        _gateway.Host.Services.GetRequiredService<LatestForecast>().Publish(_gateway.Latest with { Split = split });
}
