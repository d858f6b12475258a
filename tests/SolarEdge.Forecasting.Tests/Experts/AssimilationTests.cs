using SolarEdge.Forecasting.Experts.Assimilation;
using SolarEdge.Forecasting.Inputs;
using SolarEdge.Forecasting.Model;
using SolarEdge.Forecasting.Numerics;
using SolarEdge.Forecasting.Sky;
using SolarEdge.Forecasting.Tests.Support;

namespace SolarEdge.Forecasting.Tests.Experts;

public class AssimilationTests
{
    private const int Days = 90;

    private readonly SimulatedSite _site = new(Sites.Paris, SimulatedSite.Hourly("assimilation"));

    /// <summary>The gain is 0.03 / (0.04 + 0.01) = 0.6, which leaves a variance of 0.04 - 0.6 × 0.03.</summary>
    [Fact]
    public void One_observation_gives_the_scalar_Kalman_update()
    {
        (double increment, double variance) = KalmanUpdate.Of([0.04, 0.03, 0.03, 0.05], [-0.5]);

        Assert.Equal(-0.3, increment, 1e-12);
        Assert.Equal(0.022, variance, 1e-12);
    }

    /// <summary>The inverse of [5 2; 2 8] is [8 -2; -2 5] / 36, so the gains are [3 2] times that: 5/9 and 1/9.</summary>
    [Fact]
    public void Two_correlated_observations_share_the_gain()
    {
        (double increment, double variance) = KalmanUpdate.Of([4, 3, 2, 3, 5, 2, 2, 2, 8], [0.9, -1.8]);

        Assert.Equal(0.5 - 0.2, increment, 1e-12);
        Assert.Equal(4 - (17.0 / 9), variance, 1e-12);
    }

    [Fact]
    public void The_ensemble_covariance_fades_with_the_time_between()
    {
        var archive = new WeatherArchive(_site.Sky);
        WeatherProduct product = _site.Product(Sites.June, (_, member) => member == 0 ? 0.4 : 0.8, members: 2);
        archive.Add(product.Source, new(product, _site.Sky));
        var target = new Target(_site.Sky, plant: null);
        Period morning = Period.Of(new(Sites.June.AddHours(8), Sites.June.AddHours(9))), noon = morning.Shifted(4 * Period.Hour);
        Observed[] observed = [new(morning, 0, WeatherOutlook.Of(archive, target, morning, long.MaxValue), 1)];
        double[] covariance = new double[4];

        Assert.Equal(
            2, EnsembleCovariance.Write(WeatherOutlook.Of(archive, target, noon, long.MaxValue)!, noon, observed, covariance));
        Assert.Equal([0.04, 0.04 / Math.E, 0.04 / Math.E, 0.04], covariance, (a, b) => Math.Abs(a - b) < 1e-6);
    }

    [Fact]
    public void The_static_covariance_is_that_of_past_errors_at_the_same_lag()
    {
        var learned = new StaticCovariance(0);
        for (int i = 0; i < 2000; i++)
            learned.Learn(lagHours: 1, i % 2 == 0 ? [0.2, 0.3] : [0, -0.3], weight: 1);
        double[] means = new double[2], covariance = new double[4];

        learned.Read(lagHours: 1, means, covariance);

        Assert.Equal([0.1, 0], means, (a, b) => Math.Abs(a - b) < 1e-3);
        Assert.Equal([0.01, 0.03, 0.03, 0.09], covariance, (a, b) => Math.Abs(a - b) < 1e-3);
    }

    /// <summary>The model always says 0.6, while the sky keeps another index for a day.</summary>
    [Theory]
    [InlineData(Variables.Ghi, 1)]
    [InlineData(Variables.Ghi, 11)]
    [InlineData(Variables.PowerKw, 1)]
    public void The_morning_corrects_today_and_leaves_tomorrow_alone(string variable, int members)
    {
        double Value(DateTimeOffset start, double index) =>
            variable == Variables.Ghi ? index * _site.ClearWm2(start, SimulatedSite.Hour) : _site.PowerKw(start, index);
        void Measure(DateTimeOffset start, double index) =>
            _site.Engine.Observe(new("sensor", variable, new(start, start + SimulatedSite.Hour), Value(start, index)));
        var midnight = _site.Live(
            Sites.June, Days, start => Measure(start, SimulatedSite.DailyIndex(start)),
            run => _site.Product(run, (_, member) => 0.6 + (0.04 * (member - (members / 2))), members));
        for (int hour = 0; hour < 10; hour++)
            Measure(midnight.AddHours(hour), 0.25);

        var issued = midnight.AddHours(10);
        Forecast forecast = _site.Engine.Issue(issued, issued, 26);

        float[] mean = (variable == Variables.Ghi ? forecast.Ghi : forecast.PowerKw)!.Mean;
        Assert.InRange(mean[1], Value(issued.AddHours(1), 0.2), Value(issued.AddHours(1), 0.32));
        Assert.InRange(mean[25], Value(issued.AddHours(25), 0.45), Value(issued.AddHours(25), 0.7));
    }

    [Fact]
    public void A_map_corrects_the_model_where_there_is_no_sensor()
    {
        var issued = Sites.June.AddHours(11);
        _site.Engine.Accept(_site.Product(Sites.June, (_, _) => 0.9));
        double before = _site.GhiIndexAt(issued, 0).Mean;
        float[] overcast = [.. Enumerable.Repeat((float)(0.2 * _site.ClearWm2(issued, TimeSpan.FromMinutes(5))), 25)];

        Assert.Null(_site.Engine.Accept(
            new SatelliteProduct("sat", issued, issued, SatelliteQuantity.Ghi, new(48.613, 2.108, 0.05, 5, 5), overcast)));

        Assert.Equal(0.9, before, 0.02);
        // By the assumed covariance, the gain at half an hour is 0.02 (e^(-0.5/0.7) + e^(-0.5/8)) / 0.045 = 0.635.
        Assert.Equal(0.9 - (0.635 * 0.7), _site.GhiIndexAt(issued, 0).Mean, 0.02);
    }

    /// <summary>The model's error is autoregressive from hour to hour.</summary>
    [Fact]
    public void Bands_are_calibrated_and_widen_with_the_lead()
    {
        var random = new SplitMix(1);
        double[] truth = new double[24 * (2 * Days + 1)];
        for (int hour = 1; hour < truth.Length; hour++)
            truth[hour] = 0.6 + (0.85 * (truth[hour - 1] - 0.6)) + (0.3 * (random.NextDouble() - 0.5));
        List<(int Lead, double Width, bool Holds)> bands = [];

        _site.Live(
            Sites.June.AddDays(-Days), 2 * Days,
            start =>
            {
                int hour = (int)(start - Sites.June.AddDays(-Days)).TotalHours;
                _site.MeasureGhi(start, truth[hour]);
                foreach (int lead in start >= Sites.June && start.Hour is >= 7 and <= 10 ? (int[])[0, 4] : [])
                {
                    (_, double low, double high) = _site.GhiIndexAt(start + SimulatedSite.Hour, lead);
                    bands.Add((lead, high - low, truth[hour + 1 + lead] is var index && low <= index && index <= high));
                }
            },
            run => _site.Product(run, (_, _) => 0.6));

        var byLead = bands.ToLookup(band => band.Lead);
        Assert.All(byLead, group => Assert.InRange(group.Average(band => band.Holds ? 1.0 : 0), 0.72, 0.9));
        Assert.True(byLead[4].Average(band => band.Width) > 1.3 * byLead[0].Average(band => band.Width));
    }
}
