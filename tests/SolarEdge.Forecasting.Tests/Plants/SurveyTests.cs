using SolarEdge.Forecasting.Plants;
using static SolarEdge.Forecasting.Tests.Plants.SimulatedPlant;

namespace SolarEdge.Forecasting.Tests.Plants;

/// <summary>On simulated plants with known errors in their site file.</summary>
public sealed class SurveyTests
{
    private const string Cheap = "persistence";

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_plant_as_described_gets_no_finding(bool pyranometer)
    {
        var plant = new SimulatedPlant(April, Cheap) { HasPyranometer = pyranometer };
        plant.Live(60);
        PlantReport report = plant.Report;

        Assert.InRange(report.EffectiveDcKw!.Value, 98, 102);
        Assert.False(report.Orientation!.Differs);
        Assert.NotEmpty(report.Shading);
        Assert.DoesNotContain(report.Shading, cell => cell.IsShaded);
        Assert.Null(report.Clipping);
        Assert.Empty(report.Changes);
        Assert.Equal(pyranometer ? SkyReference.Pyranometer : SkyReference.ClearSky, report.Reference);
    }

    [Theory]
    [InlineData(true, 35, 205)]
    [InlineData(false, 35, 205)]
    [InlineData(true, 15, 90)]
    [InlineData(true, 25, 350)]
    public void Capacity_and_orientation_are_recovered(bool pyranometer, double tiltDeg, double azimuthDeg)
    {
        var plant = new SimulatedPlant(April, Cheap) { HasPyranometer = pyranometer };
        plant.Rebuild(array => array with { DcKw = 85, TiltDeg = tiltDeg, AzimuthDeg = azimuthDeg });
        plant.Live(45);
        Orientation found = plant.Report.Orientation!;

        Assert.True(found.Differs);
        Assert.Equal(tiltDeg, found.TiltDeg!.Value, 2.0);
        // An error in azimuth turns the modules by its product with the sine of the tilt.
        Assert.Equal(azimuthDeg, found.AzimuthDeg!.Value, 2 / Math.Sin(double.DegreesToRadians(tiltDeg)));
        Assert.InRange(plant.Report.EffectiveDcKw!.Value, 83, 87);
    }

    [Fact]
    public void A_tracker_is_recognised()
    {
        var plant = new SimulatedPlant(April, Cheap);
        plant.Rebuild(array => array with { Tracker = new(MaxAngleDeg: 50, GroundCoverageRatio: 0.4) });
        plant.Live(30);

        Assert.True(plant.Report.Orientation is { Differs: true, Tracks: true });
        Assert.Null(plant.Report.Clipping);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_hill_in_the_west_is_shade_and_not_an_azimuth(bool pyranometer)
    {
        var plant = new SimulatedPlant(April, Cheap) { HasPyranometer = pyranometer };
        plant.Rebuild(array => array, horizon: [new(0, 0), new(230, 0), new(240, 25), new(320, 25), new(330, 0)]);
        plant.Live(45);
        ShadeCell[] shaded = [.. plant.Report.Shading.Where(cell => cell.IsShaded)];

        Assert.Contains(shaded, cell => cell is { AzimuthDeg: 262.5 or 277.5, ElevationDeg: 15, Loss: > 0.4 });
        Assert.All(shaded, cell => Assert.True(cell is { AzimuthDeg: > 230, ElevationDeg: < 30 }, cell.ToString()));
        Assert.False(plant.Report.Orientation!.Differs);
    }

    [Fact]
    public void Clipping_below_the_rating_caps_the_quantiles_until_it_is_exceeded()
    {
        var plant = new SimulatedPlant(April);
        plant.Rebuild(array => array, acKw: 60);
        plant.Live(10);
        Assert.True(plant.Report.Clipping is { LevelKw: > 59.5 and < 60.5, CapsForecast: true });
        Assert.InRange(plant.Forecast(24).Quantiles[^1].Max(), 58, 60.5);
        Assert.InRange(plant.Report.EffectiveDcKw!.Value, 97, 103);

        plant.Rebuild(array => array);
        plant.Live(0.5);
        Assert.True(plant.Forecast(0).Quantiles[^1][0] > 65);
        Assert.Null(plant.Report.Clipping);
    }

    [Theory]
    [InlineData(true, 75)]
    [InlineData(false, 75)]
    [InlineData(true, 125)]
    [InlineData(false, 125)]
    public void A_step_in_capacity_is_followed_within_six_days(bool pyranometer, double dcKw)
    {
        var plant = new SimulatedPlant(April) { HasPyranometer = pyranometer, IsAlwaysClear = true };
        plant.Live(20);
        plant.Rebuild(array => array with { DcKw = dcKw });
        plant.Live(6);

        Assert.Equal(dcKw / 100, Assert.Single(plant.Report.Changes).Factor, 0.03);
        Assert.Equal(dcKw, plant.Report.EffectiveDcKw!.Value, 3.0);
        Assert.Equal(1, plant.MedianShare(33), 0.06);
        Assert.True(plant.Forecast(48).Quantiles[^1].Max() <= 100);
        Assert.Equal(dcKw > 100, plant.Report.Notes.Any(note => note.Contains("stop at the inverters' 100 kW")));
    }

    [Fact]
    public void A_pyranometer_that_changes_is_no_step_in_capacity()
    {
        var plant = new SimulatedPlant(April, Cheap);
        plant.Live(20);
        plant.PyranometerGain = 1.15;
        plant.Live(15);

        Assert.Empty(plant.Report.Changes);
    }

    [Fact]
    public void Too_little_data_is_said_and_nothing_is_guessed()
    {
        var plant = new SimulatedPlant(April, Cheap);
        Assert.StartsWith("No power has been measured", Assert.Single(plant.Report.Notes));
        plant.Live(2);

        Assert.True(plant.Report is { EffectiveDcKw: null, Orientation: null, Shading: [] });
        Assert.All(plant.Report.Notes, note => Assert.StartsWith("Too little data", note));
    }
}
