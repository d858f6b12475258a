using System.Globalization;
using SolarEdge.Formats;
using SolarEdge.Physics;

namespace SolarEdge.Tests.Commands;

public sealed class FitPriorCommandTests : IDisposable
{
    private const string Gloomy = """
        [[history]]
        id = "gloomy"
        site = "site.toml"
        measurements = "gloomy.csv"
        variable = "ghi"
        from = "2020-04-01T00:00:00Z"
        to = "2020-08-01T00:00:00Z"
        step = "1h"
        """;

    private readonly ScratchFolder _folder = new();

    /// <summary>A simulated site that never gets more than a fifth of the light above the atmosphere.</summary>
    public FitPriorCommandTests()
    {
        _folder.Write("site.toml", "[site]\nid = \"valley\"\nlatitude = 48.7\nlongitude = 2.2\n");
        _folder.Write("none.csv", "start,end,ghi\n");
        _folder.Write("gloomy.csv", "start,end,ghi\n" + string.Concat(Enumerable.Range(0, 120 * 24).Select(hour =>
        {
            var start = new DateTimeOffset(2020, 4, 1, 0, 0, 0, TimeSpan.Zero).AddHours(hour);
            double ghi = (hour % 2 == 0
                ? 0.1
                : 0.2) * IntervalMean.ExtraterrestrialHorizontalWm2(new(48.7, 2.2), start, start.AddHours(1));
            return FormattableString.Invariant($"{Timestamp.Format(start)},{Timestamp.Format(start.AddHours(1))},{ghi:F1}\n");
        })));
    }

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task A_new_site_starts_from_what_the_histories_taught_and_the_fit_is_repeatable()
    {
        Assert.Equal(0, (await Fit(Gloomy)).Status);
        byte[] first = await File.ReadAllBytesAsync(_folder.PathOf("own.prior"), TestContext.Current.CancellationToken);
        await Fit(Gloomy);

        Assert.Equal(first, await File.ReadAllBytesAsync(_folder.PathOf("own.prior"), TestContext.Current.CancellationToken));
        Assert.InRange(NoonMean(await Backtest("--prior", _folder.PathOf("own.prior"))), 80, 350);
        Assert.InRange(NoonMean(await Backtest()), 450, 850);
    }

    [Fact]
    public async Task Leaving_out_an_unknown_site_or_the_only_one_is_refused()
    {
        (await Fit(Gloomy, "--without", "valey")).AssertRefused("valley");
        (await Fit(Gloomy, "--without", "valley")).AssertRefused("No history has any measured daylight");
        Assert.False(File.Exists(_folder.PathOf("own.prior")));
    }

    [Theory]
    [InlineData("measurements =", "mesurements =", "measurements")]
    [InlineData("2020-08-01T00:00:00Z", "August", "list.toml:7")]
    [InlineData("2020-08-01", "2019-08-01", "after from")]
    [InlineData("\"ghi\"", "\"power_kw\"", "has no plant")]
    public async Task A_wrong_list_is_refused_with_the_cause(string right, string wrong, string expected) =>
        (await Fit(Gloomy.Replace(right, wrong, StringComparison.Ordinal))).AssertRefused(expected);

    [Fact]
    public async Task A_file_that_is_no_prior_is_refused() =>
        (await Backtest("--prior", _folder.PathOf("site.toml"))).AssertRefused("is not a usable prior");

    private static double NoonMean(Invocation run) =>
        double.Parse(run.Output.Split('\n')[1].Split(',')[3], CultureInfo.InvariantCulture);

    private Task<Invocation> Fit(string list, params string[] more) =>
        Invocation.Of(
            ["fit-prior", "--histories", _folder.Write("list.toml", list), "--out", _folder.PathOf("own.prior"), .. more]);

    private Task<Invocation> Backtest(params string[] more) => Invocation.Of(
    [
        "backtest", "--site", _folder.PathOf("site.toml"), "--measurements", _folder.PathOf("none.csv"),
        "--from", "2021-06-01T12:00:00Z", "--to", "2021-06-01T12:01:00Z", "--step", "1h", "--horizon", "1h", .. more,
    ]);
}
