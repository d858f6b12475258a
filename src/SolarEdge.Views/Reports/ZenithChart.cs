using SolarEdge.Forecasting.Model;
using SolarEdge.Forecasting.Verification;
using SolarEdge.Views.Reports.Charts;

namespace SolarEdge.Views.Reports;

/// <summary>Values against the sun's zenith angle. They are counted into a grid, so the page does not grow with them.</summary>
internal static class ZenithChart
{
    private const int Columns = 138, Rows = 80;

    /// <summary>Darker night is drawn here, to leave the room to the day.</summary>
    private const double MaxZenithDeg = 110;

    public static void Write(Page page, CheckedSeries series, MeasurementSky sky, Site site)
    {
        double[] zeniths = new double[series.Values.Count];
        double normalWm2 = 0, highest = 0;
        for (int i = 0; i < zeniths.Length; i++)
        {
            zeniths[i] = sky.ZenithDeg(series.Values[i].Interval);
            normalWm2 = Math.Max(normalWm2, sky.NormalWm2(series.Values[i].Interval));
            highest = Math.Max(highest, series.Flags[i] == FailedChecks.None ? series.Values[i].Value : 0);
        }
        var across = Axis.Linear(
            "Sun's zenith angle, degrees", Math.Min(Math.Floor(zeniths.Min() / 10) * 10, 80), MaxZenithDeg, widen: false);
        double[] angles = new double[61], possible = new double[angles.Length], rare = new double[angles.Length];
        for (int i = 0; i < angles.Length; i++)
        {
            angles[i] = double.Lerp(across.Min, across.Max, i / (angles.Length - 1.0));
            (possible[i], rare[i]) = MeasurementSky.Limits(series.Variable, angles[i], normalWm2);
        }
        double acLimitKw = series.Variable == Variables.PowerKw ? site.Plant?.AcLimitKw ?? double.NaN : double.NaN;
        double top = 1.08 * double.MaxNumber(double.MaxNumber(possible[0], acLimitKw), highest > 0 ? highest : 1);
        var up = Axis.Linear($"{series.Title}, {series.Unit}", -0.05 * top, top, widen: false);

        int[] passed = new int[Columns * Rows], flagged = new int[Columns * Rows];
        for (int i = 0; i < zeniths.Length; i++)
        {
            int column = Math.Min((int)(across.Share(zeniths[i]) * Columns), Columns - 1);
            int row = Math.Min((int)(up.Share(series.Values[i].Value) * Rows), Rows - 1);
            (series.Flags[i] == FailedChecks.None ? passed : flagged)[(row * Columns) + column]++;
        }
        var plot = new Plot(across, up);
        int usual = Math.Max(1, (int)Math.Round(Math.Sqrt(zeniths.Length / 4000.0)));
        bool isSparse = zeniths.Length < 1000;
        Shade("c0 few", "", 1, isSparse ? 0 : usual);
        Shade("c0 some", "", usual + 1, isSparse ? 0 : 4 * usual);
        Shade("c0", "Passed", isSparse ? 1 : (4 * usual) + 1, int.MaxValue);
        plot.Key("cells c0", "Passed");
        plot.Cells("bad", "Flagged", Columns, Rows, (column, row) => flagged[(row * Columns) + column] > 0);
        plot.Line("line ink", "Physical limit", angles, possible);
        plot.Line("dash ink", "Rare limit", angles, rare);
        plot.Line("dash ink", "AC limit", [across.Min, across.Max], [acLimitKw, acLimitKw]);
        page.Figure($"{series.Title}{series.Suffix} against zenith", plot,
            (double.IsNaN(possible[0]) ? "Values should fall to zero by 90°, where the sun sets"
                : "Values should stay under the BSRN's limits and fall to zero by 90°, where the sun sets")
            + ". Stronger colour means more values, and those beyond the axes are drawn on the edge.");

        void Shade(string style, string name, int least, int most) => plot.Cells(style, name, Columns, Rows, (column, row) =>
            passed[(row * Columns) + column] is var count && count >= least && count <= most);
    }
}
