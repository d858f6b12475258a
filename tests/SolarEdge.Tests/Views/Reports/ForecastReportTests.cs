using System.IO.Compression;
using System.Text.Json.Nodes;
using SolarEdge.Formats;

namespace SolarEdge.Tests.Views.Reports;

/// <summary>
/// 21 days, measured from 09:00 to 14:00 UTC, that are clear, cloudy and overcast in turn. The forecast from midnight is too high
/// by 3 W/m² for each day of the month, and the one from 08:00, after sunrise, is right.
/// </summary>
public sealed class ForecastReportTests : ReportFiles
{
    private const string Verify = "verify --measurements m.csv --forecasts f.csv";
    private const string Backtest = "backtest --measurements m.csv --method climatology --every 6h --horizon 12h --step 1h";

    private static readonly DateTimeOffset[] Starts =
        [.. from day in Enumerable.Range(0, 21) from hour in Enumerable.Range(9, 5) select June.AddDays(day).AddHours(hour)];

    public ForecastReportTests()
    {
        Write("m.csv", "start,end,ghi", Starts.Select(start => (FormattableString)$"{Step(start)},{Ghi(start)}"));
        Write("f.csv", "issued,start,end,mean,q0.1,q0.25,q0.5,q0.75,q0.9", Forecasts(Starts));
    }

    [Fact]
    public async Task The_drawn_scores_are_those_of_the_json()
    {
        var page = await Report(Verify);
        var forecast = JsonNode.Parse((await Run($"{Verify} --json")).Output)!["forecasts"]![0]!;
        var fan = forecast["overall"]!["probabilistic"]!;

        Check("Error by lead", "RMSE", ByLead("rmse.value"));
        Check("Error by lead", "MAE", ByLead("mae.value"));
        Check("Error by lead", "CRPS", ByLead("probabilistic.crps.value"));
        Check("Bias by lead", "f.csv", ByLead("bias.value"));
        Check("Bias by lead", "95\u00a0% interval", ByLead("bias.high").Concat(ByLead("bias.low").Reverse()));
        Check("Skill by lead", "f.csv", ByLead("skill.crps.skill.value").Select(skill => 100 * skill));
        Check("Coverage by lead", "P10-P90", forecast["by_lead"]!.AsArray()
            .Select(lead => 100 * (double)lead!["scores"]!["probabilistic"]!["intervals"]![0]!["coverage"]!));
        Check("Reliability", "f.csv", fan["by_level"]!.AsArray().Select(level => 100 * At(level, "observed_below")));
        Check("Rank histogram", "Perfect", [10, 10, 15, 15, 25, 25, 25, 25, 15, 15, 10, 10]);
        var ranks = page["Rank histogram"];
        ranks.AssertValues(
            fan["rank_histogram"]!.AsArray().Select(share => 100 * (double)share!), ranks.Bars.Select(bar => bar.High));
        CheckBars("CRPS decomposition", "decomposition.uncertainty", "decomposition.resolution", "decomposition.reliability");
        CheckBars("MC-CRPS", "mc_crps.mean_only", "mc_crps.variance_gain", "mc_crps.shape_gain");
        Assert.Contains("missed by 16.5 W/m²", page.Text);

        void Check(string title, string name, IEnumerable<double> expected) =>
            page[title].AssertValues(expected, page[title].Values(name));
        void CheckBars(string title, params string[] keys) => Assert.Equal(
            keys.Append("crps.value").Select(key => Math.Abs(At(fan, key))), page[title].Bars.Select(bar => bar.High - bar.Low),
            (a, b) => Math.Abs(a - b) <= 3 * page[title].Tolerance);
        IEnumerable<double> ByLead(string key) => forecast["by_lead"]!.AsArray().Select(lead => At(lead!["scores"], key));
        static double At(JsonNode? node, string key) => (double)key.Split('.').Aggregate(node, (inner, name) => inner![name])!;
    }

    [Fact]
    public async Task Sample_days_are_the_median_ones_and_the_worst_as_forecast_by_sunrise_in_local_time()
    {
        var page = await Report(Verify);

        Assert.Equal(
            [
                "Typical of 7 clear days: 10 Jun 2020", "Typical of 7 cloudy days: 11 Jun 2020",
                "Typical of 7 overcast days: 12 Jun 2020", "The worst of 21 days: 21 Jun 2020",
            ],
            page.Titles[..4]);
        var worst = page["The worst"];
        double[] measured = [.. Starts[^5..].Select(Ghi)];
        worst.AssertValues(measured, worst.Values("Measured"));
        worst.AssertValues(measured.Select(ghi => ghi + 63), worst.Values("Mean"));
        worst.AssertValues(
            measured.Select(ghi => ghi + 113).Concat(measured.Reverse().Select(ghi => ghi + 23)), worst.Values("P10-P90"));
        Assert.Equal([11.5, 12.5, 13.5, 14.5, 15.5], worst.Positions("Measured").Select(hour => Math.Round(hour, 1)));
        Assert.Contains("Issued 21 Jun 02:00", worst.Figure.Value);
    }

