using SolarEdge.Forecasting.Dispatch;
using SolarEdge.Forecasting.Scenarios;
using static SolarEdge.Forecasting.Tests.Dispatch.Problem;

namespace SolarEdge.Forecasting.Tests.Dispatch;

public sealed class BatteryPlannerTests
{
    private const double Slack = 1e-4;

    private static readonly Battery Ideal = new(10, 5, 5) { ChargeEfficiency = 1, DischargeEfficiency = 1, MinSocPercent = 0 };

    private static BatteryPlan Plan(DispatchSettings site, double socPercent, LiveValues? live, params float[][] paths) =>
        BatteryPlanner.Plan(site, new ScenarioSet(Start, Hour, paths), Start, socPercent, live);

    [Fact]
    public void Every_limit_holds_whatever_the_sun_does_within_the_step()
    {
        for (int seed = 0; seed < 400; seed++)
        {
            var random = new Random(seed);
            var problem = Problem.Random(random, RandomSun(random, random.Next(1, 12), 30), oddPrices: seed % 2 == 0);
            var (battery, grid) = (problem.Site.Battery, problem.Site.Grid);
            double soc = random.Next(101);
            double lowest = Math.Min(soc, battery.SocPercent(0)) - Slack, highest = Math.Max(soc, battery.MaxSocPercent) + Slack;
            var now = Start + 20 * random.NextDouble() * Hour;
            var plan = BatteryPlanner.Plan(problem.Site, new(Start, Hour, problem.Paths), now, soc, problem.Live);

            foreach (var step in plan.Steps)
            {
                Assert.InRange(step.SocPercent.P10, lowest, step.SocPercent.P90);
                Assert.InRange(step.SocPercent.P90, lowest, highest);
                Assert.InRange(step.ExportKw, 0, (step.Terms.ExportPrice < 0 ? 0 : grid.ExportKw) + Slack);
                Assert.InRange(step.ImportKw, 0, grid.ImportKw + Slack);
                Assert.Equal(step.Terms.LoadKw, step.SolarKw - step.CurtailedKw + step.PowerKw.Mean + step.GridKw, Slack);
            }
            for (double netKw = -20; netKw <= 20; netKw += 0.5)
            {
                double kw = plan.SetPoint.PowerKw(netKw);
                Assert.InRange(kw, -battery.ChargeKw, battery.DischargeKw);
                double afterKwh = battery.StoredKwh(soc) + battery.ChangeKwh(kw, plan.Steps[0].Terms.Hours);
                Assert.InRange(battery.SocPercent(afterKwh), lowest, highest);
                Assert.True(kw >= Math.Min(0, netKw - (battery.GridCharging ? grid.ImportKw : 0)) - Slack);
                Assert.True(kw <= Math.Max(0, netKw + (battery.GridDischarging ? grid.ExportKw : 0)) + Slack);
            }
        }
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(0, 11)]
    [InlineData(1, 0)]
    [InlineData(1, 8)]
    [InlineData(1, 11)]
    [InlineData(1, 20)]
    public void Without_a_tariff_the_battery_follows_the_meter(double loadKw, int hour)
    {
        var site = new DispatchSettings(new(10, 5, 5)) { LoadKw = new(loadKw) };
        var plan = BatteryPlanner.Plan(site, new(Start, Hour, RandomSun(new(1), 50, 72)), Start + hour * Hour, 50);

        Assert.Equal((2, -2), (plan.SetPoint.PowerKw(2), plan.SetPoint.PowerKw(-2)));
    }

    [Theory]
    [InlineData(0.15, -4)]
    [InlineData(0.25, 0)]
    public void It_buys_against_a_dull_day_only_if_the_odds_pay(double nightPrice, double powerKw)
    {
        // The mean sun covers the load, so a point forecast would never buy; foresight would buy in the first scenario.
        var site = new DispatchSettings(Ideal with { GridCharging = true });
        var plan = Plan(site, 0, new([0, 4], [nightPrice, 0.6], [0, 0]), [0, 0], [0, 8], [0, 8]);

        Assert.Equal(powerKw, plan.PowerKw, 0.25);
        Assert.Equal(plan.Steps[0].PowerKw.P10, plan.Steps[0].PowerKw.P90);
    }

