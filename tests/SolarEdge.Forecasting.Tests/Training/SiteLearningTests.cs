using SolarEdge.Forecasting.Inputs;
using SolarEdge.Forecasting.Model;
using SolarEdge.Forecasting.Sky;
using SolarEdge.Forecasting.Tests.Support;
using static SolarEdge.Forecasting.Tests.Support.SimulatedSite;
using static SolarEdge.Forecasting.Tests.Support.Sites;

namespace SolarEdge.Forecasting.Tests.Training;

public class SiteLearningTests
{
    [Fact]
    public void The_clear_sky_is_learned_from_clear_days_and_not_from_overcast_or_broken_ones()
    {
        var target = new Target(new(Paris), plant: null);
        long midnight = June.ToUnixTimeSeconds();
        for (int day = 0; day < 60; day++, midnight += Period.Day)
        {
            for (int half = 0; half < 48; half++)
            {
                var row = new Period(midnight + (half * 1800), midnight + ((half + 1) * 1800));
                double clear = 0.92 - (0.01 * (half - 24) / 2);
                double index = (day % 3) switch { 0 => clear, 1 => 0.3, _ => half % 3 == 0 ? 0.4 : 1.05 };
                target.Measured.Add(row, index * target.Modelled.Mean(row));
            }
            target.Level.Refit(midnight + Period.Day);
        }

        Assert.Equal(0.96, target.Level.Over(Period.Around(midnight + (8 * Period.Hour), 1800)), 0.02);
        Assert.Equal(0.88, target.Level.Over(Period.Around(midnight + (16 * Period.Hour), 1800)), 0.02);
    }

    [Fact]
    public void A_variable_that_the_engine_has_never_heard_of_becomes_a_predictor()
    {
        var site = new SimulatedSite(Paris, Hourly());
        WeatherProduct Run(DateTimeOffset run)
        {
            WeatherProduct product = site.Product(run, (_, _) => 0.6);
            float[] smoke = [.. Enumerable.Range(0, 48).Select(hour => (float)(3e-7 * (1 - DailyIndex(run.AddHours(hour)))))];
            return product with { Variables = new Dictionary<string, float[][]>(product.Variables) { ["smoke"] = [smoke] } };
        }
        void Measure(DateTimeOffset time) => site.MeasureGhi(time, DailyIndex(time));
        var now = site.Live(June.AddDays(-100), 150, Measure, Run);

        double error = 0;
        for (int day = 0; day < 10; day++, now = site.Live(now, 1, Measure, Run))
            error += Math.Abs(site.GhiIndexAt(now, 12).Mean - DailyIndex(now)) / 10;

        // Without it, the mean error would be 0.21.
        Assert.InRange(error, 0, 0.08);
    }

    [Fact]
    public void An_ageing_product_counts_for_less_and_the_bands_widen()
    {
        (double Mean, double Low, double High) FromRunOfAge(int days)
        {
            var site = new SimulatedSite(Paris, Hourly());
            site.Engine.Accept(site.Product(June.AddDays(-days), (_, _) => 0.15, steps: 24 * 16));
            return site.GhiIndexAt(June, 12);
        }
        var (fresh, old, older) = (FromRunOfAge(0), FromRunOfAge(6), FromRunOfAge(14));
        var none = new SimulatedSite(Paris, Hourly()).GhiIndexAt(June, 12);

        Assert.True(fresh.Mean < old.Mean && old.Mean < older.Mean);
        Assert.True(fresh.High - fresh.Low < old.High - old.Low);
        Assert.Equal(none.Mean, older.Mean, 0.05);
    }

    [Fact]
    public void The_forecast_does_not_jump_where_the_product_or_the_sensors_reach_ends()
    {
        var site = new SimulatedSite(Paris, new());
        var now = June.AddHours(7);
        site.Engine.Accept(site.Product(June, (_, _) => 0.2, steps: 13));
        site.MeasureGhi(now - Hour, 0.9);

        float[] means = site.Engine.Issue(now, now, 40).Ghi!.Mean;

        double[] indices = [.. means.Select((mean, i) => mean / site.ClearWm2(now.AddMinutes(15 * i), Hour / 4))];
        Assert.True(indices[0] > indices[22] + 0.25 && indices[^1] > indices[22] + 0.15);
        // The first steps fall faster, as the sensor's own say fades.
        Assert.All(indices.Zip(indices[1..]).Skip(3), pair => Assert.Equal(pair.First, pair.Second, 0.06));
    }
}
