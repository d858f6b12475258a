using System.Buffers.Binary;
using System.IO.Compression;
using SolarEdge.Forecasting.Model;
using static SolarEdge.Feeds.Tests.Gridded.GridFiles;

namespace SolarEdge.Feeds.Tests.Gridded;

public sealed class DamagedFileTests : IDisposable
{
    private const int HeaderBytes = 500;

    private static readonly string Step = Field("4.7", "avg", "0-3", [110, 120, 130, 140, 200, 160, 170, 180, 190]);

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("", "is empty", "is empty")]
    [InlineData("<html>404</html>", "not a GRIB file", "not a netCDF file")]
    [InlineData("BZh91AY", "bzip2 data is damaged", "bzip2 data is damaged")]
    public async Task A_file_of_another_kind_is_named(string text, string asGrib, string asNetCdf)
    {
        string path = _folder.Write("download", text);
        Assert.Matches($"download: .*{asGrib}", await GribSource(path).ProblemAsync());
        Assert.Matches($"download: .*{asNetCdf}", await NetCdfSource(path).ProblemAsync());
    }

    [Theory]
    [InlineData("3.5", "It has no radiation")]
    [InlineData("3.0", "The run of 2020-06-01T06:00:00Z has no radiation")]
    [InlineData("4.13", "The run of 2020-06-01T06:00:00Z has no radiation")]
    public async Task A_file_without_global_radiation_says_what_to_add(string parameter, string message)
    {
        string path = await _folder.GribAsync("run", SmallGrid + Field(parameter, "avg", "0-3", [500]));
        Assert.Matches($"{message}.*Add ssrd", await GribSource(path).ProblemAsync());
    }

    [Fact]
    public async Task Messages_around_a_damaged_one_are_used()
    {
        byte[] first = await BytesAsync(Step), last = await BytesAsync(Field("4.7", "avg", "0-6", [350]));
        File.WriteAllBytes(_folder.PathOf("run"), [.. first, .. first[..90], .. last, .. last[..90]]);
        var results = await GribSource(_folder.PathOf("run")).ResultsAsync();
        Assert.Contains($"byte {first.Length}: A GRIB message is damaged", Assert.IsType<FeedProblem>(results[0]).Message);
        Assert.Contains("cut short", Assert.IsType<FeedProblem>(results[1]).Message);
        Assert.Equal([200, 500], ((WeatherProduct)Assert.IsType<FeedProduct>(results[2]).Product).Ghi());
    }

    [Fact]
    public async Task A_gzipped_message_with_two_fields_gives_both()
    {
        byte[] first = await BytesAsync(Step), second = await BytesAsync(Field("4.7", "avg", "0-6", [350]));
        int product = 16;
        while (second[product + 4] != 4)
            product += BinaryPrimitives.ReadInt32BigEndian(second.AsSpan(product));
        byte[] both = [.. first[..^4], .. second[product..]];
        BinaryPrimitives.WriteInt64BigEndian(both.AsSpan(8), both.Length);
        using (var gzip = new GZipStream(File.Create(_folder.PathOf("run.gz")), CompressionLevel.Fastest))
            gzip.Write(both);
        Assert.Equal([200, 500], (await GribSource(_folder.PathOf("run.gz")).WeatherAsync()).Ghi());
    }

    /// <summary>A crash in the library would end the test's process.</summary>
    [Theory]
    [InlineData("grid_simple")]
    [InlineData("grid_ieee")]
    [InlineData("grid_jpeg")]
    [InlineData("grid_png")]
    [InlineData("grid_ccsds")]
    public async Task Each_packing_is_read_and_survives_a_wrong_byte_in_its_header(string packing)
    {
        // The sample's own grid of 16 by 31 points, since ecCodes cannot write a PNG of nine. The site is at point 97.
        string field = Field("4.7", "avg", "0-3", [.. Enumerable.Range(103, 496).Select(value => (double)value)]);
        string simple = await _folder.GribAsync("simple", field.Replace("=24", "=16"));
        await ToolAsync("grib_set", "-r", "-s", $"packingType={packing}", simple, _folder.PathOf("made"));
        byte[] bytes = File.ReadAllBytes(_folder.PathOf("made"));
        Assert.Equal([200], (await GribSource(_folder.PathOf("made")).WeatherAsync()).Ghi());
        await SurviveAsync(bytes, GribSource(_folder.PathOf("wrong*")));
    }

    [Theory]
    [InlineData("regular_gg_sfc_grib2")]
    [InlineData("reduced_gg_pl_32_grib2")]
    public async Task A_gaussian_grid_with_a_wrong_first_latitude_is_refused(string sample)
    {
        string path = await _folder.GribAsync("run", "set typeOfFirstFixedSurface=1; set parameterCategory=4;"
            + "set parameterNumber=7; set latitudeOfFirstGridPoint=3000000; write;", sample);
        Assert.Contains("not Gaussian", await GribSource(path).ProblemAsync());
    }

    [Fact]
    public async Task A_classic_header_survives_any_wrong_byte() => await SurviveAsync(
        File.ReadAllBytes(await _folder.NetCdfAsync("made", NetCdfTests.Satellite)),
        NetCdfSource(_folder.PathOf("wrong*"), new() { RadiusDeg = 0.05 }));

    [Theory]
    [InlineData("classic")]
    [InlineData("netCDF-4")]
    public async Task A_netcdf_file_that_is_cut_short_is_not_read_as_darkness(string kind)
    {
        string path = await _folder.NetCdfAsync("wrfout", NetCdfTests.Wrf, kind);
        File.WriteAllBytes(path, File.ReadAllBytes(path)[..^4]);
        Assert.Contains("cut short", await NetCdfSource(path).ProblemAsync());
    }

    private async Task<byte[]> BytesAsync(string rules) => File.ReadAllBytes(await _folder.GribAsync("made", SmallGrid + rules));

    private async Task SurviveAsync(byte[] bytes, IFeedSource source)
    {
        for (int at = 0; at < Math.Min(bytes.Length, HeaderBytes); at++)
            File.WriteAllBytes(_folder.PathOf($"wrong{at}"), [.. bytes[..at], (byte)~bytes[at], .. bytes[(at + 1)..]]);
        var results = await source.ResultsAsync();
        Assert.Contains(results, result => result is FeedProblem problem && problem.Message.Contains("damaged"));
        Assert.Contains(results, result => result is FeedProduct);
    }
}