    [Fact]
    public async Task The_order_of_rows_does_not_change_the_days_and_a_second_run_changes_no_byte()
    {
        string day = (await Report(Verify))["The worst"].Figure.ToString();
        byte[] first = File.ReadAllBytes(Folder.PathOf("r.html"));
        await Report(Verify);
        Assert.Equal(first, File.ReadAllBytes(Folder.PathOf("r.html")));

        Write("f.csv", "issued,start,end,mean,q0.1,q0.25,q0.5,q0.75,q0.9", Forecasts(Starts).Reverse());
        Assert.Equal(day, (await Report(Verify))["The worst"].Figure.ToString());
    }

    [Fact]
    public async Task A_backtest_writes_the_same_csv_and_reports_what_verify_finds_in_it()
    {
        const string Line = $"{Backtest} --from 2020-06-08 --to 2020-06-22";
        var page = await Report($"{Line} --out f.csv --energy e.csv");

        Assert.Equal((await Run(Line)).Output, File.ReadAllText(Folder.PathOf("f.csv")));
        var verified = await Report(Verify);
        Assert.Equal(verified.Titles, page.Titles);
        Assert.Equal(verified.Root.Descendants("table").Single().Value, page.Root.Descendants("table").Single().Value);
        Assert.Equal(verified["Rank histogram"].Bars, page["Rank histogram"].Bars);
    }

    [Fact]
    public async Task A_backtest_scores_the_digits_that_it_writes()
    {
        // At dusk the plant gives 0, which a low quantile equals only once it is cut.
        File.Copy(SharedData.PathOf("cases/plant-01/site.toml"), Folder.PathOf("site.toml"), overwrite: true);
        using var rows = new StreamReader(new GZipStream(
            File.OpenRead(SharedData.PathOf("cases/plant-01/measurements.csv.gz")), CompressionMode.Decompress));
        Folder.Write("m.csv", string.Join('\n', rows.ReadToEnd().Split('\n').Take(12 * 96)));

        var page = await Report("backtest --measurements m.csv --variable power_kw --every 6h --horizon 6h "
            + "--from 2018-07-08 --to 2018-07-12 --out f.csv");

        Assert.Equal((await Report($"{Verify} --variable power_kw"))["Rank histogram"].Bars, page["Rank histogram"].Bars);
    }

    [Fact]
    public async Task Sources_stand_side_by_side()
    {
        Folder.Write("p.jsonl", string.Concat(
            from start in Starts
            from source in (string[])["alpha", "be"]
            let midnight = Timestamp.Format(start.AddHours(-start.Hour))
            select $$"""{"schema":1,"kind":"weather","source":"{{source}}","run":"{{midnight}}","available":"{{midnight}}","""
                + $"\"step_minutes\":60,\"start\":\"{Timestamp.Format(start)}\","
                + $"\"variables\":{{\"ghi\":[[{Ghi(start) + (20 * source.Length)}],[{Ghi(start)}]]}}}}\n"));

        var page = await Report("verify --measurements m.csv --products p.jsonl");

        Assert.Contains("be has the lowest RMSE, 20.0 W/m², and alpha the highest, 50.0", page.Text);
        page["Error by lead"].AssertValues([50, 50], page["Error by lead"].Values("alpha"));
        var day = page["The worst"];
        day.AssertValues(day.Values("Measured").Select(ghi => ghi + 20), day.Values("be"));
        Assert.Equal(["MC-CRPS: be", "MC-CRPS: alpha"], page.Titles[^2..]);
    }

