using System.Globalization;

namespace SolarEdge.Tests.Commands;

/// <summary>Other people's files, with the options that the manual gives. Each expected value was read off the file.</summary>
public sealed class RealLoggerTests : IDisposable
{
    private const string Met = "--zone|-07:00|--column|ghi=Global_Wm2_Avg";
    private const string Sma = "--zone|Europe/Amsterdam|--column|power_kw=";

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("MET_2015_11_11.dat", 35.05, -106.54, Met, "ghi", 1351, "2015-11-11T18:58:00Z", 698.9308)]
    [InlineData(
        "Baseline6kW_2015_11_11.dat", 35.05, -106.54,
        "--zone|-07:00|--column|power_kw=Sys1Wac_Avg|--column|power_kw=Sys2Wac_Avg|--unit|power_kw=W",
        "power_kw", 1351, "2015-11-11T18:58:00Z", 2.984148 + 3.082383)]
    [InlineData("surfrad-slv16001.dat", 37.7, -105.92, "", "ghi", 1440, "2016-01-01T18:58:00Z", 579.1)]
    [InlineData("surfrad-slv16001.dat", 37.7, -105.92, "", "pressure", 1440, "2016-01-01T18:58:00Z", 778.2)]
    [InlineData("cams_radiation_1min_verbose.csv", 55.79, 12.53, "", "ghi", 4, "2020-06-01T12:00:00Z", 13.5893 * 60)]
    [InlineData("cams_radiation_1min_verbose.csv", 55.79, 12.53, "", "dni", 4, "2020-06-01T12:00:00Z", 14.2954 * 60)]
    [InlineData(
        "midc_20181014.txt", 39.91, -105.23, "--stamp|end|--column|ghi=Global PSP", "ghi", 1440, "2018-10-14T18:59:00Z", 490.183)]
    [InlineData("test_psm3_2019_5min.csv", 40.53, -108.54, "--stamp|centre", "ghi", 288, "2019-01-01T18:57:30Z", 510)]
    [InlineData(
        "pvdaq_2019_data.csv", 39.74, -105.18, "--zone|-07:00|--stamp|start|--column|power_kw=ac_power|--unit|power_kw=W",
        "power_kw", 192, "2019-01-01T07:30:00Z", -0.1)]
    [InlineData(
        "sma_5min.csv", 52, 5, Sma + "Metering.TotWhOut|--counter|power_kw",

        "power_kw", 4030, "2025-06-30T10:30:00Z", 0.503 * 12)]
    [InlineData("sma_5min.csv", 52, 5, Sma + "GridMs.TotW|--stamp|end", "power_kw", 2761, "2025-06-30T10:30:00Z", 6.034)]
    [InlineData(
        "locus.csv", 40, -105, "--zone|-07:00|--stamp|start|--column|power_kw=#2|--column|ghi=#3|--column|temp_air=#5",
        "power_kw", 3, "2018-08-02T07:05:00Z", -5.066)]
    [InlineData(
        "ae_site1.csv", 40, -105,
        "--zone|-07:00|--stamp|start|--date-order|mdy|--column|power_kw=#3|--column|ghi=#5|--column|temp_air=#4",
        "temp_air", 3, "2018-08-04T07:15:00Z", (71 - 32) / 1.8)]
    public async Task Imports_with_the_right_values(
        string file, double latitude, double longitude, string options, string variable, int count, string start, double value)
    {
        var import = await Import(file, latitude, longitude, options);
        var export = await Invocation.Of("export", "--site", _folder.PathOf("site.toml"), "--variable", variable);

        Assert.True(import.Status == 0, import.Error);
        Assert.DoesNotContain("By the sun", import.Error);
        string[][] rows = [.. export.Output.TrimEnd().Split('\n').Skip(1).Select(line => line.Split(','))];
        Assert.Equal(count, rows.Length);
        Assert.Equal(value, double.Parse(Assert.Single(rows, row => row[0] == start)[4], CultureInfo.InvariantCulture), 1e-6);
    }

    [Theory]
    [InlineData("-06:00", "about (55m|1h|1h5m) too early")]
    [InlineData("UTC", "about (6h55m|7h|7h5m) too early")]
    public async Task The_sun_shows_a_wrong_zone(string zone, string expected) =>
        Assert.Matches(expected, (await Import("MET_2015_11_11.dat", 35.05, -106.54, Met.Replace("-07:00", zone))).Error);

    private Task<Invocation> Import(string file, double latitude, double longitude, string options) => Invocation.Of(
    [
        "import", "--site", _folder.Write("site.toml", $"[site]\nid = \"s\"\nlatitude = {latitude}\nlongitude = {longitude}\n"),
        "--measurements", SharedData.PathOf("samples/loggers/" + file),
        .. options.Split('|', StringSplitOptions.RemoveEmptyEntries),
    ]);
}
