using System.Globalization;
using SolarEdge.Formats;

namespace SolarEdge.Tests.Commands;

public sealed class BacktestCommandTests : IDisposable
{
    private const string Header = "start,end,ghi\n";
    private const string AtTen = "--from 2020-06-01T10:00:00Z --to 2020-06-01T10:01:00Z --step 1h --horizon 1h";

    private readonly ScratchFolder _folder = new();

    public BacktestCommandTests() => _folder.Write("site.toml", "[site]\nid = \"s\"\nlatitude = 48.7\nlongitude = 2.2\n");

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Steps_count_from_each_issue_before_the_end()
    {
        var run = await Backtest(
            "--from 2020-06-01T00:15:00Z --to 2020-06-01T01:15:00Z --every 30m --step 1h --horizon 90m --quantiles 3");

        Assert.Equal("""
            issued,start,end,mean,q0.25,q0.5,q0.75
            2020-06-01T00:15:00Z,2020-06-01T00:15:00Z,2020-06-01T01:15:00Z,0,0,0,0
            2020-06-01T00:15:00Z,2020-06-01T01:15:00Z,2020-06-01T02:15:00Z,0,0,0,0
            2020-06-01T00:45:00Z,2020-06-01T00:45:00Z,2020-06-01T01:45:00Z,0,0,0,0
            2020-06-01T00:45:00Z,2020-06-01T01:45:00Z,2020-06-01T02:45:00Z,0,0,0,0

            """, run.Output);
    }

    [Fact]
    public async Task Defaults_to_hourly_issues_of_48_hours_in_quarter_hours()
    {
        string[] lines = (await Backtest("--from 2020-06-01 --to 2020-06-01T02:00:00Z")).Output.TrimEnd().Split('\n');

        Assert.Equal(1 + 2 * 192, lines.Length);
        Assert.Matches(@"^issued,start,end,mean,q0.05,q0.1,(q[\d.]+,){16}q0.95$", lines[0]);
    }

    [Fact]
    public async Task Uses_a_product_from_the_second_at_which_it_is_available()
    {
        var onTime = await Backtest(AtTen + " --method raw", products: Product("10:00:00", 200));
        var late = await Backtest(AtTen + " --method raw", products: Product("10:00:01", 200));

        Assert.Equal(200, double.Parse(onTime.Output.Split('\n')[1].Split(',')[3], CultureInfo.InvariantCulture), 40.0);
        Assert.Equal((await Backtest(AtTen + " --method raw")).Output, late.Output);
        Assert.Contains("raw abstained and climatology stood in: 1.", late.Error);
    }

    [Fact]
    public async Task Uses_a_measurement_from_its_end()
    {
        string without = (await Backtest(AtTen)).Output;

        Assert.NotEqual(without, (await Backtest(AtTen, Header + "2020-06-01T09:00:00Z,2020-06-01T10:00:00Z,90\n")).Output);
        Assert.Equal(without, (await Backtest(AtTen, Header + "2020-06-01T09:00:00Z,2020-06-01T10:00:01Z,90\n")).Output);
    }

    [Fact]
    public async Task Counts_what_it_could_not_use_and_goes_on()
    {
        var run = await Backtest(
            AtTen, Header + "2020-06-01T09:00:00Z,2020-06-01T10:00:00Z,-9999\n",
            string.Join('\n', Product("08:00:00", 200), "{", Product("09:00:00", 90_000)));

        Assert.Equal(0, run.Status);
        Assert.Contains("products.jsonl:2: The message is not valid JSON", run.Error);
        Assert.Contains("Products refused: 1 of 2.", run.Error);
        Assert.Contains("not learned from: 1. The first is -9999 at 2020-06-01T09:00:00Z", run.Error);
    }

    [Theory]
    [InlineData("--from 2020-06-02 --to 2020-06-01", "is not after --from")]
    [InlineData("--from 2020-06-01T10:00 --to 2020-06-02", "with its zone")]
    [InlineData("--from 2020-06-01 --to 2020-06-02 --step 4m", "from 5m to 24h")]
    [InlineData("--from 2020-06-01 --to 2020-06-02 --every 90s", "whole minutes")]
    [InlineData(AtTen + " --quantiles 0", "from 1 to 999")]
    [InlineData(AtTen + " --method persistance", "Did you mean \"persistence\"?")]
    [InlineData(AtTen + " --variable power_kw", "needs a plant")]
    [InlineData(AtTen + " --out {}/measurements.csv", "is also an input")]
    [InlineData(AtTen + " --out {}/absent/out.csv", "cannot be written")]
    public async Task Refuses_a_bad_option(string options, string expected) => (await Backtest(options)).AssertRefused(expected);

