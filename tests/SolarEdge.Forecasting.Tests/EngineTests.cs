using CsCheck;
using SolarEdge.Forecasting.Model;
using SolarEdge.Forecasting.Tests.Support;
using SolarEdge.Physics;
using static SolarEdge.Forecasting.Tests.Support.SimulatedSite;
using static SolarEdge.Forecasting.Tests.Support.Sites;

namespace SolarEdge.Forecasting.Tests;

public class EngineTests
{
    public static TheoryData<string> Methods => [.. Engine.Methods];

    [Fact]
    public void With_nothing_known_the_forecast_is_wide_and_sensible()
    {
        var (mean, low, high) = new SimulatedSite(Paris, Hourly()).GhiIndexAt(June, 12);

        Assert.InRange(mean, 0.5, 0.85);
        Assert.InRange(low, 0.05, 0.45);
        Assert.InRange(high, 0.9, 1.15);
    }

    [Theory]
    [InlineData(0.2, 0.1, 0.42)]
    [InlineData(1.0, 0.85, 1.05)]
    public void With_no_history_it_follows_a_product(double index, double lowest, double highest)
    {
        var site = new SimulatedSite(Paris, Hourly());
        site.Engine.Accept(site.Product(June, (_, _) => index));

        var (mean, low, high) = site.GhiIndexAt(June, 12);

        Assert.InRange(mean, lowest, highest);
        Assert.True(high - low > 0.05);
    }

    [Fact]
    public void Shrinking_changes_no_forecast()
    {
        float[][] Quantiles(bool shrinks)
        {
            var site = new SimulatedSite(Paris, Hourly());
            var now = site.Live(June, 20, runAt: run => site.Product(run, (time, _) => DailyIndex(time)), measure: start =>
            {
                site.MeasureGhi(start, DailyIndex(start));
                if (shrinks && start.Hour is 5 or 13)
                    site.Engine.Shrink();
            });
            return site.Engine.Issue(now, now, 48).Ghi!.Quantiles;
        }

        Assert.Equal(Quantiles(shrinks: false), Quantiles(shrinks: true));
    }

    [Fact]
    public void An_odd_value_at_dusk_hardly_moves_the_afternoon()
    {
        double Afternoon(double duskIndex)
        {
            var site = new SimulatedSite(Paris, Hourly());
            site.Engine.Accept(site.Product(June, (time, _) => time.Hour == 19 ? duskIndex : 0.2));
            return site.GhiIndexAt(June, 16).Mean;
        }

        Assert.Equal(Afternoon(0.2), Afternoon(4), 0.04);
    }

    [Fact]
    public void It_learns_that_a_model_is_too_dark()
    {
        var site = new SimulatedSite(Paris, Hourly());
        var now = site.Live(June, 90, time => site.MeasureGhi(time, DailyIndex(time)), run =>
            site.Product(run, (time, _) => 0.6 * DailyIndex(time)));

        Assert.Equal(DailyIndex(now), site.GhiIndexAt(now, 12).Mean, 0.06);
    }

