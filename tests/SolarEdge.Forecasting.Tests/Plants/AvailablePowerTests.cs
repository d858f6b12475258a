using SolarEdge.Forecasting.Model;
using static SolarEdge.Forecasting.Tests.Plants.SimulatedPlant;

namespace SolarEdge.Forecasting.Tests.Plants;

/// <summary>On simulated plants under a clear sky.</summary>
public sealed class AvailablePowerTests
{
    [Theory]
    [InlineData(Variables.Curtailed, true, true)]
    [InlineData(Variables.Curtailed, false, false)]
    [InlineData(Variables.Outage, false, true)]
    public void Ten_capped_noons_teach_nothing(string evidence, bool evidenceFirst, bool pyranometer)
    {
        var plant =
            new SimulatedPlant(April) { IsAlwaysClear = true, EvidenceComesFirst = evidenceFirst, HasPyranometer = pyranometer };
        plant.Live(10);
        plant.Live(10, (hour, kw) => hour is >= 11 and < 15 ? (20, evidence, 1) : (kw, evidence, 0));

        Assert.InRange(plant.MedianShare(12), 0.96, 1.04);
        Assert.Equal(40, plant.Report.Hours.Curtailed + plant.Report.Hours.Outage);
        Assert.Null(plant.Report.Clipping);
    }

    [Fact]
    public void The_same_shortfall_without_evidence_is_learned()
    {
        var plant = new SimulatedPlant(April) { IsAlwaysClear = true };
        plant.Live(10);
        plant.Live(10, (hour, kw) => (hour is >= 11 and < 15 ? 20 : kw, null, 0));

        Assert.True(plant.MeanShare(12) < 0.85);
    }

    [Fact]
    public void The_order_of_evidence_and_power_changes_nothing()
    {
        float[] Run(bool evidenceFirst)
        {
            var plant = new SimulatedPlant(April) { EvidenceComesFirst = evidenceFirst };
            plant.Live(3.5, (hour, kw) => hour >= 10 ? (Math.Min(kw, 20), Variables.Curtailed, 1) : (kw, null, 0));
            return plant.Forecast(24).Mean;
        }
        Assert.Equal(Run(evidenceFirst: true), Run(evidenceFirst: false));
    }

    [Fact]
    public void The_pyranometer_carries_the_nowcast_through_curtailment()
    {
        double Nowcast(double skyIndex, bool curtailed)
        {
            var plant = new SimulatedPlant(April);
            plant.Live(10.375);
            plant.SkyIndex = skyIndex;
            plant.Live(0.125, (_, kw) => curtailed ? (5, Variables.Curtailed, 1) : (kw, null, 0));
            return plant.MeanShare(0);
        }
        double bright = Nowcast(1, curtailed: true), dull = Nowcast(0.3, curtailed: true);

        Assert.Equal(Nowcast(1, curtailed: false), bright, 0.03);
        Assert.Equal(Nowcast(0.3, curtailed: false), dull, 0.03);
        Assert.True(dull < bright - 0.2);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_full_battery_with_a_feed_in_cap_does_not_lower_days_with_an_empty_one(bool pyranometer)
    {
        var plant = new SimulatedPlant(April) { IsAlwaysClear = true, HasPyranometer = pyranometer };
        plant.Live(10, (_, kw) => (kw, Variables.BatterySoc, 40));
        plant.Live(10, (hour, kw) => hour >= 10 ? (Math.Min(kw, 15), Variables.BatterySoc, 100) : (kw, Variables.BatterySoc, 60));

        Assert.InRange(plant.MedianShare(12), 0.96, 1.04);
        Assert.InRange(plant.Report.Hours.FullBattery, 60, 80);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_full_battery_with_free_export_is_learned_from(bool pyranometer)
    {
        var plant = new SimulatedPlant(April, "persistence") { HasPyranometer = pyranometer };
        plant.Live(10, (_, kw) => (kw, Variables.BatterySoc, 100));

        Assert.Equal(0, plant.Report.Hours.FullBattery);
        Assert.True(plant.Report.Hours.Learned > 120);
    }

    [Fact]
    public void A_standstill_in_warm_sunshine_is_neither_snow_nor_lost_capacity()
    {
        var plant = new SimulatedPlant(April) { IsAlwaysClear = true };
        plant.Live(10);
        plant.Live(2, (_, _) => (0, null, 0));
        Assert.Null(plant.Report.Snow);
        plant.Live(1);

        Assert.True(plant.Report.Hours.Standstill > 18);
        Assert.InRange(plant.Report.EffectiveDcKw!.Value, 98, 102);
    }
}
