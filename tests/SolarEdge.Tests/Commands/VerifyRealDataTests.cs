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
        // Verify does without faulty values, such as an hour's mean of 1,468 W/m² in ensemble-fcr. The case keeps them.
        var faults = Cells((await Invocation.Of(["qc", .. site])).Output).Skip(1)
            .Where(row => row[4] is not ("ok" or "too_dark")).Select(row => Time(row[0])).ToList();
        var step = TimeSpan.FromHours(Number(plan.Split(' ')[^1].TrimEnd('h')));
        var steps = Cells(truthFile.ReadToEnd()).Skip(1).ToList();
        var truth = steps
            .Where(row => !faults.Any(at => at >= Time(row[1]) && at < Time(row[1]) + step))
            .ToDictionary(row => (row[0], row[1]), row => Number(row[3]));
        Assert.InRange(steps.Count - truth.Count, 0, 5);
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

    private static DateTimeOffset Time(string text) => DateTimeOffset.Parse(text, CultureInfo.InvariantCulture);

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}