    [Fact]
    public void When_products_stop_the_bands_widen_and_the_inputs_say_so()
    {
        var site = new SimulatedSite(Paris, Hourly());
        void Measure(DateTimeOffset time) => site.MeasureGhi(time, DailyIndex(time));
        var now = site.Live(June, 60, Measure, run => site.Product(run, (time, _) => DailyIndex(time)));
        var online = site.GhiIndexAt(now, 12);
        InputState StateAt(DateTimeOffset time) =>
            site.Engine.Issue(time, time, 1).Inputs.Single(input => input.Source == "model").State;
        Assert.Equal(InputState.Fresh, StateAt(now));
        Assert.Equal(InputState.Stale, StateAt(now.AddHours(40)));

        now = site.Live(now.AddDays(2), 3, Measure);

        var offline = site.GhiIndexAt(now, 12);
        Assert.Equal(InputState.Missing, StateAt(now));
        Assert.True(offline.High - offline.Low > 2 * (online.High - online.Low));
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void Asking_for_forecasts_changes_no_later_forecast(string method)
    {
        float[][] Run(bool askOften)
        {
            var site = new SimulatedSite(Paris, Hourly(method));
            void Measure(DateTimeOffset time)
            {
                site.MeasureGhi(time, DailyIndex(time));
                if (askOften && time.Hour % 5 == 0)
                    site.Engine.Issue(time.AddMinutes(67), time.AddHours(1), 30);
            }
            var now = site.Live(June, 25, Measure, run =>
                site.Product(run, (time, m) => DailyIndex(time) * (0.8 + (0.05 * m)), members: 5));
            return site.Engine.Issue(now, now, 48).Ghi!.Quantiles;
        }

        Assert.Equal(Run(askOften: false), Run(askOften: true));
    }

    [Fact]
    public void Without_a_meter_power_follows_the_pyranometer_through_the_plant()
    {
        var site = new SimulatedSite(Paris, Hourly());
        var now = site.Live(June, 40, time => site.MeasureGhi(time, 0.3));

        Assert.Equal(site.PowerKw(now.AddHours(12), 0.3), site.Engine.Issue(now, now, 13).PowerKw!.Quantiles[9][12], 12.0);
    }

    [Fact]
    public void With_only_a_meter_it_learns_a_plant_that_is_smaller_than_described()
    {
        var site = new SimulatedSite(Paris, Hourly());
        double PowerKw(DateTimeOffset time) => 0.7 * site.PowerKw(time, DailyIndex(time));
        void Measure(DateTimeOffset time) =>
            site.Engine.Observe(new("meter", Variables.PowerKw, new(time, time + Hour), PowerKw(time)));
        Product Run(DateTimeOffset run) => site.Product(run, (time, _) => DailyIndex(time));
        var now = site.Live(June, 90, Measure, Run);

        double errorKw = 0;
        for (int day = 0; day < 10; day++, now = site.Live(now, 1, Measure, Run))
            errorKw += Math.Abs(site.Engine.Issue(now, now, 12).PowerKw!.Mean[11] - PowerKw(now.AddHours(11))) / 10;

        // Taking the plant as described would miss by about 90 kW.
        Assert.InRange(errorKw, 0, 20);
    }

    [Fact]
    public void A_named_method_that_abstains_is_counted_and_climatology_stands_in()
    {
        ForecastSeries Ghi(string method) =>
            new Engine(Paris, Hourly(method)).Issue(June.AddHours(10), June.AddHours(10), 3).Ghi!;

        Assert.Equal(3, Ghi("raw").Abstentions);
        Assert.Equal(0, Ghi("climatology").Abstentions);
        Assert.Equal(Ghi("climatology").Quantiles, Ghi("raw").Quantiles);
    }

    [Fact]
    public void A_leap_of_decades_costs_nothing()
    {
        var site = new SimulatedSite(Paris, Hourly());
        site.Live(DateTimeOffset.UnixEpoch, 1, time => site.MeasureGhi(time, 0.5));

        Assert.InRange(site.GhiIndexAt(June, 12).Mean, 0.3, 0.9);
    }

    [Fact]
    public void Anywhere_and_at_any_time_quantiles_are_ordered_zero_at_night_and_within_the_limit() =>
        Gen.Select(Gen.Double[-89, 89], Gen.Double[-180, 180], Gen.Int[0, 365], Gen.Double[0, 1.2]).Sample(
            (latitude, longitude, day, index) =>
            {
                Site place = At(latitude, longitude);
                var site = new SimulatedSite(place, new());
                var now = site.Live(June.AddDays(day), 2, time => site.MeasureGhi(time, index), run =>
                    site.Product(run, (_, m) => index * m / 2, 3, 8, 6));
                Forecast forecast = site.Engine.Issue(now, now, 288);

                for (int step = 0; step < 288; step++)
                {
                    bool night = SolarPosition.At(place.Location, now.AddMinutes((15 * step) + 7.5)).ZenithDeg > 93;
                    foreach (var (series, limit) in new[] { (forecast.Ghi!, 2300f), (forecast.PowerKw!, 500f) })
                    {
                        float[] quantiles = [.. series.Quantiles.Select(level => level[step])];
                        Assert.Equal(quantiles.Order(), quantiles);
                        Assert.All(quantiles.Append(series.Mean[step]), value => Assert.InRange(value, 0, night ? 0 : limit));
                    }
                }
            },
            seed: "0N0XIzNsQ0O2",
            iter: 30,
            threads: 1);

    [Theory]
    [InlineData(78.2, 6, true)]
    [InlineData(78.2, 12, false)]
    [InlineData(-77.8, 12, true)]
    public void Polar_day_is_lit_and_polar_night_dark_at_every_step(double latitude, int month, bool lit)
    {
        var now = new DateTimeOffset(2021, month, 15, 0, 0, 0, TimeSpan.Zero);

        Assert.All(new Engine(At(latitude, 179.9), new()).Issue(now, now, 288).Ghi!.Mean, mean => Assert.Equal(lit, mean > 0));
    }
}
