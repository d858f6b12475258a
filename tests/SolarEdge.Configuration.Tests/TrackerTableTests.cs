using SolarEdge.Formats;
using SolarEdge.Physics.Plants;

namespace SolarEdge.Configuration.Tests;

public sealed class TrackerTableTests
{
    private static Tracker Read(string keys) => SiteFileReader.Parse(
        "[site]\nid = \"s\"\nlatitude = 48\nlongitude = 0\n[[inverter]]\nid = \"i\"\nac_kw = 10\n"
        + $"[[array]]\nid = \"a\"\ninverter = \"i\"\ndc_kw = 10\n[array.tracker]\n{keys}\n",
        "site.toml").Site.Plant!.Arrays[0].Tracker!;

    [Theory]
    [InlineData("", 0.35)]
    [InlineData("ground_coverage_ratio = 0", 0)]
    [InlineData("axis_tilt_deg = 20", 0.35)]
    [InlineData("axis_tilt_deg = 45", 0)]
    [InlineData("axis_tilt_deg = 45\nbacktracking = false", 0)]
    [InlineData("axis_tilt_deg = 45\nbacktracking = true", 0.35)]
    [InlineData("axis_tilt_deg = 45\nground_coverage_ratio = 0.2", 0.2)]
    public void A_steep_axis_stands_alone_unless_the_file_speaks_of_rows(string keys, double coverage) =>
        Assert.Equal(coverage, Read(keys).GroundCoverageRatio);

    [Fact]
    public void Two_axes_and_the_slope_are_read_and_show_in_the_text()
    {
        Tracker lone = Read("axes = 2"), hillside = Read("axis_tilt_deg = 15\nalong_axis_slope_deg = 12");

        Assert.Equal(new Tracker(MaxAngleDeg: 90, Backtracking: false, GroundCoverageRatio: 0) { HasTwoAxes = true }, lone);
        Assert.Equal(
            lone with { MaxAngleDeg = 70, GroundCoverageRatio = 0.2 },
            Read("axes = 2\nmax_angle_deg = 70\nground_coverage_ratio = 0.2"));
        Assert.Contains("HasTwoAxes = True", lone.ToString());
        Assert.Contains("AlongAxisSlopeDeg = 12", hillside.ToString());
    }

    [Theory]
    [InlineData("axes = 3", "axes is 3. Give a whole number from 1 to 2")]
    [InlineData("axes = 2\naxis_tilt_deg = 5", "applies only to a tracker with one axis")]
    [InlineData("axes = 2\nbacktracking = true", "only for a tracker with one axis")]
    [InlineData("axes = 2\nground_coverage_ratio = 0.6", "from 0 to 0.5")]
    [InlineData("along_axis_slope_deg = 5", "would run into the ground")]
    public void A_mistake_is_named(string keys, string expected) =>
        Assert.Contains(expected, Assert.Throws<InputException>(() => Read(keys)).Message);
}
