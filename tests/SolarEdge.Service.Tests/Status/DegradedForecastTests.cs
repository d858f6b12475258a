using System.Text.Json.Nodes;
using SolarEdge.Forecasting.Model;
using SolarEdge.Service.State;
using SolarEdge.Storage;
using static SolarEdge.Service.Tests.Controllers.ControllerSite;
using static SolarEdge.Service.Tests.TestGateway;

namespace SolarEdge.Service.Tests.Status;

/// <summary>The forecast's health, as each output of a running service shows it.</summary>
public sealed class DegradedForecastTests : StatusTestBase
{
    private const string Sensor = "solaredge/field/home-assistant/health";

    [Fact]
    public async Task Every_output_says_that_weather_is_lacking_and_then_that_it_has_come()
    {
        await Running.StartWithAsync(Toml("[home_assistant]"));
        await Running.WaitUntilAsync(() => Running.Logged("The forecast is degraded"));
        await AdvanceAsync(Schedule.Period);
        await AssertShownAsync("degraded", HealthReason.NoWeather);
        Assert.Contains("Health    degraded: no_weather", (await RunCommandAsync()).Output);

        await DeliverAsync("gefs", Message(WholeDayOfWeather(Running.SiteFile.Site.Location)));
        await AdvanceAsync(Schedule.Period);
        await AdvanceAsync(Schedule.Period);
        await AssertShownAsync("good");
        Assert.Contains("Health    good", (await RunCommandAsync()).Output);

        string directory = Running.SiteFile.Storage.Directory;
        await Running.StopAsync();
        using var store = Store.OpenReadOnly(directory);
        Assert.Equal([HealthReason.NoWeather], store.History.ForecastById(1).HealthReasons);
        Assert.Empty(store.LatestForecast()!.HealthReasons!);
        Assert.Collection(
            Running.Log.Split('\n').Where(line => line.StartsWith("The forecast", StringComparison.Ordinal)),
            line => Assert.StartsWith("The forecast is degraded (no_weather). No weather forecast covers", line),
            line => Assert.Equal("The forecast's health is good again.", line));
    }

    [Fact]
    public async Task A_run_that_covers_only_a_few_hours_leaves_the_problem_standing()
    {
        await Running.StartWithAsync(Toml("[home_assistant]"));
        await DeliverAsync("gefs", Message(Weather(500)));
        await AdvanceAsync(Schedule.Period);
        await StatusWhenAsync(status => status["sources"]!.AsArray().Count == 1);

        await AssertShownAsync("degraded", HealthReason.NoWeather);
    }

    [Fact]
    public async Task An_unknown_reason_passes_through()
    {
        await Running.StartWithAsync(Toml("[home_assistant]"));
        Service<LatestForecast>().Publish(Running.Latest with { HealthReasons = [HealthReason.Snow, "locusts"] });

        await AssertShownAsync("degraded", HealthReason.Snow, "locusts");
        Assert.Contains("The reason given is \"locusts\".", Messages(await Running.GetAsync("status")));
    }

    private async Task AssertShownAsync(string state, params string[] reasons)
    {
        string names = $"[{string.Join(',', reasons.Select(reason => $"\"{reason}\""))}]";
        string health = $$"""{"state":"{{state}}","reasons":{{names}}}""";
        string message = await MqttTools.RetainedAsync(
            Running.BrokerPort, ForecastTopic, text => text.EndsWith($"\"health\":{health}}}", StringComparison.Ordinal));
        await MqttTools.RetainedAsync(Running.BrokerPort, Sensor, word => word == state);
        string attributes = await MqttTools.RetainedAsync(
            Running.BrokerPort, Sensor + "_reasons", json => JsonNode.Parse(json)!["reasons"]!.ToJsonString() == names);

        var status = await Running.GetAsync("status");
        Assert.Equal(health, status["health"]!.ToJsonString());
        Assert.Equal(reasons, Kinds(status));
        Assert.All(Messages(status), cause => Assert.Contains(cause, JsonNode.Parse(attributes)!["explanation"].Text()));
        await JsonSchemas.AssertValidAsync(
            ("forecast", message), ("status", status.ToJsonString()), ("home-assistant-health", attributes));

        const string Reason = "solaredge_forecast_health_reason ";
        var metrics = await Scrape.OfAsync(Running);
        Assert.Equal((1, reasons.Length > 0 ? 1 : 0), (metrics["solaredge_healthy"], metrics["solaredge_forecast_degraded"]));
        Assert.Equal(0, metrics[Reason + HealthReason.Rebuilding]);
        Assert.Equal(
            reasons.Select(reason => Reason + reason),
            metrics.Keys.Where(name => name.StartsWith(Reason, StringComparison.Ordinal) && metrics[name] == 1));
    }
}
