using System.Net;
using SolarEdge.Forecasting.Model;
using SolarEdge.Service.Sensors;
using static SolarEdge.Service.Tests.Controllers.ControllerSite;
using static SolarEdge.Service.Tests.Sensors.TestSite;
using static SolarEdge.Service.Tests.TestGateway;

namespace SolarEdge.Service.Tests.Status;

public sealed class InverterStatusTests : StatusTestBase
{
    private static string Barn(string dates = "") => $"[[inverter]]\nid = 'barn'\nac_kw = 4\n{dates}\n"
        + "[[array]]\nid = 'barn'\ninverter = 'barn'\ndc_kw = 5\ntilt_deg = 20\nazimuth_deg = 90\n";

    [Fact]
    public async Task The_measurements_of_one_inverter_are_not_mixed_with_anothers()
    {
        await Running.StartWithAsync(Toml(Barn()));
        await AdvanceAsync(TimeSpan.FromMinutes(15));
        var step = new Interval(Noon, Noon.AddMinutes(15));
        Service<IMeasurementSink>().Submit([new("main", "inverter_kw", step, 7), new("barn", "inverter_kw", step, 2)]);
        await Running.WaitUntilAsync(() => Running.Sql("SELECT count(*) FROM measurement") is 2L);

        var reply = await Running.GetAsync("measurements?variable=inverter_kw&inverter=barn&from=-15m");

        Assert.Equal(("barn", "kW", 2), (reply["inverter"].Text(), reply["unit"].Text(), reply["values"]![0].Number()));
        await JsonSchemas.AssertValidAsync(("measurements", reply.ToJsonString()));
        Assert.Contains("main, barn", await RefusalAsync("variable=inverter_kw"));
        Assert.Contains("Did you mean", await RefusalAsync("variable=inverter_kw&inverter=bar"));
        Assert.Contains("goes only with", await RefusalAsync("inverter=barn"));
    }

    [Fact]
    public async Task An_inverter_that_is_taken_away_stops_being_a_problem_and_a_part_of_the_plant()
    {
        await Running.StartWithAsync(Toml(
            Barn($"until = {Noon.AddMinutes(30):yyyy-MM-ddTHH:mm:ssZ}") + Sensor("barn", "power_kw", "sunspec", Url(1))));
        var status = await StatusWhenAsync(status => Kinds(status).Contains("sensor_failing"));
        Assert.Equal(14, status["plant"]!["ac_kw"].Number());

        status = await StatusWhenAsync(status => !Kinds(status).Contains("sensor_failing"), TimeSpan.FromMinutes(1));

        Assert.Equal("waiting", status["sensors"]![0]!["state"].Text());
        Assert.Equal((10, 12), (status["plant"]!["ac_kw"].Number(), status["plant"]!["dc_kw"].Number()));
    }

    private Task<string> RefusalAsync(string query) => Running.GetTextAsync($"measurements?{query}", HttpStatusCode.BadRequest);
}
