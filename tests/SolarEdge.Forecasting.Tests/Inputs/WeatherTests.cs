using SolarEdge.Forecasting.Model;
using SolarEdge.Forecasting.Tests.Support;
using static SolarEdge.Forecasting.Tests.Support.Sites;

namespace SolarEdge.Forecasting.Tests.Inputs;

public class WeatherTests
{
    private readonly SimulatedSite _site = new(Paris, new() { Method = "raw" });

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    [InlineData(6)]
    public void Coarse_steps_keep_their_energy_at_fifteen_minutes(int stepHours)
    {
        WeatherProduct product = _site.Product(June, (time, _) =>
            0.6 + (0.4 * Math.Sin((time - June).TotalHours / 4)), 1, 48 / stepHours, stepHours);
        _site.Engine.Accept(product);

        float[] fine = _site.Engine.Issue(June, June, 192).Ghi!.Mean;

        Assert.All(fine.Chunk(4 * stepHours).Zip(product.Variables["ghi"][0]), pair =>
            Assert.Equal(pair.Second, pair.First.Average(), 0.05));
    }

    [Fact]
    public void Within_a_coarse_step_the_index_follows_the_trend()
    {
        _site.Engine.Accept(_site.Product(June, (time, _) => time.Hour / 24.0, steps: 8, stepHours: 3));

        Assert.True(IndexAt(9) < 0.34 && IndexAt(11.75) > 0.41);
    }

    [Fact]
    public void An_older_run_serves_the_steps_that_a_newer_one_lacks_in_whatever_order_they_come()
    {
        WeatherProduct older = _site.Product(June.AddHours(-6), (_, _) => 0.3), newer = _site.Product(June, (_, _) =>
            0.9, steps: 24);
        foreach (WeatherProduct product in new[] { newer, older, older, newer, older })
            Assert.Null(_site.Engine.Accept(product with { Available = June }));

        Assert.Equal(0.9, IndexAt(12), 0.001);
        Assert.Equal(0.3, IndexAt(36), 0.001);
    }

    [Fact]
    public void Many_short_runs_do_not_push_out_a_long_one()
    {
        _site.Engine.Accept(_site.Product(June.AddHours(-30), (_, _) => 0.3, steps: 96));
        for (int hour = -29; hour <= 0; hour++)
            _site.Engine.Accept(_site.Product(June.AddHours(hour), (_, _) => 0.9, steps: 18));

        Assert.Equal(0.3, IndexAt(36), 0.001);
    }

    [Fact]
    public void The_only_run_for_today_outlasts_many_for_tomorrow()
    {
        _site.Engine.Accept(_site.Product(June.AddHours(-20), (_, _) => 0.3, steps: 36));
        for (int hour = -19; hour <= 0; hour++)
        {
            DateTimeOffset run = June.AddHours(hour);
            _site.Engine.Accept(_site.Product(June.AddDays(1), (_, _) => 0.9) with { Run = run, Available = run });
        }

        Assert.Equal(0.3, IndexAt(12), 0.001);
    }

    [Fact]
    public void A_run_sent_again_with_gaps_keeps_its_first_values_there()
    {
        _site.Engine.Accept(_site.Product(June, (_, _) => 0.3));
        _site.Engine.Accept(_site.Product(June, (time, _) => time.Hour < 13 ? double.NaN : 0.5));

        Assert.Equal(0.3, IndexAt(10), 0.001);
        Assert.Equal(0.5, IndexAt(15), 0.001);
    }

    [Fact]
    public void A_gap_in_one_member_takes_the_mean_of_the_rest_and_a_gap_in_all_the_older_run()
    {
        _site.Engine.Accept(_site.Product(June.AddHours(-6), (_, _) => 0.2));
        _site.Engine.Accept(_site.Product(June, (time, member) =>
            time.Hour == 14 || (member == 0 && time.Hour is >= 9 and < 13) ? double.NaN : 0.8, 3));

        Assert.Equal(0.8, IndexAt(11), 0.001);
        Assert.Equal(0.2, IndexAt(14), 0.001);
    }

    [Fact]
    public void A_providers_power_is_followed_without_a_meter()
    {
        WeatherProduct product = _site.Product(June, (_, _) => 0.2);
        float[] powerKw = product.Variables["ghi"][0];
        _site.Engine.Accept(product with { Variables = new Dictionary<string, float[][]> { ["power_kw"] = [powerKw] } });

        Assert.Equal(powerKw[12], _site.Engine.Issue(June, June, 52).PowerKw!.Mean[48..].Average(), 0.05);
    }

    [Fact]
    public void A_source_past_the_limit_is_refused_until_another_has_run_out()
    {
        for (int i = 0; i < 16; i++)
            Assert.Null(_site.Engine.Accept(_site.Product(June, (_, _) => 0.5, source: $"model-{i}")));

        Assert.Contains("16 other weather sources", _site.Engine.Accept(_site.Product(June, (_, _) => 0.5, source: "late")));
        Assert.Null(_site.Engine.Accept(_site.Product(June.AddDays(3), (_, _) => 0.5, source: "late")));
    }

    private double IndexAt(double hours) =>
        _site.Engine.Issue(June, June, (int)(4 * hours) + 1).Ghi!.Mean[^1] / _site.ClearWm2(
            June.AddHours(hours), TimeSpan.FromMinutes(15));
}
