using System.Text.Json.Nodes;
using SolarEdge.Forecasting.Model;
using SolarEdge.Formats;
using SolarEdge.Storage;

namespace SolarEdge.Tests.Commands;

/// <summary>On made-up data: 20 days with 500 W/m² from 10:00 to 12:00, or 300 on every third day.</summary>
public sealed class VerifyCommandTests : IDisposable
{
    private const string Files = "--measurements m.csv --forecasts f.csv";

    private static readonly DateTimeOffset[] Starts =
    [
        .. from day in Enumerable.Range(1, 20) from hour in Enumerable.Range(10, 2)
           select new DateTimeOffset(2020, 6, day, hour, 0, 0, TimeSpan.Zero),
    ];

    private readonly ScratchFolder _folder = new();

    public VerifyCommandTests()
    {
        _folder.Write("site.toml", "[site]\nid = \"s\"\nlatitude = 48.7\nlongitude = 2.2\n[storage]\ndirectory = \"state\"\n");
        _folder.Write("m.csv", "start,end,ghi\n" + string.Concat(Starts.Select(start => $"{Step(start)},{Ghi(start)}\n")));
        WriteForecasts("f.csv", "mean,q0.1,q0.5,q0.9", ghi => $"{ghi + 10},{ghi - 50},{ghi + 10},{ghi + 50}");
        WriteForecasts("[red]other.csv", "mean", _ => "400");
        _folder.Write("p.jsonl", string.Concat(
            from start in Starts
            from source in (string[])["alpha", new('b', 64)]
            select $$"""{"schema":1,"kind":"weather","source":"{{source}}","run":"2020-06-01T00:00:00Z","step_minutes":60,"""
                + $"\"available\":\"{Timestamp.Format(start.AddHours(-start.Hour))}\","
                + $"\"start\":\"{Timestamp.Format(start)}\","
                + $"\"variables\":{{\"ghi\":[[{Ghi(start) + source.Length}],[{Ghi(start) + 15}]]}}}}\n"));
    }

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task The_default_view_is_short_and_says_what_was_scored_against_what()
    {
        var run = await Verify($"{Files} --reference [red]other.csv");

        Assert.Equal((0, ""), (run.Status, run.Error));
        Assert.Contains("f.csv: scored 40 of 40 rows on 20 days.", run.Output);
        Assert.Contains("P10-P90 held 100.0 %", run.Output);
        Assert.Contains("Against [red]other.csv.", run.Output);
        Assert.Matches(@"MAE +│ +10\.0 │ +100\.0 │ 90\.0 %", run.Output);
        Assert.InRange(run.Output.Split('\n').Length, 20, 40);
    }

    [Theory]
    [InlineData(Files, "Rank histogram")]
    [InlineData("--measurements m.csv --forecasts [red]other.csv --reference persistence", "RMSE skill")]
    [InlineData("--measurements m.csv --products p.jsonl", "alpha #1")]
    public async Task Every_table_fits_100_columns(string options, string expected)
    {
        var run = await Verify($"{options} --by all --details");

        Assert.Contains(expected, run.Output);
        Assert.DoesNotContain("NaN", run.Output);
        Assert.DoesNotContain("…", run.Output);
        Assert.All(run.Output.Split('\n'), line => Assert.InRange(line.Length, 0, 100));
    }

    [Fact]
    public async Task The_sizes_of_a_source_that_changes_its_members_are_told_apart()
    {
        string first = File.ReadLines(_folder.PathOf("p.jsonl")).First();
        _folder.Write("sizes.jsonl", $"{first}\n{first.Replace("],[515", "", StringComparison.Ordinal)}\n");

        var run = await Verify("--measurements m.csv --products sizes.jsonl");

        Assert.Contains("alpha, as 2 quantiles: scored 1 of 1", run.Output);
        Assert.Contains("alpha, as one value: scored 1 of 1", run.Output);
    }

