using SolarEdge.Forecasting.Model;
using SolarEdge.Forecasting.Plants;
using SolarEdge.Forecasting.Sky;
using static SolarEdge.Forecasting.Tests.Support.Sites;

namespace SolarEdge.Forecasting.Tests.Plants;

public class EvidenceTests
{
    [Theory]
    [InlineData(0, true)]
    [InlineData(1, false)]
    public void Power_resting_at_an_odd_value_is_stuck_unless_curtailment_is_reported(double curtailed, bool stuck)
    {
        var engine = new Engine(Paris, new() { Method = "climatology" });
        for (int row = 0; row < 48; row++)
        {
            var interval = new Interval(June.AddHours(8).AddMinutes(5 * row), June.AddHours(8).AddMinutes(5 * (row + 1)));
            engine.Observe(new("plant", Variables.PowerKw, interval, row < 12 ? 300.1 + (4.3 * row) : 137.5));
            engine.Observe(new("plant", Variables.Curtailed, interval, row < 12 ? 0 : curtailed));
        }
        var failed =
            engine.Observe(new("plant", Variables.PowerKw, new(June.AddHours(12), June.AddHours(12).AddMinutes(5)), 137.5));

        Assert.Equal(stuck, failed != FailedChecks.None);
    }

    [Theory]
    [InlineData(300, true)]
    [InlineData(498, false)]
    public void An_inverter_that_reports_throttling_at_full_power_is_not_curtailed(double powerKw, bool curtailed)
    {
        var evidence = new Evidence(new SiteSky(Paris).Plant!, exportLimit: null);
        var noon = Period.Around(June.AddHours(12).ToUnixTimeSeconds(), 600);
        evidence.Add("inverter", Variables.Curtailed, noon, 1);

        Assert.Equal(curtailed ? Hindrance.Curtailed : Hindrance.None, evidence.Judge(noon, powerKw, double.NaN, 500));
    }
}
