using MathNet.Numerics.Distributions;
using SolarEdge.Forecasting.Numerics;
using SolarEdge.Forecasting.Verification;
using SolarEdge.Forecasting.Verification.Scoring;
using static SolarEdge.Forecasting.Tests.Verification.Bench;

namespace SolarEdge.Forecasting.Tests.Verification;

public sealed class ScoreTests
{
    private const double Tolerance = 1e-6;

    [Fact]
    public void Scores_of_the_mean_match_a_worked_example()
    {
        var observed = Measured((Hours(9), 400), (Hours(10), 600), (Hours(11), 500), (Hours(12), 700));

        var scores = Verify(observed, [Row(0, 9, 500), Row(0, 10, 500), Row(0, 11, 500), Row(0, 12, 900)]).Overall!;

        Near([50, 100, Math.Sqrt(15000)], scores.Bias.Value, scores.Mae.Value, scores.Rmse.Value);
        Near([50 / 550.0, 100 / 550.0, Math.Sqrt(15000) / 550], scores.RelativeBias, scores.RelativeMae, scores.RelativeRmse);
        Near([Math.Sqrt(0.6), 100], scores.Correlation, scores.Ksi);
        var ramps = scores.Ramps!;
        Near([3, 500 / 180.0, 400 / 180.0, 500 / 180.0], ramps.Count, ramps.ObservedMean, ramps.ForecastMean, ramps.Mae);
        Near([200 / 60.0, 400 / 60.0, 500 / 180.0], ramps.ObservedP95, ramps.ForecastP95, ramps.Ksi);
        Assert.Null(scores.Probabilistic);
        Assert.Equal(double.NaN, scores.Mae.Low);
    }

    [Fact]
    public void Scores_of_the_quantiles_match_a_worked_example()
    {
        var observed = Measured((Hours(10), 500), (Hours(11), 100));

        var scores = Verify(observed, [Row(0, 10, 400, 200, 400, 600), Row(0, 11, 400, 200, 400, 600)]).Overall!.Probabilistic!;

        Near([1300 / 9.0, 250 / 3.0, Math.Sqrt(80000 / 3.0)], scores.Crps.Value, scores.Pinball, scores.Spread);
        var parts = scores.Decomposition;
        Near([25 + (200 / 36.0) + (200 / 144.0), -12.5, 100], parts.Reliability, parts.Resolution, parts.Uncertainty);
        Near([0.5, 0, 0.5, 0], [.. scores.RankHistogram]);
        Near([0.5, 0.5, 1], [.. scores.ByLevel.Select(level => level.ObservedBelow)]);
        Assert.Equal(new IntervalScores(0.25, 0.75, 0.5, 400), Assert.Single(scores.Intervals));
        Near([200, scores.Crps.Value], scores.McCrps.MeanOnly, 200 - scores.McCrps.VarianceGain - scores.McCrps.ShapeGain);
        Assert.Equal(Math.Sqrt(50000), Assert.Single(scores.SpreadAgainstError).Rmse, Tolerance);
    }

    [Fact]
    public void Brier_score_sums_over_the_sky_classes()
    {
        var cloudy = new Observation(500, Clear: 800, 0, false);

        Assert.Equal(2 / 3.0, new Ensemble(Ensemble.Even(3)).LossesOf(400, [200, 400, 600], cloudy).Brier, Tolerance);
        Assert.Equal((0, 2), (Ensemble.None.LossesOf(330, [], cloudy).Brier, Ensemble.None.LossesOf(530, [], cloudy).Brier));
    }

    [Fact]
    public void Uneven_levels_give_the_integral_of_their_step_function()
    {
        // The weights are 5, 8 and 5 eighteenths.
        double integral = (200 * Math.Pow(5 / 18.0, 2)) + (100 * Math.Pow(13 / 18.0, 2)) + (100 * Math.Pow(5 / 18.0, 2));

        Assert.Equal(
            integral, new Ensemble([0.1, 0.5, 0.9]).LossesOf(400, [200, 400, 600], new(500, 800, 0, false)).Crps, Tolerance);
    }

    [Theory]
    [InlineData(30, 20, 19.88848008)] // By SciPy's quadrature of the definition.
    [InlineData(-30, 20, 19.88848008)]
    [InlineData(-30, 0, 30)]
    public void Gaussian_crps_matches_its_definition(double error, double sigma, double expected) =>
        Assert.Equal(expected, QuantileTerms.CrpsOfGaussian(error, sigma), Tolerance);

    [Fact]
    public void A_tie_is_shared_among_its_ranks_and_is_covered()
    {
        var scores = Verify(Measured((Hours(10), 100)), [Row(0, 10, 110, 100, 100, 130)]).Overall!.Probabilistic!;

        Near([1 / 3.0, 1 / 3.0, 1 / 3.0, 0], [.. scores.RankHistogram]);
        Assert.Equal(1, scores.Intervals[0].Coverage);
    }

