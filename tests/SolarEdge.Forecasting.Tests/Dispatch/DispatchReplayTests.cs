using SolarEdge.Forecasting.Dispatch;
using SolarEdge.Forecasting.Dispatch.Replays;
using SolarEdge.Forecasting.Model;
using SolarEdge.Forecasting.Scenarios;
using SolarEdge.Physics.Plants;
using static SolarEdge.Forecasting.Tests.Dispatch.Problem;

namespace SolarEdge.Forecasting.Tests.Dispatch;

public sealed class DispatchReplayTests
{
    private static readonly DispatchSettings Site = new(new(20, 5, 5) { GridCharging = true })
    {
        Grid = new(ExportKw: 2),
        LoadKw = new(2),
        ImportPrice = new(0.4, new TimetablePeriod(TimeSpan.Zero, 6 * Hour, 0.2)),
        ExportPrice = new(0.1),
    };

    private static readonly float[][] Weather = RandomSun(new(0), 30, 200);

    private static ReplayReport Report(DispatchReplay replay)
    {
        var plan = replay.Planned(
            "plan", 6, now => new ScenarioSet(now, Hour, [.. Weather.Select(path => path[(int)((now - Start) / Hour)..][..30])]));
        return replay.Report(plan, plan, plan);
    }

    [Fact]
    public void No_policy_beats_perfect_foresight_with_gaps_or_without()
    {
        for (int seed = 0; seed < 20; seed++)
        {
            var random = new Random(seed);
            float[] sunKw = RandomSun(random, 1, 120)[0];
            sunKw.AsSpan(30, seed).Fill(float.NaN);
            var report = Report(new(Site with { Battery = Problem.Random(random, [sunKw]).Site.Battery }, Start, Hour, sunKw));

            Assert.Equal(seed, report.UnmeasuredHours);
            Assert.All(report.Rules.Append(report.Plan), policy => Assert.InRange(policy.Cost, report.Perfect.Cost - 1e-6, 1e3));
            Assert.Equal(report.Rules.Min(rule => rule.Cost), report.NoForecast.Cost);
        }
    }

    [Fact]
    public void Only_perfect_foresight_heeds_the_present_step_or_later_ones()
    {
        const int Cut = 33;
        float[] sunKw = RandomSun(new(5), 1, 72)[0];

        var (real, dark) = (Decisions(sunKw), Decisions([.. sunKw[..Cut], .. new float[72 - Cut]]));

        Assert.Equal(6, real.Count);
        Assert.Equal(["perfect"], real.Where(policy => !policy.SequenceEqual(dark[policy.Key])).Select(policy => policy.Key));

        static ILookup<string, SetPoint> Decisions(float[] sunKw)
        {
            List<(string Name, int Step, SetPoint SetPoint)> seen = [];
            Report(new(Site, Start, Hour, sunKw) { Decided = (name, step, setPoint) => seen.Add((name, step, setPoint)) });
            return seen.Where(one => one.Step <= Cut).ToLookup(one => one.Name, one => one.SetPoint);
        }
    }

    [Fact]
    public void The_rules_cost_what_pencil_and_paper_say()
    {
        var site = Site with { Battery = Site.Battery with { ChargeEfficiency = 1, DischargeEfficiency = 1, MinSocPercent = 0 } };
        var costs = new DispatchReplay(site, Start + 5 * Hour, Hour, [0, 10, 3, 0]).Rules().Select(rule => rule.Cost);

        // Each pays for the first hour's load, and 0.1 is paid for a kWh sold or left over.
        double[] expected = [0.4 - 0.2 - 0.4, 0.4 - 0.3 - 0.3, 1.4 - 0.2 - 0.9, 1.4 - 0.2 - 0.9];
        Assert.Equal(expected, costs, (a, b) => Math.Abs(a - b) < 1e-9);
    }

    [Fact]
    public void A_step_is_unmeasured_if_it_lacks_half_its_daylight_power()
    {
        var site = new Site("s", new(0, 0, 0), TimeZoneInfo.Utc, new Plant([new("i", 10)], [new("a", "i", 10, 0, 180)], []));
        Measurement[] rows =
            [Row(9, 11, 4), Row(11, 11.5, 2), Row(11.5, 12, 6), Row(12, 12.25, 5), Row(13, 14, -9999), Row(14, 15, -0.1)];

        float[] sunKw = MeasuredSun.ByStep(site, rows, Start + 10 * Hour, Hour, 12);

        Assert.Equal([4, 4, float.NaN, float.NaN, 0, float.NaN], sunKw[..6]);
        Assert.Equal(0, sunKw[^1]);

        static Measurement Row(double from, double to, double kw) =>
            new("meter", Variables.PowerKw, new(Start + from * Hour, Start + to * Hour), kw);
    }
}