    [Fact]
    public async Task The_json_keeps_its_released_keys()
    {
        var report = JsonNode.Parse((await Verify("--measurements m.csv --products p.jsonl --json")).Output)!;

        var best = report["ranking"]!["sources"]![0]!;
        Assert.Equal(("alpha", 10), ((string)best["source"]!, (double)best["rmse"]!));
        Assert.Equal("""
            bias brier by_lead by_level by_month by_sky by_variability best_weights best_weights_rmse correlation count coverage
            crps days decomposition diebold_mariano equal_weights_rmse explained failed_checks forecast forecast_mean forecast_p95
            forecasts from high high_level includes_night incomplete interpolated intervals ksi left_out level levels low
            low_level mae mc_crps mean_only measurements member members modes name night not_selected observed_below observed_mean
            observed_p95 over_minutes overall p_value pinball probabilistic ramps rank rank_histogram ranking read reference
            relative_bias relative_crps relative_mae relative_rmse reliability resolution rmse rows schema scored scores seed
            shape_gain site skill source sources spread spread_against_error steps to uncertainty unit unmeasured up_to_minutes
            used value variable variance_gain weight width
            """.Split(' ', '\n').Order(), KeysOf(report).Distinct().Order());

        static IEnumerable<string> KeysOf(JsonNode? node) => node switch
        {
            JsonObject members => members.SelectMany(member => KeysOf(member.Value).Append(member.Key)),
            JsonArray items => items.SelectMany(KeysOf),
            _ => [],
        };
    }

    [Fact]
    public async Task Reads_the_store_while_its_writer_holds_it()
    {
        using var store = Store.Open(_folder.PathOf("state"));
        var hour = TimeSpan.FromHours(1);
        foreach (var start in Starts)
        {
            store.Add(new Measurement("mast", "ghi", new(start, start + hour), 400), FailedChecks.None);
            store.Add(new Measurement("dirty", "ghi", new(start, start + hour), 100), FailedChecks.PhysicalLimit);
            store.Add(new Measurement("mast", "temp_air", new(start, start + hour), 20), FailedChecks.None);
            store.Add(new Forecast("s", start - hour, start, hour, [0.5], new([420], [[420]]), null, []));
            store.Add(new Forecast("s", start.AddMinutes(-55), start, hour, [0.5], new([460], [[460]]), null, []));
        }
        store.Add(new WeatherProduct(
            "nwp", Starts[0], Starts[0], Starts[0], hour, new Dictionary<string, float[][]> { ["ghi"] = [[370, 370]] }));

        Assert.Equal((40, 20), await RowsAndBias("--json"));
        Assert.Equal((80, 40), await RowsAndBias("--json --every 5m"));
        Assert.Equal((4, 20), await RowsAndBias("--json --from 2020-06-10 --to 2020-06-12"));
        Assert.Equal((2, -30), await RowsAndBias("--json --sources"));

        async Task<(int, double)> RowsAndBias(string options)
        {
            var overall = JsonNode.Parse((await Verify(options)).Output)!["forecasts"]![0]!["overall"]!;
            return ((int)overall["rows"]!, Math.Round((double)overall["bias"]!["value"]!, 2));
        }
    }

    [Fact]
    public async Task Warns_of_a_likely_wrong_unit()
    {
        WriteForecasts("f.csv", "mean", ghi => $"{ghi * 3600}");

        Assert.Contains("Check that it gives means in W/m²", (await Verify(Files)).Error);
    }

    [Theory]
    [InlineData("--forecasts f.csv", "Give a file with --measurements")]
    [InlineData("--measurements m.csv", "Give a file with --forecasts")]
    [InlineData($"{Files} --products p.jsonl", "--forecasts and --products do not go together")]
    [InlineData($"{Files} --variable power_kw", "needs a plant")]
    [InlineData($"{Files} --reference persistance", "Give climatology, persistence or a file")]
    [InlineData($"{Files} --min-lead 2d", "No row could be scored. Left out: 40 outside the chosen times and leads")]
    [InlineData($"{Files} --min-lead 2h --max-lead 1h", "Give a longer --max-lead")]
    [InlineData($"{Files} --from 2020-06-02 --to 2020-06-01", "Give a later --to")]
    public async Task Explains_a_mistake(string options, string expected) => (await Verify(options)).AssertRefused(expected);

    private static int Ghi(DateTimeOffset start) => start.Day % 3 == 0 ? 300 : 500;

    private static string Step(DateTimeOffset start) => $"{Timestamp.Format(start)},{Timestamp.Format(start.AddHours(1))}";

    private void WriteForecasts(string name, string titles, Func<int, string> cells) => _folder.Write(
        name,
        $"issued,start,end,{titles}\n" + string.Concat(
            Starts.Select(start => $"{Timestamp.Format(start.AddHours(-start.Hour))},{Step(start)},{cells(Ghi(start))}\n")));

    private Task<Invocation> Verify(string options) => Invocation.Of(
        [.. $"verify --site site.toml {options}".Split(' ').Select(word => word.Contains('.') ? _folder.PathOf(word) : word)]);
}