    [Fact]
    public void A_calibrated_gaussian_forecast_has_the_scores_of_theory()
    {
        const double Sigma = 40;
        var random = new SplitMix(7);
        double[] offsets = [.. Ensemble.Even(199).Select(level => Normal.InvCDF(0, Sigma, level))];
        var cases = (from day in Enumerable.Range(0, 100) from hour in Enumerable.Range(8, 8) select (24 * day) + hour)
            .Select(hour =>
                (Hour: hour, Mean: 300 + (200 * random.NextDouble()), Noise: Normal.InvCDF(0, Sigma, random.NextDouble())))
            .ToList();

        var scores = Verify(
            Measured(cases.Select(row => (Hours(row.Hour), row.Mean + row.Noise))),
            cases.Select(row => Row(0, row.Hour, row.Mean, [.. offsets.Select(offset => row.Mean + offset)]))).Overall!;

        var quantiles = scores.Probabilistic!;
        Assert.InRange(Sigma / Math.Sqrt(Math.PI), quantiles.Crps.Low, quantiles.Crps.High);
        Assert.Equal(quantiles.Crps.Value, 2 * quantiles.Pinball, 0.2);
        Assert.Equal(0, quantiles.Decomposition.Reliability, 0.1);
        Assert.Equal(0, quantiles.McCrps.ShapeGain, 0.05);
        Assert.Equal(0.8, quantiles.Intervals.Single(band => band.LowLevel == 0.1).Coverage, 0.04);
        Assert.Equal(scores.Rmse.Value, quantiles.Spread, 3.0);
    }

    [Theory]
    [InlineData(5, 1)]
    [InlineData(60, 1)]
    [InlineData(61, 0)]
    [InlineData(3000, 0)]
    public void A_step_is_scored_only_if_at_most_a_minute_of_it_had_gone_at_the_issue(int secondsGone, int scored)
    {
        var row = new ForecastRow(At(10).AddSeconds(secondsGone), Hours(10), 700, [], []);

        var rows = Verify(Measured((Hours(10), 800)), [row]).Rows;

        Assert.Equal((scored, 1 - scored), (rows.Scored, rows.NotSelected));
    }

    [Fact]
    public void Each_row_is_scored_or_counted_and_falls_in_one_group_of_each_kind()
    {
        const int July = 30 * 24;
        var observed = Measured((Hours(10), 800), (Hours(11), 450), (Hours(12), 5000), (Hours(July + 10), 100), (Hours(23), 0));
        ForecastRow[] rows =
        [
            Row(10, 10, 700), Row(10, 11, 700), Row(10, 12, 700), Row(10, 23, 0), Row(11, 10, 700), Row(9, 10, double.NaN),
            Row(July - 20, July + 10, 700),
        ];

        var report = Verify(observed, rows);

        Assert.Equal(new RowCounts(7, 3, NotSelected: 1, Night: 1, Incomplete: 1, Unmeasured: 1, 0), report.Rows);
        Assert.Equal(1, observed.Counts.FailedChecks);
        Assert.Equal([(0, 60), (60, 120), (120, 31 * 60)], report.ByLead.Select(lead => (lead.OverMinutes, lead.UpToMinutes)));
        Assert.Equal([("2021-06", 2), ("2021-07", 1)], report.ByMonth.Select(month => (month.Name, month.Scores.Rows)));
        Assert.Equal(
            [("clear", 100), ("cloudy", 250), ("overcast", 600)],
            report.BySky.Select(sky => (sky.Name, sky.Scores.Mae.Value)));
        Assert.Equal(4, Verify(observed, rows, new() { IncludeNight = true }).Rows.Scored);
        Assert.Equal(1, Verify(observed, rows, new() { MinLead = TimeSpan.FromHours(1), To = At(July) }).Rows.Scored);
    }

    [Theory]
    [InlineData(-999, 1)]
    [InlineData(-9999, 1)]
    [InlineData(-20, 2)]
    public void A_mark_for_no_value_is_not_scored_in_a_forecast_or_its_reference(double mean, int scored)
    {
        var observed = Measured((Hours(10), 500), (Hours(11), 500));
        ForecastRow[] marked = [Row(0, 10, 400), Row(0, 11, mean)];
        var reference = new RecordedReference("provider", observed, new());
        Array.ForEach(marked, reference.Add);

        Assert.Equal(2 - scored, Verify(observed, marked).Rows.Incomplete);
        Assert.Equal(scored, Verify(observed, [Row(0, 10, 450), Row(0, 11, 450)], null, reference).Overall!.Skill!.Rows);
    }

    [Fact]
    public void Days_are_grouped_by_the_hourly_changes_of_their_index()
    {
        int[] hours = [9, 10, 11, 12, 33, 34, 35, 36, 57, 58, 59, 60];
        double[] swingByDay = [0.05, 0.15, 0.5];
        var observed = Measured(
            hours.Select(hour => (Hours(hour), Clear(Hours(hour)) * (1 - (hour % 2 * swingByDay[hour / 24])))));

        var groups = Verify(observed, hours.Select(hour => Row(0, hour, hour / 24))).ByVariability;

        Assert.Equal([("steady", 0), ("changing", 1), ("erratic", 2)], groups.Select(day => (day.Name, day.Scores.ForecastMean)));
    }

    private static void Near(double[] expected, params double[] actual) =>
        Assert.Equal(expected, actual, (a, b) => Math.Abs(a - b) < Tolerance);
}
