using MathNet.Numerics.Statistics;
using SolarEdge.Forecasting.Distributions;
using SolarEdge.Forecasting.Model;
using SolarEdge.Forecasting.Numerics;
using SolarEdge.Forecasting.Scenarios;
using SolarEdge.Forecasting.Sky;
using SolarEdge.Forecasting.Tests.Support;
using SolarEdge.Forecasting.Training;
using static SolarEdge.Forecasting.Tests.Support.SimulatedSite;
using static SolarEdge.Forecasting.Tests.Support.Sites;

namespace SolarEdge.Forecasting.Tests.Scenarios;

public class ScenarioSetTests
{
    private static readonly TimeSpan Quarter = TimeSpan.FromMinutes(15);

    /// <summary>The standard normal distribution, moved above zero.</summary>
    private static readonly float[] Bell =
        [.. Levels.All.ToArray().Select(level => (float)MathNet.Numerics.Distributions.Normal.InvCDF(5, 1, level))];

    [Fact]
    public void Each_step_keeps_the_forecasts_distribution_and_limits()
    {
        var forecast = new SimulatedSite(Paris, Hourly()).Engine.Issue(June, June, 48);
        var power = forecast.PowerKw!;

        var scenarios = ScenarioSet.Draw(forecast, power);

        for (int step = 0; step < 48; step++)
        {
            double[] values = [.. scenarios.Paths.Select(path => (double)path[step]).Order()];
            Assert.Equal(power.Mean[step], values.Average(), 1.0);
            Assert.Equal(power.Quantiles[1][step], Robust.Quantile(values, 0.1), 2.0);
            Assert.Equal(power.Quantiles[17][step], Robust.Quantile(values, 0.9), 2.0);
            Assert.InRange(values[0], 0, 500);
            Assert.InRange(values[^1], 0, power.Mean[step] > 0 ? 500 : 0);
        }
        Assert.Equal(scenarios.Paths, ScenarioSet.Draw(forecast, power).Paths);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    [InlineData(16)]
    public void Steps_have_the_stated_correlation(int lagSteps)
    {
        float[][] paths = Draw(ErrorCorrelation.Typical, June, count: 4000);

        double seen =
            Correlation.Pearson(paths.Select(path => (double)path[8]), paths.Select(path => (double)path[8 + lagSteps]));

        Assert.Equal(ErrorCorrelation.Typical.At(lagSteps * Quarter), seen, 0.04);
    }

    [Fact]
    public void A_live_sensor_frees_the_first_step_from_the_error_that_lasts()
    {
        double WithFourHoursLater(bool sawSensor)
        {
            float[][] paths = Draw(ErrorCorrelation.TypicalWithoutWeather, June, count: 2000, sawSensor);
            return Correlation.Pearson(paths.Select(path => (double)path[0]), paths.Select(path => (double)path[16]));
        }

        Assert.InRange(WithFourHoursLater(sawSensor: true), 0, 0.5 * WithFourHoursLater(sawSensor: false));
    }

    [Theory]
    [InlineData(0.6, 0.3, 0.1, 0)]
    [InlineData(0, 0.1, 0.1, 0.8)]
    public void The_learner_recovers_the_correlation_of_simulated_errors(double cloud, double hour, double hours, double day)
    {
        var truth = new ErrorCorrelation([cloud, hour, hours, day, 0]);
        var learner = new CorrelationLearner(ErrorCorrelation.Typical);

        foreach (float[] outcomes in Draw(truth, June, count: 400))
        {
            for (int step = 0; step < outcomes.Length; step++)
                learner.Learn(new Period(0, 900).Shifted(900 * step), Bell, outcomes[step], scale: 1);
            learner.Refit();
        }

        foreach (int lagSteps in (int[])[1, 4, 16])
            Assert.Equal(truth.At(lagSteps * Quarter), learner.Current.At(lagSteps * Quarter), 0.08);
        Assert.Equal(1, learner.Current.Shares.Sum(), 1e-9);
    }

    [Fact]
    public void A_site_whose_days_are_alike_throughout_gets_a_wider_daily_range_than_one_whose_hours_are_unrelated()
    {
        double DailyRangeOverHourlyRanges(Func<DateTimeOffset, double> indexOf)
        {
            var site = new SimulatedSite(Paris, Hourly("climatology") with { Targets = [Variables.Ghi] });
            var now = site.Live(June, 80, start => site.MeasureGhi(start, indexOf(start)));
            var forecast = site.Engine.Issue(now, now, 24);
            var scenarios = ScenarioSet.Draw(forecast, forecast.Ghi!);
            double[] day = Energy.Over(scenarios, scenarios.Covered, [0.1, 0.9]).Quantiles;
            return (day[1] - day[0]) / (forecast.Ghi!.Quantiles[17].Sum() - forecast.Ghi.Quantiles[1].Sum());
        }

        // The limits are 1 and about 0.35; the fit has no scale between 8 hours and 5 days, and none without memory.
        Assert.InRange(DailyRangeOverHourlyRanges(DailyIndex), 0.8, 1);
        Assert.InRange(DailyRangeOverHourlyRanges(start => DailyIndex(June + (24 * (start - June)))), 0.3, 0.55);
    }

    [Fact]
    public void Todays_energy_is_told_only_when_it_was_measured()
    {
        var site = new SimulatedSite(Paris, Hourly());
        double sumKwh = 0;
        Assert.Null(site.Engine.Issue(June, June, 1).MeasuredTodayKwh);
        for (var start = June; start < June.AddHours(10); start += Hour)
        {
            double powerKw = site.PowerKw(start, 0.5 + (0.03 * start.Hour));
            site.Engine.Observe(new("meter", Variables.PowerKw, new(start, start + Hour), powerKw));
            sumKwh += powerKw;
        }

        Assert.Equal(sumKwh, site.Engine.Issue(June.AddHours(10), June.AddHours(10), 1).MeasuredTodayKwh!.Value, 0.005 * sumKwh);
        Assert.Null(site.Engine.Issue(June.AddHours(15), June.AddHours(15), 1).MeasuredTodayKwh);
        Assert.Equal(0, site.Engine.Issue(June.AddHours(25), June.AddHours(25), 1).MeasuredTodayKwh);
    }

    private static float[][] Draw(ErrorCorrelation correlation, DateTimeOffset start, int count, bool sawSensor = false)
    {
        float[] fives = [.. Enumerable.Repeat(5f, 40)];
        var series = new ForecastSeries(fives, [fives])
        {
            Details = [.. fives.Select(_ => new StepDetail(Bell, correlation, sawSensor))],
        };
        return ScenarioSet.Draw(new("test", start, start, Quarter, [0.5], series, null, []), series, count).Paths;
    }
}
