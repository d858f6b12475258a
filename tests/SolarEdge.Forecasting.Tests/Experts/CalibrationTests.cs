using SolarEdge.Forecasting.Model;
using SolarEdge.Forecasting.Numerics;
using SolarEdge.Forecasting.Tests.Support;
using static SolarEdge.Forecasting.Tests.Support.SimulatedSite;
using static SolarEdge.Forecasting.Tests.Support.Sites;

namespace SolarEdge.Forecasting.Tests.Experts;

public class CalibrationTests
{
    public static TheoryData<string> Methods =>
        ["anen-control", "lqr-control", "lqr-mean", "lqr-spread", "ngr", "gev", "ridge", "neighbours", "downscale"];

    [Theory]
    [MemberData(nameof(Methods))]
    public void A_dark_model_with_one_member_is_corrected(string method)
    {
        var site = new SimulatedSite(Paris, Hourly(method));
        var now = site.Live(
            June,
            100,
            time => site.MeasureGhi(time, DailyIndex(time)),
            run => site.Product(run, (time, _) => 0.7 * DailyIndex(time)));

        Assert.Equal(DailyIndex(now), site.GhiIndexAt(now, 12).Mean, 0.05);
        Assert.Equal(0, site.Engine.Issue(now, now, 24).Ghi!.Abstentions);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void A_plant_that_gives_nothing_is_forecast_to_give_next_to_nothing(string method)
    {
        var site = new SimulatedSite(Paris, Hourly(method) with { Targets = [Variables.PowerKw] });
        var now = site.Live(
            June,
            60,
            time => site.Engine.Observe(new("meter", Variables.PowerKw, new(time, time + Hour), 0)),
            run => site.Product(run, (time, member) => DailyIndex(time) - (0.02 * member), members: 3));

        Forecast forecast = site.Engine.Issue(now, now, 13);

        Assert.Contains(HealthReason.PlantChanged, forecast.HealthReasons!);
        Assert.InRange(forecast.PowerKw!.Quantiles[9][12], 0, 25);
    }

    [Theory]
    [InlineData("lqr-spread")]
    [InlineData("ngr")]
    [InlineData("gev")]
    [InlineData("ridge")]
    public void The_band_follows_the_spread_of_the_members(string method)
    {
        static double Doubt(DateTimeOffset time) => time.DayOfYear % 2 == 0 ? 0.05 : 0.3;
        static double Noise(DateTimeOffset time) => (2 * new SplitMix((ulong)time.ToUnixTimeSeconds()).NextDouble()) - 1;
        var site = new SimulatedSite(Paris, Hourly(method));
        var now = site.Live(
            June,
            120,
            time => site.MeasureGhi(time, 0.5 + (Doubt(time) * Noise(time))),
            run => site.Product(run, (time, member) => 0.5 + (Doubt(time) * (member - 2) / 2), members: 5));

        foreach (int hoursAhead in new[] { 12, 36 })
        {
            var (_, low, high) = site.GhiIndexAt(now, hoursAhead);
            // P10 to P90 of a uniform error spans 0.8 of its range.
            Assert.Equal(1.6 * Doubt(now.AddHours(hoursAhead)), high - low, 0.08);
        }
    }
}
