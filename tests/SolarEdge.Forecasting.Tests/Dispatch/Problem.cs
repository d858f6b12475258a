using SolarEdge.Forecasting.Dispatch;
using SolarEdge.Forecasting.Scenarios;

namespace SolarEdge.Forecasting.Tests.Dispatch;

/// <summary>A small, simulated planning problem in hourly steps.</summary>
internal sealed record Problem(DispatchSettings Site, LiveValues Live, float[][] Paths, double SocPercent)
{
    public static readonly DateTimeOffset Start = new(2024, 6, 3, 0, 0, 0, TimeSpan.Zero);
    public static readonly TimeSpan Hour = TimeSpan.FromHours(1);

    public StepTerms[] Terms => Site.Terms(Start, Hour, Paths[0].Length, Live);

    public double EndWorth => Strategy.EndWorth(Site.Battery, Terms);

    /// <param name="oddPrices">Whether an import price may be below zero or below the export price.</param>
    public static Problem Random(Random random, float[][] paths, bool oddPrices = false)
    {
        var battery = new Battery(Between(5, 20), Between(2, 8), Between(2, 8))
        {
            ChargeEfficiency = Between(0.85, 1),
            DischargeEfficiency = Between(0.85, 1),
            MaxSocPercent = Between(85, 100),
            ReservePercent = Between(0, 15),
            WearCost = random.Next(2) * Between(0, 0.05),
            GridCharging = random.Next(2) == 0,
            GridDischarging = random.Next(2) == 0,
        };
        var grid = new GridLimits(Sometimes(Between(0, 5)), Sometimes(Between(4, 7)));
        double[] imports = [.. paths[0].Select(_ => Between(oddPrices ? -0.1 : 0.1, 0.5))];
        double[] exports = [.. imports.Select(price => Between(-0.05, oddPrices ? 0.3 : price))];
        double[] loadsKw = [.. paths[0].Select(_ => Between(0, 4))];
        return new(new(battery) { Grid = grid }, new(loadsKw, imports, exports), paths, Between(20, 85));

        double Between(double low, double high) => low + (high - low) * random.NextDouble();
        double Sometimes(double limit) => random.Next(3) == 0 ? double.PositiveInfinity : limit;
    }

    public static float[][] RandomSun(Random random, int count, int steps) =>
    [
        .. Enumerable.Range(0, count).Select(_ => Enumerable.Range(0, steps)
            .Select(hour => (float)(Math.Max(0, -12 * Math.Cos(hour * Math.PI / 12)) * random.NextDouble())).ToArray()),
    ];

    public BatteryPlan Plan() => BatteryPlanner.Plan(Site, new ScenarioSet(Start, Hour, Paths), Start, SocPercent, Live);

    /// <summary>The plan's expected cost, less the worth of the charge that it leaves.</summary>
    public double PlannedCost()
    {
        var plan = Plan();
        return plan.ExpectedCost - EndWorth * Site.Battery.StoredKwh(plan.Steps[^1].SocPercent.Mean);
    }

    public double IdleCost() =>
        (this with { Site = Site with { Battery = Site.Battery with { ChargeKw = 0, DischargeKw = 0 } } }).PlannedCost();
}
