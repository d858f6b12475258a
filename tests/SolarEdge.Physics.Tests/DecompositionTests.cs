using CsCheck;
using static SolarEdge.Physics.Tests.Sites;

namespace SolarEdge.Physics.Tests;

public class DecompositionTests
{
    // Results published with pvlib.
    [Theory]
    [InlineData(50, 85, 1413.98, 96.72, 41.57)]
    [InlineData(1000, 10, 1413.98, 794.21, 217.86)]
    [InlineData(1000, 10, 1321.80, 842.00, 170.79)]
    public void Erbs_matches_pvlib(double ghi, double zenithDeg, double extraterrestrialWm2, double dni, double dhi)
    {
        Irradiance split = Decomposition.Erbs(ghi, new SunPosition(zenithDeg, zenithDeg, 180, extraterrestrialWm2));

        Assert.Equal(dni, split.DniWm2, 0.05);
        Assert.Equal(dhi, split.DhiWm2, 0.05);
    }

    [Fact]
    public void Parts_are_physical_and_add_up() =>
        Gen.Select(Gen.Double[0, 2000], Gen.Double[0, 120]).Sample((ghi, zenithDeg) =>
        {
            Irradiance split = Decomposition.Erbs(ghi, Sun(zenithDeg));
            Assert.InRange(split.DniWm2, 0, 1361.1);
            Assert.InRange(split.DhiWm2, 0, ghi);
            Assert.Equal(ghi, split.DniWm2 * Sun(zenithDeg).CosZenith + split.DhiWm2, 1e-9);
        }, iter: 5000);

    [Theory]
    [InlineData(89.9, 20)]
    [InlineData(91, 0)]
    public void Light_at_sunset_is_not_magnified_into_beam(double zenithDeg, double maxDniWm2) =>
        Assert.InRange(Decomposition.Erbs(80, Sun(zenithDeg)).DniWm2, 0, maxDniWm2);

    [Theory]
    [InlineData(-3)]
    [InlineData(double.NaN)]
    [InlineData(double.PositiveInfinity)]
    public void Unphysical_light_gives_zeros(double ghi) => Assert.Equal(default, Decomposition.Erbs(ghi, Sun(40)));
}
