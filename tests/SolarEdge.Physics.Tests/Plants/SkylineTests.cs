using SolarEdge.Physics.Plants;

namespace SolarEdge.Physics.Tests.Plants;

public class SkylineTests
{
    [Theory]
    [InlineData(0, 15)]
    [InlineData(360, 15)]
    [InlineData(355, 12.5)]
    [InlineData(10, 20)]
    [InlineData(95, 10)]
    public void Points_in_any_order_are_joined_across_north(double azimuthDeg, double elevationDeg) =>
        Assert.Equal(elevationDeg, new Skyline([new(350, 10), new(180, 0), new(10, 20)]).ElevationDeg(azimuthDeg), 1e-9);

    [Fact]
    public void North_may_be_given_as_both_0_and_360() =>
        Assert.Equal(5, new Skyline([new(0, 5), new(180, 9), new(360, 5)]).ElevationDeg(0), 1e-9);

    [Fact]
    public void An_even_rim_hides_the_squared_sine_of_its_height() =>
        Assert.Equal(0.25, new Skyline([new(0, 30)]).HiddenSkyView(Direction.From(0, 0)), 0.002);

    [Fact]
    public void A_hill_behind_a_wall_hides_nothing_from_it() =>
        Assert.Equal(0, new Skyline([new(300, 0), new(0, 30), new(60, 0)]).HiddenSkyView(Direction.From(90, 180)), 1e-9);
}
