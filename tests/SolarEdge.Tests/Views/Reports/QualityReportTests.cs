using SolarEdge.Forecasting.Model;
using SolarEdge.Forecasting.Quality;
using SolarEdge.Forecasting.Verification;
using SolarEdge.Physics;

namespace SolarEdge.Tests.Views.Reports;

public sealed class QualityReportTests : ReportFiles
{
    private const string Qc = "qc --measurements m.csv --out flags.csv";

    private static readonly Site Paris = new("s", new Location(48.7, 2.2, 0), TimeZoneInfo.Utc, null);

    private readonly MeasurementSky _sky = new(Paris);

    [Fact]
    public async Task The_drawn_flags_are_those_of_the_csv()
    {
        var noon = June.AddDays(2).AddHours(12);
        WriteDays("ghi", 5, start => start == noon ? 1950 : Ghi(start, 0.71, 0.74));

        var page = await Report(Qc);

        Assert.StartsWith(
            "2020-06-03T12:00", File.ReadLines(Folder.PathOf("flags.csv")).Skip(1).Single(row => row[^2..] != "ok"));
        Assert.Contains("physical_limit 1", page.Text);
        var (zenithDeg, ghi) = Assert.Single(page["GHI against zenith"].Cells("Flagged"));
        Assert.Equal(26.7, zenithDeg, 0.6);
        Assert.Equal(1950, ghi, 15.0);
        var (day, hour) = Assert.Single(page["Clear-sky index by day"].Cells("Mostly flagged", readsX: false));
        Assert.Equal((2, 14.25), (day, Math.Round(hour, 2)));
        page["When"].AssertValues([1], page["When"].Bars.Select(bar => bar.High));
        var histogram = page["Clear-sky index"];
        histogram.AssertValues(
            Enumerable.Range(0, 32).Select(bin => bin == 14 ? 100.0 : 0), histogram.Bars.Select(bar => bar.High));
    }

    [Theory]
    [InlineData("ghi")]
    [InlineData("dhi")]
    [InlineData("dni")]
    public void The_drawn_limits_are_where_the_checks_begin(string variable)
    {
        var morning = new Interval(June.AddHours(7), June.AddHours(7).AddMinutes(5));
        var (possible, rare) = MeasurementSky.Limits(variable, _sky.ZenithDeg(morning), _sky.NormalWm2(morning));

        Assert.Equal(
            [FailedChecks.None, FailedChecks.RareLimit, FailedChecks.RareLimit, FailedChecks.PhysicalLimit],
            ((double[])[rare - 2, rare + 2, possible - 2, possible + 2])
                .Select(value => QualityReview.Of(Paris, [new("s", variable, morning, value)]).Flags[0]));
    }

    [Theory]
    [InlineData("", "Power in kW by day and hour")]
    [InlineData("[[inverter]]\nid=\"i\"\nac_kw=10\n[[array]]\nid=\"a\"\ninverter=\"i\"\ndc_kw=10\ntilt_deg=10\nazimuth_deg=180\n",
        "Clear-sky index by day and hour")]
    public async Task One_day_of_power_is_drawn_with_a_plant_or_without(string plant, string map)
    {
        Folder.Write("site.toml", Site + plant);
        WriteDays("power_kw", 1, start => Ghi(start, 0.5, 0.9) / 100);

        var page = await Report(Qc);

        Assert.Equal("Power against zenith", page.Titles[0]);
        Assert.Contains(map, page.Titles);
    }

    [Fact]
    public async Task Polar_night_has_no_index()
    {
        Folder.Write("site.toml", Site.Replace("48.7", "-85"));
        WriteDays("ghi", 2, _ => 0);

        var page = await Report(Qc);

        Assert.Contains("There is no histogram", page.Text);
        Assert.Equal(96, page["Clear-sky index by day"].Cells("Little or no sun", readsX: false).Count());
    }

    [Fact]
    public async Task An_alert_is_told_and_a_hostile_name_stays_text()
    {
        WriteDays("ghi", 10, start => Ghi(start, 0.5, 0.9) - 14);
        File.Move(Folder.PathOf("m.csv"), Folder.PathOf(Hostile));

        var page = await Report("qc --measurements HOSTILE");

        Assert.Contains("Offset of ghi, from", page.Text);
        Assert.Contains(Hostile, page.Text);
    }

    [Fact]
    public async Task Years_of_noise_make_a_small_page()
    {
        WriteDays("ghi", 800, start => Ghi(start, 0.05, 1.2));

        Assert.Contains("A column is 5 days.", (await Report(Qc)).Text);
        Assert.InRange(new FileInfo(Folder.PathOf("r.html")).Length, 10_000, 100_000);
    }

    private double Ghi(DateTimeOffset start, double lowIndex, double highIndex) =>
        _sky.ClearOver(Variables.Ghi, new(start, start.AddMinutes(30)))
        * double.Lerp(lowIndex, highIndex, Math.Abs(Math.Sin(start.ToUnixTimeSeconds()) * 43758.5453) % 1);

    private void WriteDays(string variable, int days, Func<DateTimeOffset, double> value) => Write(
        "m.csv", $"start,end,{variable}",
        Enumerable.Range(0, days * 48).Select(i => June.AddMinutes(30 * i))
            .Select(start => (FormattableString)$"{Step(start, 30)},{value(start):0.####}"));
}
