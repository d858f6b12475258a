using SolarEdge.Feeds;
using SolarEdge.Formats;

namespace SolarEdge.Configuration.Tests;

public sealed class GridTablesTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Files_are_relative_to_the_folder_and_that_to_the_feed_file()
    {
        Directory.CreateDirectory(_folder.PathOf("in"));
        _folder.Write("in/a.nc", "an error page");
        _folder.Write("in/a.log", "not matched");
        var (source, sites) = Read("netcdf", "folder = 'in'\nfiles = ['*.nc']\nsettle = '0s'\nevery = '2m'").Feeds.Single();
        var cancellation = TestContext.Current.CancellationToken;
        var results = await source.PollAsync(sites, cancellation).ToListAsync(cancellation);
        Assert.StartsWith(_folder.PathOf("in/a.nc"), Assert.IsType<FeedProblem>(Assert.Single(results)).Message);
        Assert.Equal(("model", 2), (source.Name, source.UntilNextPoll.TotalMinutes));
    }

    [Theory]
    [InlineData("grib", "", "grib.files names nothing")]
    [InlineData("grib", "folder = 'in'\ncells = 4", "odd number")]
    [InlineData("grib", "folder = 'in'\nstep = '7m30s'", "whole minutes")]
    [InlineData("grib", "folder = 'in'\nradius_deg = 1", "radius_deg is unknown")]
    [InlineData("netcdf", "folder = 'in'\nquantity = 'reflectance'", "needs variable")]
    public void A_wrong_key_is_named(string table, string keys, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Read(table, keys)).Message);

    private FeedFile Read(string table, string keys) => FeedFileReader.Read(
        _folder.Write("feed.toml", $"[[site]]\nid = 'a'\nlatitude = 48\nlongitude = 2\n[[{table}]]\nid = 'model'\n{keys}\n"),
        TimeProvider.System);
}
