using System.Buffers;
using System.Text;
using System.Text.Json.Nodes;
using Microsoft.Extensions.DependencyInjection;
using SolarEdge.Service.Sensors;
using SolarEdge.Service.Status;
using static SolarEdge.Service.Tests.Controllers.ControllerSite;

namespace SolarEdge.Service.Tests.Status;

public sealed class SensorStatusTests : StatusTestBase
{
    private const string Mast =
        "[[sensor]]\nid = \"mast\"\nquantity = \"ghi\"\nprofile = \"mqtt\"\ntopic = \"mast\"\nhold = \"1h\"\n";

    [Fact]
    public async Task A_sensor_shows_its_value_then_its_flags_and_then_its_fault()
    {
        await Running.StartWithAsync(Toml(Mast));
        Assert.Equal("waiting", (await Running.GetAsync("status"))["sensors"]![0]!["state"].Text());

        var status = await SendUntilAsync("640", status => status["sensors"]![0]!["state"].Text() == "ok");
        Assert.Equal((640, "W/m2"), (status["sensors"]![0]!["value"].Number(), status["sensors"]![0]!["unit"].Text()));

        status = await SendUntilAsync("3000", status => Kinds(status).Contains("sensor_flagged"));
        Assert.Contains("physical_limit", status["sensors"]![0]!["flags"]!.ToJsonString());
        Assert.Contains("mast are left out, because they are physically impossible", status["problems"]![0]!["message"].Text());
        var metrics = await Scrape.OfAsync(Running);
        Assert.Equal(
            (1, 0, 1),
            (metrics["solaredge_sensor_flag mast physical_limit"], metrics["solaredge_sensor_state mast ok"],
                metrics["solaredge_problem sensor_flagged mast warning"]));

        status = await SendUntilAsync("[red]x", status => Kinds(status).Contains("sensor_failing"));
        Assert.Equal("error", status["problems"]![0]!["severity"].Text());
        Assert.NotEmpty(status["sensors"]![0]!["error"].Text());
        await JsonSchemas.AssertValidAsync(("status", status.ToJsonString()));
        var run = await RunCommandAsync();
        Assert.Equal(0, run.Status);
        Assert.Contains("field is forecasting.", run.Output);
        Assert.Matches("mast +│ ghi +│ 3000 W/m2 .* failing", run.Output);
        Assert.Contains("error: Sensor mast gives no value", run.Output);
    }

    [Fact]
    public async Task An_inverter_that_is_silent_is_a_problem_only_by_day()
    {
        Running.Clock.Advance(TimeSpan.FromHours(12));
        await Running.StartWithAsync(Toml(
            "[[sensor]]\nid = \"one\"\nquantity = \"power_kw\"\nprofile = \"sunspec\"\n"
            + $"url = \"modbus-tcp://127.0.0.1:{FreePort.Next()}\""));

        Assert.Equal(["no_weather"], Kinds(await StatusWhenAsync(status => status["sensors"]![0]!["state"].Text() == "asleep")));
        Running.Clock.Advance(TimeSpan.FromHours(9));
        await StatusWhenAsync(status => Kinds(status).Contains("sensor_failing"), TimeSpan.FromSeconds(20));
    }

    private Task<JsonNode> SendUntilAsync(string payload, Func<JsonNode, bool> isWanted)
    {
        Service<TopicReadings>().Deliver(onUplink: false, "mast", new ReadOnlySequence<byte>(Encoding.UTF8.GetBytes(payload)));
        return StatusWhenAsync(isWanted, TimeSpan.FromSeconds(20));
    }
}
