using SolarEdge.Forecasting.Model;
using SolarEdge.Forecasting.Quality;
using SolarEdge.Forecasting.Sky;
using SolarEdge.Physics.Plants;

namespace SolarEdge.Forecasting.Tests.Quality;

/// <summary>Slow faults, planted in real series.</summary>
public class AlertTests
{
    private static readonly Lazy<(Site Site, Measurement[] Rows)> Boulder = new(() => RealSeries.Ghi("tbl"));

    [Theory]
    [InlineData("dtu")]
    [InlineData("bon")]
    [InlineData("tbl")]
    public void A_tended_station_raises_nothing(string name)
    {
        var (site, rows) = RealSeries.Ghi(name);
        Assert.Empty(QualityReview.Of(site, rows).Alerts);
    }

    [Theory]
    [InlineData(30, "late")]
    [InlineData(-60, "early")]
    [InlineData(7 * 60, "late")]
    public void A_shifted_clock_is_raised_and_cleared(int minutes, string direction)
    {
        var shift = TimeSpan.FromMinutes(minutes);
        var (alert, cleared) = Assert.Single(AlertsOf((row, day) => day is >= 100 and < 130
            ? row with { Interval = new(row.Interval.Start + shift, row.Interval.End + shift) }
            : row));

        Assert.Equal(AlertKind.Clock, alert.Kind);
        Assert.Contains(direction, alert.Message);
        Assert.InRange(DayOf(alert.Since), 100, 110);
        Assert.InRange(DayOf(cleared!.Value), 130, 140);
    }

    [Fact]
    public void A_shadow_is_found_at_its_hour()
    {
        var (alert, _) = Assert.Single(AlertsOf((row, _) =>
            row.Interval.Start is { Hour: 18, Minute: < 25 } ? row with { Value = 0.3 * row.Value } : row));

        Assert.Equal(AlertKind.Shade, alert.Kind);
        Assert.Contains("18:00 UTC", alert.Message);
    }

    [Fact]
    public void An_offset_shows_at_night() =>
        Assert.Contains(
            AlertsOf((row, _) => row with { Value = row.Value + 8 }), raised => raised.Alert.Kind == AlertKind.Offset);

    [Fact]
    public void A_sensor_that_leans_east_raises_an_alert_and_keeps_its_values()
    {
        var rows = RealSeries.DtuRows((Variables.Ghi, 1), (Variables.Dni, 2));
        var sun = new SunTable(RealSeries.Dtu.Location);
        var tilted = rows.GroupBy(row => row.Interval).Where(minute => minute.Count() == 2).Select(minute =>
        {
            var position = sun.At(Period.Of(minute.Key).Centre);
            double east = double.SinPi(position.ZenithDeg / 180) * double.SinPi(position.AzimuthDeg / 180);
            double gain = Math.Max(double.SinPi(5 / 180.0) * east, -position.CosZenith);
            return minute.First() with { Value = minute.First().Value + (minute.Last().Value * gain) };
        });

        var review = QualityReview.Of(RealSeries.Dtu, tilted);

        Assert.Contains(review.Alerts, raised => raised.Alert.Kind == AlertKind.Tilt && raised.Alert.Message.Contains("east"));
        Assert.InRange(review.Flags.Average(flag => flag == FailedChecks.None ? 0.0 : 1), 0, 0.01);
    }

    [Fact]
    public void Of_two_sensors_the_soiled_one_is_named_until_it_is_cleaned()
    {
        var (alert, cleared) = Assert.Single(AlertsOfPair(day => day is > 100 and < 140 ? 1 - (0.003 * (day - 100)) : 1));

        Assert.Equal((AlertKind.Soiling, "second"), (alert.Kind, alert.Sensor));
        Assert.InRange(DayOf(alert.Since), 113, 135);
        Assert.InRange(DayOf(cleared!.Value), 140, 155);
    }

    [Fact]
    public void A_slow_loss_is_drift()
    {
        var (alert, _) = Assert.Single(AlertsOfPair(day => 1 - (0.08 * day / 365)));
        Assert.Equal((AlertKind.Drift, "second"), (alert.Kind, alert.Sensor));
    }

    [Fact]
    public void A_lone_sensor_is_held_against_the_clear_sky() => Assert.Contains(
        AlertsOf((row, day) => day > 200 ? row with { Value = 0.8 * row.Value } : row),
        raised => raised.Alert.Kind == AlertKind.Soiling && DayOf(raised.Alert.Since) > 200);

    [Fact]
    public void A_real_sensor_that_reads_high_raises_an_alert_and_few_rare_limits()
    {
        var site = RealSeries.At(36.70761, 113.89999, 100) with
        {
            Plant = new Plant([new("main", 20_000)], [new("field", "main", 20_000, 33, 180)], []),
        };

        var review = QualityReview.Of(site, RealSeries.Case("plant-08").Where(row => row.Variable == Variables.Ghi));

        Assert.Contains(review.Alerts, raised => raised.Alert.Kind == AlertKind.Tilt);
        Assert.InRange(review.Flags.Average(flag => flag == FailedChecks.RareLimit ? 1.0 : 0), 0, 0.005);
    }

    private static double DayOf(DateTimeOffset time) => (time - Boulder.Value.Rows[0].Interval.Start).TotalDays;

    private static IReadOnlyList<(Alert Alert, DateTimeOffset? Cleared)> AlertsOf(Func<Measurement, double, Measurement> spoil) =>
        QualityReview.Of(Boulder.Value.Site, Boulder.Value.Rows.Select(row => spoil(row, DayOf(row.Interval.Start)))).Alerts;

    private static IReadOnlyList<(Alert Alert, DateTimeOffset? Cleared)> AlertsOfPair(Func<double, double> gainOn) =>
        QualityReview.Of(Boulder.Value.Site, Boulder.Value.Rows.SelectMany(row =>
            new[] { row, row with { Sensor = "second", Value = row.Value * gainOn(DayOf(row.Interval.Start)) } })).Alerts;
}
