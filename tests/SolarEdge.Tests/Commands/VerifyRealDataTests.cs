using System.Globalization;
using System.IO.Compression;
using System.Text.Json.Nodes;

namespace SolarEdge.Tests.Commands;

public sealed class VerifyRealDataTests
{
    [Theory]
    [InlineData("dayahead-bon", "--from 2019-12-31T19:00:00Z --to 2020-12-30T19:00:00Z --horizon 36h --step 1h")]
    [InlineData("ensemble-fcr", "--from 2019-08-01T06:00:00Z --to 2020-08-01T06:00:00Z --horizon 42h --step 6h")]
    public async Task Crps_agrees_with_its_definition_on_a_cases_own_rows_and_observations(string name, string plan)
    {
        string In(string file) => SharedData.PathOf($"cases/{name}/{file}");
        string[] site = ["--site", In("site.toml"), "--measurements", In("measurements.csv.gz")];
        using var folder = new ScratchFolder();
        using var truthFile = new StreamReader(new GZipStream(File.OpenRead(In("truth.csv.gz")), CompressionMode.Decompress));
        var truth = Cells(truthFile.ReadToEnd()).Skip(1).ToDictionary(row => (row[0], row[1]), row => Number(row[3]));
        // This observation includes 810 W/m² under a low sun, which fails the physical limit, so verify does without it.
        if (name == "ensemble-fcr")
            Assert.True(truth.Remove(("2020-06-23T06:00:00Z", "2020-06-24T18:00:00Z")));
        var backtest = await Invocation.Of(
            ["backtest", .. site, "--products", In("products.jsonl.gz"), .. $"{plan} --every 24h --method anen-mean".Split(' ')]);
        var lines = Cells(backtest.Output).Where((row, i) => i == 0 || truth.ContainsKey((row[0], row[1]))).ToList();
        string path = folder.Write("rows.csv", string.Join('\n', lines.Select(row => string.Join(',', row))));

        var run = await Invocation.Of(["verify", .. site, "--forecasts", path, "--include-night", "--json"]);

        double expected = lines.Skip(1).Average(row => Crps([.. row.Skip(4).Select(Number)], truth[(row[0], row[1])]));
        var overall = JsonNode.Parse(run.Output)!["forecasts"]![0]!["overall"]!;
        Assert.Equal(truth.Count, (int)overall["rows"]!);
        Assert.Equal(expected, (double)overall["probabilistic"]!["crps"]!["value"]!, 1e-4);
    }

    private static double Crps(double[] members, double observed) =>
        members.Average(a => Math.Abs(a - observed) - (members.Average(b => Math.Abs(a - b)) / 2));

    private static IEnumerable<string[]> Cells(string text) =>
        text.Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries).Select(line => line.Split(','));

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}
