using static SolarEdge.Physics.Tests.Sites;

namespace SolarEdge.Physics.Tests;

public class IntervalMeanTests
{
    [Theory]
    [InlineData(39.7, -105.2, "2025-03-10T00:00Z", 15)]
    [InlineData(39.7, -105.2, "2025-03-10T00:00Z", 360)]
    [InlineData(-16.8, 180, "2024-12-31T12:00Z", 60)]
    [InlineData(0, 0, "2025-03-20T00:00Z", 15)]
    [InlineData(66.4, 25, "2025-12-21T00:00Z", 60)]
    [InlineData(78.2, 15.6, "2025-06-21T00:00Z", 180)]
    public void Means_match_a_fine_sum_all_day(double latitudeDeg, double longitudeDeg, string day, int minutes)
    {
        var location = new Location(latitudeDeg, longitudeDeg);
        for (DateTimeOffset start = Time(day); start < Time(day).AddDays(1); start = start.AddMinutes(minutes))
        {
            DateTimeOffset end = start.AddMinutes(minutes);
            var suns = Enumerable.Range(0, minutes * 30)
                .Select(i => SolarPosition.At(location, start.AddSeconds(2 * i + 1)))
                .ToList();

            Assert.Equal(
                suns.Average(sun => sun.ExtraterrestrialHorizontalWm2),
                IntervalMean.ExtraterrestrialHorizontalWm2(location, start, end), 0.05);
            Assert.Equal(
                suns.Average(sun =>
                    ClearSky.Ineichen(sun, 0, 3).GhiWm2), IntervalMean.Ineichen(location, start, end, 3).GhiWm2, 0.1);
            Assert.Equal(
                suns.Average(sun => ClearSky.Esra(sun, 0, 3).GhiWm2), IntervalMean.Esra(location, start, end, 3).GhiWm2, 0.1);
            Assert.Equal(
                suns.Average(sun =>
                    ClearSky.Bird(sun, new()).GhiWm2), IntervalMean.Bird(location, start, end, new()).GhiWm2, 0.1);
        }
    }

    [Fact]
    public void An_hour_that_ends_just_after_sunrise_has_light()
    {
        DateTimeOffset sunrise = MinutesOfDay("2025-03-10T00:00-07:00").First(time => SolarPosition.At(Golden, time).IsUp);

        Assert.True(IntervalMean.Ineichen(Golden, sunrise.AddMinutes(-59), sunrise.AddMinutes(1), 3).GhiWm2 > 0);
        Assert.Equal(default, IntervalMean.Ineichen(Golden, sunrise.AddMinutes(-61), sunrise.AddMinutes(-1), 3));
    }

    [Fact]
    public void A_year_over_the_globe_averages_a_quarter_of_the_solar_constant()
    {
        DateTimeOffset start = Time("2025-01-01T00:00Z");
        double meanWm2 = Enumerable.Range(0, 12)
            .Select(band => new Location(double.RadiansToDegrees(Math.Asin((band + 0.5) / 6 - 1)), 0))
            .Average(location => IntervalMean.ExtraterrestrialHorizontalWm2(location, start, start.AddDays(365)));

        Assert.Equal(1361.1 / 4, meanWm2, 0.5);
    }

    [Fact]
    public void Polar_night_is_exactly_dark() =>
        Assert.Equal(default, IntervalMean.Esra(Longyearbyen, Time("2025-12-01T00:00Z"), Time("2026-01-01T00:00Z"), 2));

    [Fact]
    public void An_empty_interval_is_refused() =>
        Assert.Throws<ArgumentOutOfRangeException>(
            () => IntervalMean.ExtraterrestrialHorizontalWm2(Golden, Time("2025-12-01T00:00Z"), Time("2025-12-01T00:00Z")));
}
