using SolarEdge.Physics;

namespace SolarEdge.Simulation.Tests;

public sealed class SimulatedSatelliteTests
{
    private static readonly DateTimeOffset Noon = new(2020, 6, 1, 12, 0, 0, TimeSpan.Zero);

    private readonly SimulatedSky _sky = new(new Location(45, 0), seed: 1);

    [Fact]
    public void Clouds_drift_two_pixels_east_in_a_quarter_of_an_hour()
    {
        var satellite = new SimulatedSatellite(_sky);
        float[] before = satellite.Map(Noon, Noon).Values, after = satellite.Map(Noon.AddMinutes(15), Noon).Values;

        Assert.All(
            Enumerable.Range(0, before.Length).Where(pixel => pixel % 64 < 62),
            pixel => Assert.Equal(1, after[pixel + 2] / before[pixel], 0.01));
    }

    [Fact]
    public void The_pixel_over_the_site_follows_its_pyranometer()
    {
        var satellite = new SimulatedSatellite(_sky);
        var noons = Enumerable.Range(0, 100).Select(day => Noon.AddDays(day)).ToList();
        double meanWm2 = noons.Average(_sky.GhiWm2);

        double errorWm2 = noons.Average(time => Math.Abs(satellite.Map(time, time).Values[32 * 64 + 32] - _sky.GhiWm2(time)));

        Assert.InRange(errorWm2, 0, 0.4 * noons.Average(time => Math.Abs(meanWm2 - _sky.GhiWm2(time))));
    }
}
