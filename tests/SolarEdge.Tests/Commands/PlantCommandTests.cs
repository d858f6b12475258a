using System.Globalization;
using System.Text.Json.Nodes;
using SolarEdge.Configuration;
using SolarEdge.Forecasting;
using SolarEdge.Forecasting.Model;
using SolarEdge.Formats;
using SolarEdge.Replaying;
using SolarEdge.Storage;

namespace SolarEdge.Tests.Commands;

public sealed class PlantCommandTests(ITestOutputHelper output) : IDisposable
{
    private const string Place = "[site]\nid = \"s\"\nlatitude = 48.7\nlongitude = 2.2\n[storage]\ndirectory = \"state\"\n";
    private const string Plant = "[[inverter]]\nid = \"i\"\nac_kw = 10\n"
        + "[[array]]\nid = \"a\"\ninverter = \"i\"\ndc_kw = 10\ntilt_deg = 30\nazimuth_deg = 180\n";

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task What_is_missing_is_named()
    {
        string site = _folder.Write("site.toml", Place + Plant);
        string ghi = _folder.Write("ghi.csv", "start,end,ghi\n2021-06-01T10:00:00Z,2021-06-01T11:00:00Z,500\n");

        (await Invocation.Of("plant", "--site", _folder.Write("bare.toml", Place))).AssertRefused("describes no plant");
        (await Invocation.Of("plant", "--site", site)).AssertRefused("There is no store");
        (await Invocation.Of("plant", "--site", site, "--measurements", ghi)).AssertRefused("no usable measurement of power_kw");
    }

    [Fact]
    public async Task A_few_rows_are_too_little_data()
    {
        string rows = _folder.Write("rows.csv", "start,end,power_kw,curtailed\n"
            + "2021-06-01T10:00:00Z,2021-06-01T11:00:00Z,2,1\n2021-06-01T11:00:00Z,2021-06-01T12:00:00Z,6,0\n");
        var run = await Invocation.Of("plant", "--site", _folder.Write("site.toml", Place + Plant), "--measurements", rows);

        Assert.Equal((0, ""), (run.Status, run.Error));
        Assert.Contains("Too little data for the capacity", run.Output);
        Assert.Contains("Left out: curtailed", run.Output);
    }

    [Fact]
    public async Task A_loggers_file_is_read_with_the_shared_options()
    {
        var run = await Invocation.Of(
            "plant", "--site", _folder.Write("site.toml", Place + Plant), "--json",
            "--measurements", _folder.Write("log.csv", "Zeit;Pac\n01.06.2021 13:00;6500,5\n01.06.2021 14:00;7100\n"),
            "--column", "power_kw=Pac", "--unit", "power_kw=W", "--zone", "Europe/Paris", "--stamp", "end");

        Assert.Equal((0, ""), (run.Status, run.Error));
        Assert.Equal("2021-06-01T10:00:00Z", (string?)JsonNode.Parse(run.Output)!["from"]);
    }

    [Fact]
    public async Task The_store_is_read_when_no_file_is_given()
    {
        string site = _folder.Write("site.toml", Place + Plant);
        var noon = new DateTimeOffset(2021, 6, 1, 12, 0, 0, TimeSpan.Zero);
        using (var store = Store.Open(Path.Combine(Path.GetDirectoryName(site)!, "state")))
        {
            for (int hour = 0; hour < 3; hour++)
                store.Add(new("meter", Variables.PowerKw, new(noon.AddHours(hour), noon.AddHours(hour + 1)), 7 - hour), default);
        }
        var report = JsonNode.Parse((await Invocation.Of("plant", "--site", site, "--json")).Output)!;

        Assert.Equal(("2021-06-01T12:00:00Z", "2021-06-01T15:00:00Z"), ((string?)report["from"], (string?)report["to"]));
        Assert.Null(report["effective_dc_kw"]);
    }

