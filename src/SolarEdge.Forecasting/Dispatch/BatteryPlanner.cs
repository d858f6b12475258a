using SolarEdge.Forecasting.Scenarios;

namespace SolarEdge.Forecasting.Dispatch;

/// <summary>Plans a battery for the least expected cost. It keeps nothing between calls.</summary>
public static class BatteryPlanner
{
    /// <param name="scenarios">Of the plant's available power.</param>
    /// <param name="now">Within the scenarios. The plan begins here, so its first step may be a short one.</param>
    /// <param name="socPercent">It may be outside the battery's limits; the plan then leads back within them.</param>
    /// <exception cref="ArgumentOutOfRangeException">The scenarios have ended, or the charge is not a number.</exception>
    public static BatteryPlan Plan(
        DispatchSettings site, ScenarioSet scenarios, DateTimeOffset now, double socPercent, LiveValues? live = null)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(now, scenarios.Start + scenarios.StepCount * scenarios.Step);
        if (!double.IsFinite(socPercent))
            throw new ArgumentOutOfRangeException(nameof(socPercent), socPercent, "The state of charge must be a number.");
        now = now < scenarios.Start ? scenarios.Start : now;
        int first = (int)((now - scenarios.Start).Ticks / scenarios.Step.Ticks);
        var terms = site.Terms(scenarios.Start, scenarios.Step, scenarios.StepCount, live)[first..];
        terms[0] = terms[0] with { Hours = IntervalOf(0).Length.TotalHours };

        var strategy = new Strategy(site, scenarios.Paths, first, terms, Strategy.EndWorth(site.Battery, terms));
        return new(
            socPercent, strategy.SetPoint(0, 0, site.Battery.StoredKwh(socPercent)),
            Follow(strategy, site.Battery, scenarios.Paths, first, terms, socPercent, IntervalOf),
            NightNeed.Of(site, scenarios.Paths, first, terms, strategy.Sun, IntervalOf));

        Interval IntervalOf(int step)
        {
            var start = scenarios.Start + (first + step) * scenarios.Step;
            return new(step == 0 ? now : start, start + scenarios.Step);
        }
    }

    /// <summary>Lives through every scenario by the strategy, which sees only what that scenario has shown so far.</summary>
    private static PlannedStep[] Follow(
        Strategy strategy, Battery battery, float[][] paths, int first, StepTerms[] terms, double socPercent,
        Func<int, Interval> intervalOf)
    {
        int count = paths.Length;
        var steps = new PlannedStep[terms.Length];
        double[] storedKwh = new double[count];
        float[] surprises = new float[count], powersKw = new float[count], socsPercent = new float[count];
        Array.Fill(storedKwh, battery.StoredKwh(socPercent));
        for (int step = 0; step < steps.Length; step++)
        {
            double importKw = 0, exportKw = 0, curtailedKw = 0, cost = 0;
            for (int i = 0; i < count; i++)
            {
                float sunKw = paths[i][first + step];
                var flows = Flows.Of(battery, terms[step], strategy.SetPoint(step, surprises[i], storedKwh[i]), sunKw);
                storedKwh[i] += battery.ChangeKwh(flows.BatteryKw, terms[step].Hours);
                surprises[i] = strategy.Sun.Surprise(step, surprises[i], sunKw);
                (powersKw[i], socsPercent[i]) = ((float)flows.BatteryKw, (float)battery.SocPercent(storedKwh[i]));
                importKw += flows.ImportKw;
                exportKw += flows.ExportKw;
                curtailedKw += flows.CurtailedKw;
                cost += flows.Cost;
            }
            steps[step] = new(
                intervalOf(step), terms[step], SpreadOf(powersKw), SpreadOf(socsPercent), strategy.Sun.MeanKw(step),
                importKw / count, exportKw / count, curtailedKw / count, cost / count);
        }
        return steps;
    }

    private static Spread SpreadOf(float[] values)
    {
        Array.Sort(values);
        int tenth = values.Length / 10;
        // Adding zero turns a negative zero into a plain one.
        return new(values.Average() + 0f, values[tenth] + 0f, values[^(tenth + 1)] + 0f);
    }
}
