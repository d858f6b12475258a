using static SolarEdge.Physics.Tests.Sites;

namespace SolarEdge.Physics.Tests;

public class SolarPositionTests
{
    [Fact]
    public void Matches_the_SPA_vector()
    {
        SunPosition sun = SolarPosition.At(Golden, Time("2003-10-17T12:30:30-07:00"), pressureHpa: 820, tempAirC: 11);

        TestContext.Current.TestOutputHelper?.WriteLine($"{sun}");
        Assert.Equal(50.111622, sun.ApparentZenithDeg, 0.002);
        Assert.Equal(194.340241, sun.AzimuthDeg, 0.002);
        Assert.Equal(1361.1 / (0.9965423 * 0.9965423), sun.ExtraterrestrialNormalWm2, 0.3);
    }

    // At the pole the elevation is the declination, less 0.002° of parallax.
    [Theory]
    [InlineData("2024-03-20T03:06Z", 90, 0)]
    [InlineData("2024-06-20T20:51Z", 90, 23.438)]
    [InlineData("2024-09-22T12:44Z", -90, 0)]
    [InlineData("2024-12-21T09:20Z", -90, 23.438)]
    public void Equinoxes_and_solstices_are_right_at_the_poles(string time, double latitudeDeg, double elevationDeg) =>
        Assert.Equal(elevationDeg, 90 - SolarPosition.At(new(latitudeDeg, 0), Time(time)).ZenithDeg, 0.005);

    [Fact]
    public void Southern_sun_crosses_from_east_to_west_through_north()
    {
        var day = MinutesOfDay("2025-06-21T00:00+10:00")
            .Select(time => SolarPosition.At(Sydney, time))
            .Where(sun => sun.IsUp)
            .ToList();
        SunPosition noon = day.MinBy(sun => sun.ZenithDeg);

        Assert.Equal(33.87 + 23.44, noon.ZenithDeg, 0.02);
        Assert.True(noon.AzimuthDeg is < 0.3 or > 359.7);
        Assert.Equal(61.4, day[0].AzimuthDeg, 0.3);
        Assert.Equal(298.6, day[^1].AzimuthDeg, 0.3);
    }

    [Fact]
    public void Both_sides_of_the_date_line_see_the_same_sun()
    {
        foreach (DateTimeOffset time in MinutesOfDay("2024-12-31T12:00Z"))
        {
            SunPosition east = SolarPosition.At(new(-16.8, 180), time.ToOffset(TimeSpan.FromHours(14)));
            SunPosition west = SolarPosition.At(new(-16.8, -180), time.ToOffset(TimeSpan.FromHours(-12)));
            Assert.Equal(east.ZenithDeg, west.ZenithDeg, 1e-6);
            Assert.Equal(east.AzimuthDeg, west.AzimuthDeg, 1e-5);
        }
        Assert.InRange(SolarPosition.At(new(-16.8, 180), Time("2025-01-01T00:03Z")).ZenithDeg, 6.1, 6.3);
    }

    [Theory]
    [InlineData("2025-06-21T00:00Z", true)]
    [InlineData("2025-12-21T00:00Z", false)]
    public void Polar_sun_stays_up_or_down_all_day(string day, bool isUp) =>
        Assert.All(MinutesOfDay(day), time => Assert.Equal(isUp, SolarPosition.At(Longyearbyen, time).CosZenith > 0));
}
