using System.Text.Json.Nodes;
using SolarEdge.Forecasting.Model;
using SolarEdge.Formats;
using SolarEdge.Storage;

namespace SolarEdge.Tests.Commands;

/// <summary>On simulated maps: ten days, cloudless and overcast by turns.</summary>
public sealed class SatelliteCommandTests : IDisposable
{
    private static readonly DateTimeOffset June = new(2020, 6, 1, 0, 0, 0, TimeSpan.Zero);

    private readonly ScratchFolder _folder = new();
    private readonly string _site, _maps;

    public SatelliteCommandTests()
    {
        _site = _folder.Write(
            "site.toml", "[site]\nid = \"s\"\nlatitude = 48.7\nlongitude = 2.2\n[storage]\ndirectory = \"state\"\n");
        _maps = _folder.Write("maps.jsonl", string.Concat(Enumerable.Range(0, 480).Select(i =>
        {
            string time = Timestamp.Format(June.AddMinutes(30 * i));
            return $$"""{"schema":1,"kind":"satellite","source":"sim","time":"{{time}}","available":"{{time}}","""
                + """ "quantity":"cloud_index","grid":{"south":48.6,"west":2.1,"step_deg":0.1,"rows":3,"columns":3},"""
                + $"\"values\":[null,{string.Join(',', Enumerable.Repeat(i / 48 % 2 == 0 ? "0" : "0.7", 8))}]}}\n";
        })));
    }

    private string Home => Path.GetDirectoryName(_site)!;

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task The_view_draws_the_mask_with_north_up()
    {
        var run = await Run("--products", _maps);

        Assert.Equal((0, ""), (run.Status, run.Error));
        Assert.Matches(@" ██████ .*\n +██<>██ .*\n {16}████ ", run.Output);
        Assert.Contains("their error is unknown", run.Output);
    }

    [Fact]
    public async Task Json_has_each_days_indices_and_the_regimes()
    {
        var run = await Run("--products", _maps, "--json", "--from", "2020-06-03", "--to", "2020-06-09");

        var report = JsonNode.Parse(run.Output)!;
        var days = report["days"]!.AsArray().Select(day => day!["satellite"]!).ToList();
        Assert.Equal((1, 6, "2020-06-03"), ((int)report["schema"]!, days.Count, (string?)report["days"]![0]!["date"]));
        Assert.Equal(["clear", "overcast"], days.Take(2).Select(day => (string?)day["sky"]));
        Assert.Equal(0.3, (double)days[1]["clearness"]!, 0.001);
        Assert.Equal(0.3, (double)days[1]["variability"]!, 0.001);
        Assert.Equal(1, (double)report["regimes"]!["transitions"]![0]!["likeliest_share"]!);
    }

    [Fact]
    public async Task The_store_serves_maps_and_the_pyranometer()
    {
        var noon = new Interval(June.AddHours(12), June.AddHours(13));
        using (var store = Store.Open(Path.Combine(Home, "state")))
        {
            foreach (var product in ProductFile.Read(_maps, problem => throw problem))
                store.Add(product);
            store.Add(new Measurement("mast", Variables.Ghi, noon, 800), FailedChecks.None);
        }

        var error = JsonNode.Parse((await Run("--json")).Output)!["error"]!;
        string[] row = (await Run("--out", "-")).Output.Split('\n')
            .Single(line => line.StartsWith("2020-06-01T12", StringComparison.Ordinal)).Split(',');

        Assert.Equal((1, row[4], "800"), ((int)error["steps"]!, row[2], row[5]));
        Assert.Equal((double)JsonNode.Parse(row[2])! - 800, (double)error["bias"]!, 0.06);
    }

    [Fact]
    public async Task Mistakes_get_a_remedy()
    {
        (await Run()).AssertRefused("Give a file with --products");
        (await Run("--products", _maps, "--from", "2021-01-01")).AssertRefused("no usable satellite map");
        (await Run("--products", _maps, "--out", _maps)).AssertRefused("is also an input");
        (await Run("--products", _maps, "--out", "-", "--json")).AssertRefused("Give --out a file");
    }

    private Task<Invocation> Run(params string[] options) => Invocation.Of(["satellite", "--site", _site, .. options]);
}
