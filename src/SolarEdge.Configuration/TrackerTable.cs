using SolarEdge.Physics.Plants;

namespace SolarEdge.Configuration;

/// <summary>The table [array.tracker].</summary>
internal static class TrackerTable
{
    private const string Coverage = "ground_coverage_ratio", AlongSlope = "along_axis_slope_deg";

    /// <summary>Fields are not built with steeper axes, whose shadows would take too much land.</summary>
    private const double SteepestInRowsDeg = 30;

    private static readonly Tracker Usual = new();

    public static Tracker Read(Section table) =>
        table.Integer("axes", new Bounds(1, 2, "axes of rotation"), 1) == 2 ? ReadTwoAxes(table) : ReadOneAxis(table);

    private static Tracker ReadOneAxis(Section table)
    {
        double tiltDeg = table.Number("axis_tilt_deg", PlantTables.Tilt, Usual.AxisTiltDeg);
        bool backtracking = table.Flag("backtracking", Usual.Backtracking);
        bool seemsAlone = tiltDeg > SteepestInRowsDeg && !(backtracking && table.Has("backtracking"));
        double slopeDeg = table.Number(AlongSlope, new Bounds(-45, 45, "degrees"), double.NaN);
        if (slopeDeg > tiltDeg)
            table.Refuse(AlongSlope, "The axis would run into the ground. Give at most axis_tilt_deg.");
        return new(
            table.Number("axis_azimuth_deg", PlantTables.Azimuth, Usual.AxisAzimuthDeg),
            tiltDeg,
            table.Number("max_angle_deg", new Bounds(0, 90, "degrees to either side"), Usual.MaxAngleDeg),
            backtracking,
            table.Number(
                Coverage, new Bounds(0, 1, "module width over row pitch; 0 for a lone tracker"),
                seemsAlone ? 0 : Usual.GroundCoverageRatio),
            table.Number("cross_axis_slope_deg", new Bounds(-45, 45, "degrees"), Usual.CrossAxisSlopeDeg))
        {
            AlongAxisSlopeDeg = double.IsNaN(slopeDeg) ? null : slopeDeg,
        };
    }

    private static Tracker ReadTwoAxes(Section table)
    {
        foreach (string key in (string[])["axis_azimuth_deg", "axis_tilt_deg", "cross_axis_slope_deg", AlongSlope])
            table.Forbid(key, "applies only to a tracker with one axis. Remove it.");
        if (table.Flag("backtracking", false))
            table.Refuse("backtracking", "It is modelled only for a tracker with one axis. Remove it.");
        return new(
            MaxAngleDeg: table.Number("max_angle_deg", PlantTables.Tilt, 90),
            Backtracking: false,
            // Closer than this, square tables would strike each other as they turn.
            GroundCoverageRatio: table.Number(Coverage, new Bounds(0, 0.5, "module area over ground; 0 for a lone tracker"), 0))
        {
            HasTwoAxes = true,
        };
    }
}
