using SolarEdge.Forecasting.Model;
using SolarEdge.Forecasting.Tests.Quality;
using SolarEdge.Physics.Plants;
using static SolarEdge.Forecasting.Tests.Plants.SimulatedPlant;

namespace SolarEdge.Forecasting.Tests.Plants;

/// <summary>On simulated plants, but for the roof. Their days are clear, clear and cloudy in turn.</summary>
public sealed class CapacityTests
{
    [Theory]
    [InlineData(0.5, true)]
    [InlineData(0.5, false)]
    [InlineData(0.7, true)]
    public void A_loss_is_followed_within_three_days_and_so_is_its_repair(double share, bool pyranometer)
    {
        SimulatedPlant plant = Learned(pyranometer);
        plant.Live(3, (_, kw) => (share * kw, null, 0));

        Assert.Equal(share, plant.MedianShare(12), 0.05);
        Assert.Equal(AlertKind.Capacity, Assert.Single(plant.Engine.Alerts).Kind);
        Assert.Contains(HealthReason.PlantChanged, plant.Health);

        plant.Live(6, (_, kw) => (share * kw, null, 0));
        Assert.Empty(plant.Health);
        plant.Live(3);
        Assert.Equal(1, plant.MedianShare(12), 0.05);
        Assert.Empty(plant.Engine.Alerts);
    }

    [Fact]
    public void A_plant_that_is_doubled_is_followed_within_a_day()
    {
        var plant = new SimulatedPlant(April) { Provider = ghi => ghi };
        plant.Live(24, (_, kw) => (kw / 2, null, 0));
        plant.Live(1);

        Assert.Equal(1, plant.MedianShare(12), 0.1);
    }

    [Fact]
    public void A_reported_outage_of_half_the_plant_is_followed_and_ends_with_the_report()
    {
        SimulatedPlant plant = Learned(pyranometer: false);
        plant.Live(6, (_, kw) => (kw / 2, Variables.Outage, 1));

        Assert.Equal(0.5, plant.MedianShare(12), 0.05);
        Assert.Equal(AlertKind.Outage, Assert.Single(plant.Engine.Alerts).Kind);

        plant.Live(1, (_, kw) => (kw, Variables.Outage, 0));
        Assert.Equal(1, plant.MedianShare(12), 0.05);
    }

    [Fact]
    public void Three_weeks_of_standstill_are_forecast_and_leave_no_trace()
    {
        SimulatedPlant plant = Learned(pyranometer: true);
        plant.Live(21, (_, _) => (0, null, 0));

        Assert.InRange(plant.MeanShare(12), 0, 0.15);
        Assert.Equal(AlertKind.Standstill, Assert.Single(plant.History.Alerts).Alert.Kind);
        Assert.Contains(HealthReason.PlantChanged, plant.Health);

        plant.Live(1);
        Assert.Equal(1, plant.MedianShare(12), 0.04);
        Assert.Empty(plant.Health);
    }

    [Theory]
    [InlineData(0, Variables.Curtailed, 1, true)]
    [InlineData(0, Variables.BatterySoc, 100, false)]
    [InlineData(0.2, null, 0, true)]
    [InlineData(0.2, null, 0, false)]
    public void A_dead_plant_is_found_behind_a_flag_a_full_battery_or_a_meters_offset(
        double meterKw, string? evidence, double value, bool pyranometer)
    {
        SimulatedPlant plant = Learned(pyranometer);
        plant.Live(3, (_, _) => (meterKw, evidence, value));

        Assert.Contains(plant.Engine.Alerts, alert => alert.Kind == AlertKind.Standstill);
        Assert.Contains(HealthReason.PlantChanged, plant.Health);
        Assert.InRange(plant.MedianShare(12), 0, 0.05);

        plant.Live(3);
        Assert.Equal(1, plant.MedianShare(12), 0.05);
        Assert.Empty(plant.Health);
    }

    [Fact]
    public void A_full_battery_hides_no_loss_where_all_may_be_exported()
    {
        SimulatedPlant plant = Learned(pyranometer: true, Stated with { ExportLimit = new(200) });
        plant.Live(3, (_, kw) => (kw / 2, Variables.BatterySoc, 100));

        Assert.Equal(0.5, plant.MedianShare(12), 0.05);
    }

    [Fact]
    public void Curtailment_that_is_reported_for_a_week_without_a_break_has_an_alert()
    {
        SimulatedPlant plant = Learned(pyranometer: true);
        plant.Live(9, (_, kw) => (kw / 2, Variables.Curtailed, 1));
        Assert.Contains(plant.Engine.Alerts, alert => alert is { Kind: AlertKind.Stuck, Variable: Variables.Curtailed });

        plant.Live(1, (_, kw) => (kw, Variables.Curtailed, 0));
        Assert.DoesNotContain(plant.Engine.Alerts, alert => alert.Kind == AlertKind.Stuck);
    }

    [Fact]
    public void A_sound_plant_raises_no_alert()
    {
        SimulatedPlant plant = Learned(pyranometer: true);
        plant.Live(60);

        Assert.Empty(plant.History.Alerts);
        Assert.Empty(plant.Health);
    }

    [Fact]
    public void The_real_roof_that_halves_is_followed_within_three_days_and_reported_as_lost_capacity()
    {
        var site = new Site(
            "bangkok", new(13.737, 100.532, 20), TimeZoneInfo.Utc, new Plant([new("i", 8)], [new("a", "i", 8, 10, 180)], []));
        var engine = new Engine(site, new() { Step = TimeSpan.FromHours(1), Targets = [Variables.PowerKw] });
        DateTimeOffset before = RealSeries.Time("2023-07-31T20:00Z"), after = RealSeries.Time("2023-08-04T20:00Z");
        Measurement[] rows = [.. RealSeries.Case("roof-bangkok").Where(row => row.Interval.End > before.AddDays(-60))];
        double DayKwh(DateTimeOffset from, DateTimeOffset now)
        {
            foreach (Measurement row in rows.Where(row => row.Interval.End > from && row.Interval.End <= now))
                engine.Observe(row);
            return engine.Issue(now, now, 24).PowerKw!.Mean.Sum();
        }

        double wholeKwh = DayKwh(DateTimeOffset.MinValue, before);

        Assert.InRange(DayKwh(before, after) / wholeKwh, 0.4, 0.68);
        Alert alert = Assert.Single(engine.Alerts, alert => alert.Variable == Variables.PowerKw);
        Assert.Matches(@"lost [45]\d % of its capacity on 2023-08-0[12]", alert.Message);
    }

    internal static SimulatedPlant Learned(bool pyranometer, Site? site = null)
    {
        var plant = new SimulatedPlant(April, site: site) { HasPyranometer = pyranometer, Provider = ghi => ghi };
        plant.Live(24);
        return plant;
    }
}