    [Theory]
    [InlineData("verify --measurements m.csv", "open-meteo.icon_eu", false)]
    [InlineData("qc --measurements m.csv --out flags.csv", "open-meteo.ukmo_seamless", true)]
    [InlineData($"{Backtest} --from 2020-06-01 --to 2020-06-02 --out f.csv", "open-meteo.best_match", true)]
    public async Task Open_Meteo_is_credited_where_its_products_were_used(string line, string source, bool isShareAlike)
    {
        WriteRun(source, "[500,500,500]");
        string[] shareAlike = isShareAlike ? ["https://creativecommons.org/licenses/by-sa/4.0/"] : [];

        var page = await Report(
            $"{line} --products p.jsonl",
            ["https://open-meteo.com/", "https://creativecommons.org/licenses/by/4.0/", .. shareAlike]);

        Assert.Contains("Weather data by Open-Meteo.com, under CC BY 4.0", page.Text);
    }

    [Fact]
    public async Task One_impossible_value_of_a_run_is_told_by_backtest_and_costs_verify_one_row()
    {
        WriteRun("gefs", "[500,-31,500]");

        var backtest = await Report($"{Backtest} --from 2020-06-01 --to 2020-06-02 --out f.csv --products p.jsonl");
        var verified = await Report("verify --measurements m.csv --products p.jsonl");

        Assert.Contains("gefs, available 2020-06-01T00:00:00Z: ghi of -31 at position 1", backtest.Text);
        Assert.Contains("2 of 3 rows", verified.Text);
    }

    [Fact]
    public async Task One_day_of_a_point_forecast_with_a_hostile_name_gives_a_page()
    {
        Write(Hostile, "issued,start,end,mean,<b>", Starts[..5].Select(start =>
            (FormattableString)$"{Timestamp.Format(June)},{Step(start)},500,1"));

        var page = await Report("verify --measurements m.csv --forecasts HOSTILE");

        Assert.Equal(["The only clear day: 1 Jun 2020", "Error by lead", "Bias by lead"], page.Titles);
        Assert.Contains($"{Hostile}: 5 of 5 rows", page.Text);
        Assert.Contains("<b>", page.Text);
        Assert.Contains("too few days", page.Text);
        Assert.Contains("There are no quantiles", page.Text);
        Assert.DoesNotContain(Folder.Root, page.Text);
    }

    [Theory]
    [InlineData("48.7", "2020-07-01", "with too few measurements")]
    [InlineData("-85", "2020-06-10", "12 at night")]
    public async Task With_nothing_to_score_a_backtest_says_why_and_verify_refuses(string latitude, string day, string reason)
    {
        Folder.Write("site.toml", Site.Replace("48.7", latitude));
        if (latitude == "-85")
            Write("m.csv", "start,end,ghi", Starts.Select(start => (FormattableString)$"{Step(start)},0"));

        var page = await Report($"{Backtest} --from {day} --to {day}T01:00:00Z --out f.csv");

        Assert.Empty(page.Titles);
        Assert.Contains("No forecast could be scored", page.Text);
        Assert.Contains(reason, page.Text);
        (await Run($"{Verify} --report v.html")).AssertRefused(reason);
        Assert.False(File.Exists(Folder.PathOf("v.html")));
    }

    [Theory]
    [InlineData($"{Verify} --report f.csv", "also an input")]
    [InlineData($"{Verify} --report -", "Give a file's path")]
    [InlineData($"{Backtest} --from 2020-06-08 --to 2020-06-09 --report no/r.html", "cannot be written")]
    [InlineData($"{Backtest} --from 2020-06-08 --to 2020-06-09 --out r.html --report r.html", "Name another file")]
    [InlineData("qc --measurements m.csv --report m.csv", "also an input")]
    public async Task A_bad_path_is_refused_before_any_output(string line, string expected) =>
        (await Run(line)).AssertRefused(expected);

    private void WriteRun(string source, string ghi) => Folder.Write("p.jsonl",
        $$"""{"schema":1,"kind":"weather","source":"{{source}}","run":"2020-06-01T00:00:00Z","step_minutes":60,"""
        + $$"""  "available":"2020-06-01T00:00:00Z","start":"2020-06-01T10:00:00Z","variables":{"ghi":[{{ghi}}]} }""");

    private static double Ghi(DateTimeOffset start) =>
        ((start.Day % 3) switch { 1 => 720, 2 => 420, _ => 160 }) + (start.Hour * start.Hour * 7 % 40);

    private static IEnumerable<FormattableString> Forecasts(DateTimeOffset[] starts) =>
        from start in starts
        from hour in (int[])[0, 8]
        let issued = Timestamp.Format(start.AddHours(hour - start.Hour))
        let mean = Ghi(start) + (hour == 0 ? 3 * start.Day : 0)
        select (FormattableString)$"{issued},{Step(start)},{mean},{mean - 40},{mean - 20},{mean + 1},{mean + 20},{mean + 50}";
}