    [Fact]
    public async Task A_real_plant_shows_its_export_limit()
    {
        var run = await Invocation.Of(
            "plant", "--site", SharedData.PathOf("cases/grid-mersin/site.toml"), "--to", "2022-05-15", "--json",
            "--measurements", SharedData.PathOf("cases/grid-mersin/measurements.csv.gz"));
        var report = JsonNode.Parse(run.Output)!;

        Assert.InRange((double)report["clipping"]!["level_kw"]!, 34_800, 35_500);
        Assert.Equal("clear_sky", (string?)report["reference"]);
    }

    [Fact]
    public async Task A_real_roof_is_shown_no_mounting_that_fits_worse_than_its_site_file()
    {
        string[] command =
        [
            "plant", "--site", SharedData.PathOf("cases/roof-bangkok/site.toml"),
            "--measurements", SharedData.PathOf("cases/roof-bangkok/measurements.csv.gz"),
        ];
        var found = JsonNode.Parse((await Invocation.Of([.. command, "--json"])).Output)!["orientation"]!;
        bool isStated = (double)found["tilt_deg"]! == 10 && (double)found["azimuth_deg"]! == 180;

        Assert.InRange((double)found["misfit"]!, 0, (double)found["stated_misfit"]!);
        Assert.Equal(isStated, (await Invocation.Of(command)).Output.Contains("no better fit", StringComparison.Ordinal));
    }

    [Fact]
    public void Ten_curtailed_days_in_a_real_plant_lower_the_next_week_by_under_two_percent()
    {
        double free = NextWeeksEnergy(curtail: false, report: false);
        double reported = NextWeeksEnergy(curtail: true, report: true) / free;
        double unreported = NextWeeksEnergy(curtail: true, report: false) / free;
        output.WriteLine(string.Create(CultureInfo.InvariantCulture,
            $"With evidence {reported:0.0000}, without {unreported:0.0000}"));

        Assert.InRange(reported, 0.98, 1.02);
        Assert.True(unreported < reported - 0.02);
    }

    /// <summary>
    /// Every 45 days, power is held at 30 % of the rating for ten. The week after is forecast each midnight. Six such weeks
    /// are summed, since merely not knowing ten days moves a single one by a few percent either way.
    /// </summary>
    private static double NextWeeksEnergy(bool curtail, bool report)
    {
        const double CapKw = 6000;
        var first = new DateTimeOffset(2018, 9, 10, 16, 0, 0, TimeSpan.Zero);
        DateTimeOffset[] ends = [.. Enumerable.Range(0, 6).Select(episode => first.AddDays(45 * episode))];
        IEnumerable<Measurement> Planted(Measurement row)
        {
            bool held = curtail && row is { Variable: Variables.PowerKw, Value: > CapKw }
                && ends.Any(end => row.Interval.Start >= end.AddDays(-10) && row.Interval.Start < end);
            yield return held ? row with { Value = CapKw } : row;
            if (report && row.Variable == Variables.PowerKw)
                yield return row with { Variable = Variables.Curtailed, Value = held ? 1 : 0 };
        }

        var site = SiteFileReader.Read(SharedData.PathOf("cases/plant-01/site.toml"), openCredentials: false).Site;
        var engine = new Engine(site, new() { Horizon = TimeSpan.FromHours(24), Targets = [Variables.PowerKw] });
        using var replay = new Replay(
            engine,
            MeasurementCsv.Read(SharedData.PathOf("cases/plant-01/measurements.csv.gz"), _ =>
                { }).Measurements.SelectMany(Planted),
            ProductFile.Read(SharedData.PathOf("cases/plant-01/products.jsonl.gz"), problem => throw problem));
        return ends.SelectMany(end => Enumerable.Range(0, 7).Select(day => end.AddDays(day))).Sum(midnight =>
        {
            replay.AdvanceTo(midnight);
            return engine.Issue(midnight, midnight, 96).PowerKw!.Mean.Sum();
        });
    }
}
