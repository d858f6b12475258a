using SolarEdge.Forecasting.Model;
using static SolarEdge.Feeds.Tests.Gridded.GridFiles;

namespace SolarEdge.Feeds.Tests.Gridded;

/// <summary>Files as the tools bzip2 and zip pack them.</summary>
public sealed class PackedFileTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Icon_in_one_bzip2_file_a_field_is_read_also_when_the_files_are_joined()
    {
        foreach (var (name, parameter, wm2) in new[] { ("ASWDIR_S", "4.198", 300), ("ASWDIFD_S", "4.199", 100) })
        {
            string rules = SmallGrid + "set centre=78;" + Field(parameter, "avg", "0-1", [wm2]);
            await ToolAsync("bzip2", await _folder.GribAsync($"{name}.grib2", rules));
        }
        string[] packed = Directory.GetFiles(_folder.Root, "*.bz2");
        File.WriteAllBytes(_folder.PathOf("joined"), [.. packed.SelectMany(File.ReadAllBytes)]);

        Assert.Equal([400], (await GribSource(_folder.PathOf("*.grib2.bz2")).WeatherAsync()).Ghi());
        Assert.Equal([400], (await GribSource(_folder.PathOf("joined")).WeatherAsync()).Ghi());
    }

    [Fact]
    public async Task A_field_is_found_behind_several_blocks_of_bzip2()
    {
        byte[] padding = new byte[350_000];
        new Random(1).NextBytes(padding);
        string path = await _folder.GribAsync("run", SmallGrid + Field("4.7", "avg", "0-3", [200]));
        File.WriteAllBytes(path, [.. padding, .. File.ReadAllBytes(path)]);
        await ToolAsync("bzip2", "-1", path);

        Assert.Equal([200], (await GribSource(path + ".bz2").WeatherAsync()).Ghi());
    }

    [Fact]
    public async Task Maps_in_bzip2_are_read_and_a_file_that_is_cut_short_or_damaged_is_not()
    {
        await ToolAsync("bzip2", await _folder.NetCdfAsync("SISin.nc", NetCdfTests.Satellite, "netCDF-4"));
        byte[] bytes = File.ReadAllBytes(_folder.PathOf("SISin.nc.bz2"));
        File.WriteAllBytes(_folder.PathOf("short"), bytes[..^1]);
        File.WriteAllBytes(_folder.PathOf("damaged"), [.. bytes[..200], (byte)~bytes[200], .. bytes[201..]]);

        Assert.Equal(2, (await NetCdfSource(_folder.PathOf("SISin.nc.bz2")).ProductsAsync<SatelliteProduct>()).Count);
        Assert.Contains("bzip2 data is damaged or cut short", await NetCdfSource(_folder.PathOf("short")).ProblemAsync());
        Assert.Contains("bzip2 data is damaged or cut short", await NetCdfSource(_folder.PathOf("damaged")).ProblemAsync());
    }

    [Fact]
    public async Task Each_file_of_a_zip_archive_is_read_on_its_own()
    {
        string archive = _folder.PathOf("order.zip");
        await ToolAsync(
            "zip", "-j", archive, await _folder.GribAsync("f003", SmallGrid + Field("4.7", "avg", "0-3", [200])),
            _folder.Write("licence.txt", "Free to use."), _folder.Write("._f003", "Finder"),
            await _folder.GribAsync("f006", SmallGrid + Field("4.7", "avg", "0-6", [350])));
        File.WriteAllBytes(_folder.PathOf("short"), File.ReadAllBytes(archive)[..^30]);

        var results = await GribSource(archive).ResultsAsync();

        Assert.Equal(2, results.Count);
        Assert.Contains("order.zip: licence.txt: This is not a GRIB file", Assert.IsType<FeedProblem>(results[0]).Message);
        Assert.Equal([200, 500], ((WeatherProduct)Assert.IsType<FeedProduct>(results[1]).Product).Ghi());
        Assert.Contains("zip data is damaged or cut short", await GribSource(_folder.PathOf("short")).ProblemAsync());
    }

    [Fact]
    public async Task A_zip_member_with_one_wrong_bit_in_its_values_or_with_a_password_is_not_read()
    {
        string path = await _folder.GribAsync("f003", SmallGrid + Field("4.7", "avg", "0-3", [200]));
        string damaged = _folder.PathOf("damaged.zip"), locked = _folder.PathOf("locked.zip");
        await ToolAsync("zip", "-j", "-0", damaged, path);
        await ToolAsync("zip", "-j", "-P", "secret", locked, path);
        byte[] bytes = File.ReadAllBytes(damaged), twoHundred = [0x43, 0x48, 0, 0];
        int field = bytes.AsSpan().IndexOf("GRIB"u8);
        bytes[field + bytes.AsSpan(field).IndexOf(twoHundred) + 1] ^= 0x80;
        File.WriteAllBytes(damaged, bytes);

        Assert.Contains("zip data is damaged or cut short", await GribSource(damaged).ProblemAsync());
        Assert.Contains("protected by a password", await GribSource(locked).ProblemAsync());
    }

    [Theory]
    [InlineData("FD377A585A000004", "unxz")]
    [InlineData("28B52FFD0458", "unzstd")]
    public async Task Another_compression_is_named_with_its_tool(string head, string tool)
    {
        File.WriteAllBytes(_folder.PathOf("run"), Convert.FromHexString(head));
        Assert.Contains(tool, await GribSource(_folder.PathOf("run")).ProblemAsync());
    }
}