    [Fact]
    public async Task Replaces_the_output_only_with_a_complete_one()
    {
        string path = _folder.Write("out.csv", "earlier");

        (await Backtest(AtTen + " --out {}/out.csv", Header + "1,2,3\n")).AssertRefused("measurements.csv:2:");
        Assert.Throws<IOException>(() => OutputFile.Write(path, TextWriter.Null, [], rows =>
        {
            rows.Write("half");
            throw new IOException();
        }));
        Assert.Equal("earlier", File.ReadAllText(path));

        await Backtest(AtTen + " --out {}/out.csv");
        Assert.Equal((await Backtest(AtTen)).Output, File.ReadAllText(path));
        Assert.Equal(3, Directory.GetFiles(_folder.Root).Length);
    }

    [Fact]
    public async Task Writes_into_a_named_pipe_and_leaves_it_a_pipe()
    {
        string path = _folder.PathOf("out.csv");
        using var made = ChildProcess.Start("mkfifo", path);
        Assert.Equal(0, await made.WaitForExitAsync());
        using var reader = ChildProcess.Start("cat", path);

        await Backtest(AtTen + " --out {}/out.csv");

        Assert.Equal(0, new FileInfo(path).Length);
        await reader.WaitForExitAsync();
        Assert.Equal((await Backtest(AtTen)).Output, reader.Output);
    }

    [Fact]
    public async Task Writes_each_whole_days_energy_beside_what_was_measured()
    {
        var run = await Backtest(
            "--from 2020-06-01 --to 2020-06-02 --every 24h --step 1h --horizon 60h --quantiles 3 --energy {}/days.csv",
            Header + "2020-06-01T00:00:00Z,2020-06-02T00:00:00Z,250\n");

        string[] lines = File.ReadAllLines(_folder.PathOf("days.csv"));
        Assert.Equal("issued,date,start,end,measured,mean,q0.25,q0.5,q0.75", lines[0]);
        Assert.StartsWith("2020-06-01T00:00:00Z,2020-06-01,2020-06-01T00:00:00Z,2020-06-02T00:00:00Z,6000,", lines[1]);
        Assert.StartsWith("2020-06-01T00:00:00Z,2020-06-02,2020-06-02T00:00:00Z,2020-06-03T00:00:00Z,,", lines[2]);
        Assert.Equal(3, lines.Length);
        Assert.Contains("Energy of the rest of the day: P10 to P90 held 1 of 1 (100.0 %)", run.Error);
    }

    [Fact]
    public async Task Compresses_an_output_named_gz()
    {
        await Backtest(AtTen + " --out {}/out.csv.gz");

        string path = _folder.PathOf("out.csv.gz");
        Assert.Equal([0x1f, 0x8b], File.ReadAllBytes(path)[..2]);
        Assert.Equal((await Backtest(AtTen)).Output, InputFile.Open(path).Read(text => new StreamReader(text).ReadToEnd()));
    }

    private static string Product(string available, int ghi) => $$$"""
        {"schema":1,"kind":"weather","source":"model","run":"2020-06-01T00:00:00Z","available":"2020-06-01T{{{available}}}Z",
        "start":"2020-06-01T10:00:00Z","step_minutes":60,"variables":{"ghi":[[{{{ghi}}}]]}}
        """.ReplaceLineEndings("");

    private Task<Invocation> Backtest(string options, string measurements = Header, string? products = null) => Invocation.Of(
    [
        "backtest", "--site", _folder.PathOf("site.toml"), "--measurements", _folder.Write("measurements.csv", measurements),
        .. products is null ? [] : (string[])["--products", _folder.Write("products.jsonl", products)],
        .. options.Split(' ').Select(word => word.Replace("{}", _folder.Root)),
    ]);
}
