using SolarEdge.Forecasting.Numerics;
using SolarEdge.Forecasting.Verification;
using SolarEdge.Forecasting.Verification.Statistics;
using static SolarEdge.Forecasting.Tests.Verification.Bench;

namespace SolarEdge.Forecasting.Tests.Verification;

public sealed class InferenceTests
{
    [Fact]
    public void Diebold_mariano_matches_the_quadratic_form_in_numpy_and_scipy()
    {
        var (statistic, pValue) = DieboldMariano.Test([-3, 1, -4, -1, -5, 2, -2, -6, 0, -3, -5, 1]);

        Assert.Equal(-4.02838826, statistic, 1e-7);
        Assert.Equal(0.00198745, pValue, 1e-7);
    }

    [Fact]
    public void Diebold_mariano_seldom_rejects_equal_forecasts_whose_days_are_correlated()
    {
        var random = new SplitMix(3);
        double previous = 0;

        // A test that ignored this autocorrelation of 0.5 would reject a quarter of the time.
        int rejected = Enumerable.Range(0, 1000).Count(_ => 0.05 > DieboldMariano.Test(
            [.. Enumerable.Range(0, 365).Select(_ => previous = (0.5 * previous) + random.NextDouble() - 0.5)]).PValue);

        Assert.InRange(rejected, 30, 95);
    }

    [Fact]
    public void The_bootstrap_draws_whole_days_from_its_seed()
    {
        var random = new SplitMix(5);
        double[] errors = [.. Enumerable.Range(0, 100).Select(_ => 200 * (random.NextDouble() - 0.5))];
        Estimate Bias(int rowsPerDay, ulong seed)
        {
            int[] hours =
                [.. from day in Enumerable.Range(0, 100) from i in Enumerable.Range(9, rowsPerDay) select (24 * day) + i];
            static double Ghi(int hour) => 300 + (hour % 2);
            var rows = hours.Select(hour => Row(0, hour, Ghi(hour) + errors[hour / 24]));
            return Verify(Measured(hours.Select(hour => (Hours(hour), Ghi(hour)))), rows, new() { Seed = seed }).Overall!.Bias;
        }

        Estimate single = Bias(1, seed: 1), repeated = Bias(6, seed: 1);

        Assert.Equal(2 * 1.96 * 200 / Math.Sqrt(12 * 100), single.High - single.Low, 3.0);
        Assert.Equal(single.Low, repeated.Low, 1e-9);
        Assert.Equal(single.High, repeated.High, 1e-9);
        Assert.NotEqual(single.Low, Bias(1, seed: 2).Low);
    }
}
