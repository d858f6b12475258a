using SolarEdge.Forecasting.Model;
using SolarEdge.Physics.Plants;
using static SolarEdge.Forecasting.Tests.Plants.SimulatedPlant;

namespace SolarEdge.Forecasting.Tests.Plants;

/// <summary>The simulated plant, as two inverters with 70 % and 30 % of it.</summary>
public sealed class PartsTests
{
    private static readonly Plant Two = new(
        [new("big", 70), new("small", 30)], [new("barn", "big", 70, 25, 180), new("shed", "small", 30, 25, 180)], []);

    [Fact]
    public void An_inverter_in_fault_takes_out_its_own_share_and_the_other_goes_on_teaching()
    {
        SimulatedPlant plant = CapacityTests.Learned(pyranometer: false, Stated with { Plant = Two });
        double learnedHours = plant.Report.Hours.Learned;
        plant.AlsoTell = (row, kw) =>
        {
            plant.Engine.Observe(new("big", Variables.InverterKw, row, 0.7 * kw));
            plant.Engine.Observe(new("small", Variables.InverterKw, row, 0));
            plant.Engine.Observe(new("small", Variables.InverterOutage, row, 1));
        };
        plant.Live(3, (_, kw) => (0.7 * kw, Variables.Outage, 1));

        Assert.Equal(0.7, plant.MedianShare(12), 0.05);
        Assert.True(plant.Report.Hours.Learned > learnedHours + 36);
        Alert alert = Assert.Single(plant.Engine.Alerts);
        Assert.Equal((AlertKind.Outage, "small"), (alert.Kind, alert.Sensor));
        Forecast forecast = plant.Engine.Issue(plant.Now, plant.Now, 13);
        Assert.InRange(forecast.Split!.Inverters["small"][12] / forecast.PowerKw!.Mean[12], 0, 0.1);
    }

    [Fact]
    public void An_inverter_that_cannot_be_reached_leaves_the_other_to_teach()
    {
        SimulatedPlant plant = CapacityTests.Learned(pyranometer: false, Stated with { Plant = Two });
        double learnedHours = plant.Report.Hours.Learned;
        plant.AlsoTell = (row, kw) => plant.Engine.Observe(new("big", Variables.InverterKw, row, 0.7 * kw));
        plant.Live(3, (_, _) => (double.NaN, null, 0));

        Assert.InRange(plant.MeanShare(12), 0.7, 0.95);
        Assert.True(plant.Report.Hours.Learned > learnedHours + 36);
        Assert.Equal("small", Assert.Single(plant.Engine.Alerts).Sensor);
    }

    [Fact]
    public void The_split_adds_up_to_the_mean_and_follows_what_each_inverter_gives()
    {
        var plant = new SimulatedPlant(April, site: Stated with { Plant = Two });
        plant.AlsoTell = (row, kw) =>
        {
            plant.Engine.Observe(new("big", Variables.InverterKw, row, 0.75 * kw));
            plant.Engine.Observe(new("small", Variables.InverterKw, row, 0.25 * kw));
        };
        plant.Live(12);

        Forecast forecast = plant.Engine.Issue(plant.Now, plant.Now, 24);

        foreach ((int step, float meanKw) in forecast.PowerKw!.Mean.Index())
        {
            Assert.Equal(meanKw, forecast.Split!.Inverters.Values.Sum(kw => kw[step]), 0.001);
            Assert.Equal(meanKw, forecast.Split.Arrays.Values.Sum(kw => kw[step]), 0.001);
        }
        Assert.Equal(0.25, forecast.Split!.Arrays["shed"][12] / forecast.PowerKw.Mean[12], 0.015);
    }

    [Fact]
    public void An_array_counts_from_its_date_before_any_row_has_shown_it()
    {
        Plant extended = Two with { Arrays = [Two.Arrays[0] with { From = April.AddDays(25) }, Two.Arrays[1]] };
        var plant = new SimulatedPlant(April, site: Stated with { Plant = extended }) { IsAlwaysClear = true };
        plant.Live(24, (_, kw) => (0.3 * kw, null, 0));

        Assert.Equal(0.3, plant.MedianShare(12), 0.02);
        Assert.Equal(1, plant.MedianShare(36), 0.05);
        plant.Live(1, (_, kw) => (0.3 * kw, null, 0));
        plant.Live(5);
        Assert.Empty(plant.History.Alerts);
    }

    [Theory]
    [InlineData(null)]
    [InlineData(Variables.PowerKw)]
    [InlineData("logger")]
    public void Whatever_is_measured_in_an_excluded_period_changes_nothing(string? input)
    {
        float[] Run(double share)
        {
            Site site = Stated with { Exclusions = [new(new(April.AddDays(6), April.AddDays(9)), input)] };
            var plant = new SimulatedPlant(April, site: site);
            plant.Live(6);
            plant.Live(3, (_, kw) => (share * kw, null, 0));
            plant.Live(1);
            return plant.Forecast(24).Mean;
        }

        Assert.Equal(Run(1), Run(0.4));
    }
}
