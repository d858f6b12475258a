using CsCheck;
using static SolarEdge.Physics.Tests.Sites;

namespace SolarEdge.Physics.Tests;

public class ClearSkyTests
{
    [Fact]
    public void Bird_matches_the_NREL_spreadsheet()
    {
        var atmosphere = new BirdAtmosphere(PressureHpa: 840);

        // The sheet is filled in for two days, and gives zero in the last degree above the horizon.
        var rows = ReferenceFile.Rows("BIRD_08_16_2012.csv", 2).Where(row => row[24] is not ("" or "0")).ToList();
        Assert.Equal(18, rows.Count);
        foreach (string[] row in rows)
        {
            Irradiance sky = ClearSky.Bird(new(row.Number(8), row.Number(8), 180, row.Number(3)), atmosphere);
            AssertClose(new(row.Number(24), row.Number(22), row.Number(25)), sky, 0.1);
        }
    }

    // Results published with pvlib, which takes the absolute air mass as a separate input.
    [Theory]
    [InlineData(10, 1, 0, 1038.159, 942.208, 110.265)]
    [InlineData(10, 1, 2000, 1134.243, 994.954, 154.405)]
    [InlineData(46.04676, 1.323555, 0, 704.697, 888.901, 87.736)]
    [InlineData(82.85457, 6.979355, 0, 65.494, 321.161, 25.546)]
    public void Ineichen_matches_pvlib(double zenithDeg, double airMass, double altitudeM, double ghi, double dni, double dhi)
    {
        double apparentZenithDeg = Enumerable.Range(0, 90_000).Select(step => step / 1000.0)
            .MinBy(angleDeg => Math.Abs(Atmosphere.RelativeAirMass(angleDeg) * Atmosphere.PressureRatio(altitudeM) - airMass));

        AssertClose(new(ghi, dni, dhi), ClearSky.Ineichen(new(zenithDeg, apparentZenithDeg, 180, 1364), altitudeM, 3), 0.05);
    }

    // Worked from the published equations: air mass 1.9943, Rayleigh thickness 1 / 9.6936, diffuse 0.079203 × 0.82939.
    [Fact]
    public void Esra_matches_a_worked_example() =>
        AssertClose(new(490.3, 800.9, 89.8), ClearSky.Esra(new(60, 60, 180, 1367), 0, 3), 0.2);

    [Theory]
    [InlineData(0)]
    [InlineData(30)]
    [InlineData(60)]
    public void The_three_models_agree_within_a_tenth(double zenithDeg)
    {
        double birdWm2 = ClearSky.Bird(Sun(zenithDeg), new()).GhiWm2;

        Assert.InRange(ClearSky.Ineichen(Sun(zenithDeg), 0, 3).GhiWm2 / birdWm2, 0.9, 1.1);
        Assert.InRange(ClearSky.Esra(Sun(zenithDeg), 0, 3).GhiWm2 / birdWm2, 0.9, 1.1);
    }

    [Fact]
    public void Parts_are_never_negative_and_add_up() =>
        Gen.Select(Gen.Double[0, 180], Gen.Double[-430, 6000], Gen.Double[1.4, 8]).Sample((zenithDeg, altitudeM, turbidity) =>
        {
            SunPosition sun = Sun(zenithDeg);
            Irradiance[] skies =
            [
                ClearSky.Ineichen(sun, altitudeM, turbidity),
                ClearSky.Esra(sun, altitudeM, turbidity),
                ClearSky.Bird(sun, new()),
            ];
            foreach (Irradiance sky in skies)
            {
                Assert.InRange(sky.DniWm2, 0, sun.ExtraterrestrialNormalWm2);
                Assert.InRange(sky.DhiWm2, 0, sky.GhiWm2);
                Assert.Equal(sky.GhiWm2, sky.DniWm2 * sun.CosZenith + sky.DhiWm2, 1e-9);
                Assert.Equal(sun.IsUp, sky.GhiWm2 > 0);
            }
        }, iter: 5000);

    [Fact]
    public void Ineichen_stays_below_the_extraterrestrial_on_high_ground() =>
        Gen.Select(Gen.Double[0, 90], Gen.Double[0, 6000], Gen.Double[-90, 90]).Sample((zenithDeg, altitudeM, latitudeDeg) =>
        {
            double turbidity = LinkeTurbidity.Typical(new(latitudeDeg, 0, altitudeM), Time("2025-01-15T00:00Z"));
            Assert.InRange(
                ClearSky.Ineichen(Sun(zenithDeg), altitudeM, turbidity).GhiWm2, 0, Sun(zenithDeg).ExtraterrestrialHorizontalWm2);
        }, iter: 5000);

    [Theory]
    [InlineData(45, 0, "2025-07-20T00:00Z", 3.5)]
    [InlineData(45, 0, "2025-01-19T00:00Z", 2.5)]
    [InlineData(-45, 0, "2025-01-19T00:00Z", 3.5)]
    [InlineData(0, 0, "2025-04-01T00:00Z", 4)]
    [InlineData(0, 3000, "2025-04-01T00:00Z", 3.1)]
    [InlineData(-90, 0, "2025-04-01T00:00Z", 2)]
    public void Turbidity_is_highest_in_summer_lowlands_and_tropics(
        double latitudeDeg, double altitudeM, string time, double expected) =>
        Assert.Equal(expected, LinkeTurbidity.Typical(new(latitudeDeg, 0, altitudeM), Time(time)), 0.01);

    private static void AssertClose(Irradiance expected, Irradiance actual, double toleranceWm2)
    {
        Assert.Equal(expected.GhiWm2, actual.GhiWm2, toleranceWm2);
        Assert.Equal(expected.DniWm2, actual.DniWm2, toleranceWm2);
        Assert.Equal(expected.DhiWm2, actual.DhiWm2, toleranceWm2);
    }
}
