using SolarEdge.Physics.Plants;

namespace SolarEdge.Physics.Tests.Plants;

public class IncidenceLossTests
{
    // Results published with pvlib.
    [Theory]
    [InlineData(0, 1)]
    [InlineData(22.5, 0.99926198)]
    [InlineData(45, 0.98797788)]
    [InlineData(67.5, 0.8893998)]
    [InlineData(90, 0)]
    [InlineData(120, 0)]
    public void Beam_modifier_matches_pvlib(double incidenceDeg, double expected) =>
        Assert.Equal(expected, IncidenceLoss.BeamModifier(Degrees.Cos(incidenceDeg)), 1e-6);
}
