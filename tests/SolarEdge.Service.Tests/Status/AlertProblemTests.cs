using System.Text.Json.Nodes;
using SolarEdge.Forecasting.Model;
using SolarEdge.Service.State;
using SolarEdge.Service.Status;
using static SolarEdge.Service.Tests.Controllers.ControllerSite;

namespace SolarEdge.Service.Tests.Status;

public sealed class AlertProblemTests : StatusTestBase
{
    private static readonly Alert Mast = new(AlertKind.Drift, "mast", Variables.Ghi, DateTimeOffset.UnixEpoch, "Look at it.");

    [Theory]
    [InlineData(AlertSubject.Sensor, AlertKind.Drift, "mast", "sensor_drift", "Sensor mast seems to drift.")]
    [InlineData(AlertSubject.WeatherSource, AlertKind.Dark, "gfs", "source_dark", "The weather source gfs shows far too")]
    [InlineData(AlertSubject.SatelliteSource, AlertKind.Stuck, "goes", "source_stuck", "The satellite source goes gives the")]
    [InlineData(AlertSubject.Plant, AlertKind.Capacity, "", "plant_capacity", "The plant seems to have changed")]
    [InlineData(AlertSubject.Plant, AlertKind.Outage, "barn", "plant_outage", "Inverter barn reports a fault")]
    public void A_problem_is_named_by_its_subject_and_kind(
        AlertSubject subject, AlertKind kind, string id, string name, string heading)
    {
        var problem = AlertProblem.Of(Mast with { Subject = subject, Kind = kind, Sensor = id });

        Assert.Equal((name, id == "" ? null : id, Mast.Message), (problem.Kind, problem.Subject, problem.Remedy));
        Assert.StartsWith(heading, problem.Message);
        Assert.EndsWith("Its values are not set aside.", problem.Message);
    }

    [Fact]
    public void Every_kind_has_a_heading_of_its_own()
    {
        string[] headings = [.. Enum.GetValues<AlertKind>().Select(kind => AlertProblem.Of(Mast with { Kind = kind }).Message)];

        Assert.Distinct(headings);
        Assert.DoesNotContain(headings, heading => heading.Contains("needs attention", StringComparison.Ordinal));
    }

    [Fact]
    public async Task The_status_and_the_metrics_say_what_is_set_aside()
    {
        await Running.StartWithAsync(Toml());
        Service<ServiceMonitor>().Problems.Raise(AlertProblem.Of(Mast with { Kind = AlertKind.Scale, IsSetAside = true }));

        JsonNode status = await Running.GetAsync("status");
        var metrics = await Scrape.OfAsync(Running);

        var problem = Assert.Single(status["problems"]!.AsArray(), item => (bool)item!["set_aside"]!)!;
        Assert.EndsWith("unit or scale. Its values are set aside.", problem["message"].Text());
        Assert.Equal((1, 1), (metrics["solaredge_inputs_set_aside"], metrics["solaredge_problem sensor_scale mast warning"]));
        await JsonSchemas.AssertValidAsync(("status", status.ToJsonString()));
    }
}
