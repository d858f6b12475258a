using System.Globalization;
using SolarEdge.Configuration;
using SolarEdge.Service.Mqtt;
using SolarEdge.Service.State;

namespace SolarEdge.Service.Tests.State;

public sealed class ScheduleTests
{
    [Theory]
    [InlineData("UTC", "2020-06-01T12:00:00Z", "2020-06-01T12:00:00Z", "2020-06-04T12:00:00Z")]
    [InlineData("UTC", "2020-06-01T12:03:10Z", "2020-06-01T12:00:00Z", "2020-06-04T12:15:00Z")]
    [InlineData("UTC", "2020-06-01T00:00:00Z", "2020-06-01T00:00:00Z", "2020-06-04T00:15:00Z")]
    // Three days of 73 hours, and three of 71.
    [InlineData("Europe/Paris", "2020-10-23T22:05:00Z", "2020-10-23T22:00:00Z", "2020-10-26T23:15:00Z")]
    [InlineData("Europe/Paris", "2020-03-27T23:00:00Z", "2020-03-27T23:00:00Z", "2020-03-30T23:00:00Z")]
    // Santiago's clocks went back at the third midnight, and in September skipped it.
    [InlineData("America/Santiago", "2020-04-02T03:00:00Z", "2020-04-02T03:00:00Z", "2020-04-05T04:15:00Z")]
    [InlineData("America/Santiago", "2020-09-03T04:00:00Z", "2020-09-03T04:00:00Z", "2020-09-06T04:15:00Z")]
    public void The_horizon_covers_72_hours_and_passes_the_third_midnight(string zone, string issued, string start, string end)
    {
        var horizon = Schedule.Steps(Time(issued), new ForecastSettings().Horizon, TimeZoneInfo.FindSystemTimeZoneById(zone));

        Assert.Equal((Time(start), Time(end)), (horizon.Start, horizon.Start + horizon.StepCount * Schedule.Step));
    }

    [Theory]
    [InlineData("2020-06-01T12:03:10Z", "2020-06-01T12:05:05Z")]
    [InlineData("2020-06-01T12:05:01Z", "2020-06-01T12:05:05Z")]
    [InlineData("2020-06-01T12:05:05Z", "2020-06-01T12:10:05Z")]
    [InlineData("2020-06-01T12:05:04.998Z", "2020-06-01T12:10:05Z")]
    public void Regular_forecasts_follow_the_five_minute_marks(string now, string next) =>
        Assert.Equal(Time(next), Time(now) + Schedule.UntilNextIssue(Time(now)));

    [Fact]
    public void The_back_off_doubles_up_to_a_minute_and_can_start_over()
    {
        var backoff = new Backoff("solaredge-field");

        Assert.All(
            [1, 2, 4, 8, 16, 32, 60, 60, 60],
            (int ceiling) => Assert.InRange(backoff.Next().TotalSeconds, 0.75 * ceiling, ceiling));
        backoff.Reset();
        Assert.InRange(backoff.Next().TotalSeconds, 0.75, 1);
    }

    private static DateTimeOffset Time(string text) => DateTimeOffset.Parse(text, CultureInfo.InvariantCulture);
}
