using SolarEdge.Physics.Plants;

namespace SolarEdge.Physics.Tests.Plants;

public class TrackerAxisTests
{
    // The reference was computed with the full SPA, so this is also a year's check of the sun's position.
    [Fact]
    public void A_southern_year_on_a_slope_matches_pvlib()
    {
        var florianopolis = new Location(-27.5973, -48.54961);
        var axis = new TrackerAxis(new Tracker(0, 2.239, 75, true, 0.33292759, 9.86649274));
        double worstHighSunDeg = 0, worstLowSunDeg = 0;
        var rows = ReferenceFile.Rows("singleaxis_tracker_wslope.csv", 1).Where(row => row[1] != "").ToList();

        foreach (string[] row in rows)
        {
            SunPosition position = SolarPosition.At(florianopolis, Sites.Time(row[0]));
            var sun = Direction.From(position.ApparentZenithDeg, position.AzimuthDeg);
            double rotationDeg = axis.RotationDeg(sun);
            Direction normal = axis.Normal(rotationDeg);
            double errorDeg = new[]
            {
                rotationDeg - row.Number(1),
                Degrees.Acos(sun.CosAngleTo(normal)) - row.Number(2),
                Degrees.Acos(normal.CosAngleTo(Direction.From(row.Number(4), row.Number(3)))),
            }.Max(Math.Abs);

            // Backtracking magnifies an error in the sun's position many times.
            if (position.ZenithDeg < 55)
                worstHighSunDeg = Math.Max(worstHighSunDeg, errorDeg);
            else
                worstLowSunDeg = Math.Max(worstLowSunDeg, errorDeg);
        }

        TestContext.Current.TestOutputHelper?.WriteLine(
            $"{rows.Count} hours: {worstHighSunDeg:F4}°, low sun {worstLowSunDeg:F4}°");
        Assert.InRange(rows.Count, 4300, 4500);
        Assert.InRange(worstHighSunDeg, 0, 0.01);
        Assert.InRange(worstLowSunDeg, 0, 0.05);
    }

    [Theory]
    [InlineData(30, 90, true, -30)]
    [InlineData(30, 270, true, 30)]
    [InlineData(80, 270, false, 60)]
    [InlineData(80, 270, true, 19.745)]
    [InlineData(100, 270, false, 0)]
    public void Rows_follow_the_sun_to_their_limit_and_rest_at_night(
        double zenithDeg, double azimuthDeg, bool backtracking, double expectedDeg) =>
        Assert.Equal(
            expectedDeg,
            new TrackerAxis(new Tracker(Backtracking: backtracking)).RotationDeg(Direction.From(zenithDeg, azimuthDeg)), 0.01);

    [Theory]
    [InlineData(true, 1)]
    [InlineData(false, 0.528)]
    public void Rows_shade_each_other_unless_they_backtrack(bool backtracking, double sunlit)
    {
        var axis = new TrackerAxis(new Tracker(Backtracking: backtracking));
        var sun = Direction.From(80, 270);

        Assert.Equal(sunlit, axis.SunlitFraction(sun, axis.RotationDeg(sun)), 0.001);
    }

    // The sun is 10° up in the north-east, which is 16° behind the plane of axes that are tilted 45° to the south.
    [Theory]
    [InlineData(0, null, 1)]
    [InlineData(0, 45.0, 0)]
    [InlineData(0.35, 45.0, 0)]
    [InlineData(0.35, null, 0.980)]
    [InlineData(0.6, null, 0.572)]
    public void A_tilted_axis_is_no_hillside_unless_the_ground_falls_with_it(double coverage, double? slopeDeg, double sunlit)
    {
        var axis = new TrackerAxis(new Tracker(180, 45, 90, false, coverage) { AlongAxisSlopeDeg = slopeDeg });

        Assert.Equal(sunlit, axis.Follow(Direction.From(80, 55)).SunlitFraction, 0.001);
    }

    [Fact]
    public void A_gently_tilted_axis_follows_a_slope_that_hides_the_sun()
    {
        var sun = Direction.From(88, 50);

        Assert.Equal(0, new TrackerAxis(new Tracker(AxisTiltDeg: 8)).Follow(sun).SunlitFraction);
        Assert.Equal(1, new TrackerAxis(new Tracker(AxisTiltDeg: 8) { AlongAxisSlopeDeg = 0 }).Follow(sun).SunlitFraction, 1e-9);
    }

    [Fact]
    public void A_sun_behind_the_slope_lights_no_row()
    {
        var axis = new TrackerAxis(new Tracker(CrossAxisSlopeDeg: 10));
        var sun = Direction.From(85, 90);

        Assert.Equal(0, axis.SunlitFraction(sun, axis.RotationDeg(sun)));
    }
}
