namespace SolarEdge.Physics.Tests;

public sealed class HeliosatTests
{
    [Theory]
    [InlineData(-0.5, 1.2)]
    [InlineData(0.3, 0.7)]
    [InlineData(0.8001, 0.2)]
    [InlineData(1, 0.0667)]
    [InlineData(1.1, 0.05)]
    [InlineData(2, 0.05)]
    [InlineData(double.NaN, double.NaN)]
    public void TheClearSkyIndexFollowsEquationNine(double cloudIndex, double expected) =>
        Assert.Equal(expected, Heliosat.ClearSkyIndex(cloudIndex), 1e-3);

    [Theory]
    [InlineData(0, 0.85)]
    [InlineData(0.5, 0.8347)]
    [InlineData(1, 0.7224)]
    public void CloudLooksBrighterUnderALowSun(double cosZenith, double expected) =>
        Assert.Equal(expected, Heliosat.EffectiveCloudAlbedo(cosZenith), 1e-4);

    [Theory]
    [InlineData(-0.1, 0)]
    [InlineData(0.5, 0.0743)]
    [InlineData(1.3, 0.1485)]
    public void TheCloudySkyTermGrowsWithTheCloudyShare(double cloudIndex, double expected) =>
        Assert.Equal(expected, Heliosat.CloudySkyTerm(cloudIndex, 0.75, 0.2, Heliosat.TropicalAbsorption), 1e-4);

    [Theory]
    [InlineData(0, -75, 0)]
    [InlineData(45, -75, 51.8)]
    [InlineData(0, 6.3, 90)]
    public void AGeostationarySatelliteSetsAt81Degrees(double latitudeDeg, double longitudeDeg, double expectedDeg) =>
        Assert.Equal(expectedDeg, Heliosat.ViewZenithDeg(new(latitudeDeg, longitudeDeg), -75), 0.1);
}