    [Fact]
    public void It_keeps_room_for_what_the_cap_would_curtail()
    {
        var site = new DispatchSettings(Ideal) { Grid = new(ExportKw: 4) };
        var plan = Plan(site, 0, null, [3, 9, 9, 0]);

        Assert.Equal([0, -5, -5, 0], plan.Steps.Select(step => step.PowerKw.Mean));
        Assert.Equal(0, plan.Steps.Sum(step => step.CurtailedKw));
        Assert.Equal(-2, plan.SetPoint.PowerKw(-6));
    }

    [Fact]
    public void It_makes_room_before_negative_prices_and_exports_nothing_at_them()
    {
        var site = new DispatchSettings(Ideal with { GridCharging = true, GridDischarging = true });
        var plan = Plan(site, 100, new([0, 0, 0], [0.3, -0.2, 0.3], [0.01, -0.3, -0.3]), [0, 0, 6]);

        Assert.Equal([5, -5, 0], plan.Steps.Select(step => step.PowerKw.Mean));
        Assert.Equal((0, 6), (plan.Steps[2].ExportKw, plan.Steps[2].CurtailedKw));
    }

    [Fact]
    public void It_saves_its_charge_for_the_load_above_the_import_limit()
    {
        var plan = Plan(new(Ideal) { Grid = new(ImportKw: 5) }, 30, new([4, 8], [0.5, 0.1], [0, 0]), [0, 0]);

        Assert.Equal([0, 3], plan.Steps.Select(step => step.PowerKw.Mean));
    }

    [Theory]
    [InlineData(true, 10, 2, -2)]
    [InlineData(false, 10, 2, 0)]
    [InlineData(false, 10, -1, -1)]
    [InlineData(false, 100, -3, 0)]
    [InlineData(false, 100, 1, 1)]
    public void A_charge_outside_the_limits_is_led_back(bool gridCharging, double socPercent, double netKw, double powerKw)
    {
        var site = new DispatchSettings(Ideal with { ReservePercent = 30, MaxSocPercent = 80, GridCharging = gridCharging });

        Assert.Equal(powerKw, Plan(site, socPercent, null, [0, 0]).SetPoint.PowerKw(netKw), Slack);
    }

    [Fact]
    public void A_plan_begins_part_way_through_a_step_and_live_values_keep_their_steps()
    {
        var site = new DispatchSettings(Ideal) { LoadKw = new(1) };
        var (scenarios, now) = (new ScenarioSet(Start, Hour, [[0, 0, 0, 0]]), Start + 1.75 * Hour);
        var plan = BatteryPlanner.Plan(site, scenarios, now, 100, new([9, 4, double.NaN]));

        Assert.Equal(new(now, Start + 2 * Hour), plan.Steps[0].Interval);
        Assert.Equal([4, 1, 1], plan.Steps.Select(step => step.Terms.LoadKw));
        Assert.Equal([90, 80, 70], plan.Steps.Select(step => step.SocPercent.Mean));
        Assert.Throws<ArgumentOutOfRangeException>(() => BatteryPlanner.Plan(site, scenarios, Start + 4 * Hour, 50));
        Assert.Throws<ArgumentOutOfRangeException>(() => BatteryPlanner.Plan(site, scenarios, now, double.NaN));
    }

    [Theory]
    [InlineData(0.5, 7, 90, true)]
    [InlineData(0.9, 9, 100, false)]
    public void The_night_runs_from_the_evening_shortfall_until_the_sun_takes_over(
        double confidence, double kwh, double socPercent, bool fits)
    {
        var site = new DispatchSettings(Ideal with { ReservePercent = 20 }) { LoadKw = new(2), Confidence = confidence };
        float[] bright = [6, 1, 0, 0, 0, 3, 8, 1, 0], dull = [6, 1, 0, 0, 0, 0, 4, 1, 0];

        Assert.Equal(
            new(new(Start + Hour, Start + 7 * Hour), confidence, kwh, socPercent, fits),
            Plan(site, 50, null, bright, bright, bright, dull).Night);
        Assert.Null(Plan(site, 50, null, bright[..4]).Night);
    }
}
