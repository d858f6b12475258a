using Microsoft.Extensions.Time.Testing;
using SolarEdge.Feeds.Files;
using SolarEdge.Forecasting.Model;
using static SolarEdge.Feeds.Tests.Gridded.GridFiles;

namespace SolarEdge.Feeds.Tests.Gridded;

public sealed class WatchedFolderTests : IDisposable
{
    private readonly ScratchFolder _made = new(), _watched = new();
    private readonly FakeTimeProvider _clock = new(Run.AddHours(4));

    private FileSelection Selection => new([_watched.PathOf("**")]) { Watched = true, Settle = TimeSpan.FromSeconds(10) };

    public void Dispose()
    {
        _made.Dispose();
        _watched.Dispose();
    }

    [Fact]
    public async Task A_run_is_sent_when_its_files_pause_and_again_only_when_it_grows()
    {
        byte[] first = await StepAsync("0-3", 200), second = await StepAsync("0-6", 350), third = await StepAsync("6-9", 600);
        var source = GridFileSource.Grib("gfs", Selection with { Quiet = TimeSpan.FromMinutes(5) }, new(), _clock);
        Assert.Empty(await source.ResultsAsync());

        Put("06/f006", second);
        Put("06/f003", first[..100]);
        Put("06/f009.part", third[..100]);
        Assert.Empty(await AfterAsync(source, 5));
        Put("06/f003", first);
        Assert.Empty(await AfterAsync(source, 20));
        Assert.Empty(await AfterAsync(source, 20));
        Assert.Equal([200, 500], Assert.Single(await AfterAsync(source, 300)).Ghi());

        Put("06/copy", second);
        Assert.Empty(await AfterAsync(source, 600));
        Put("06/f009", third);
        Assert.Equal([200, 500, 600], Assert.Single(await AfterAsync(source, 600)).Ghi());
        Assert.Empty(await AfterAsync(source, 600));
    }

    [Fact]
    public async Task A_growing_file_gives_only_its_new_maps()
    {
        var source = GridFileSource.NetCdf("sat", Selection with { Settle = TimeSpan.Zero }, new(), new(), _clock);
        Put("day.nc", File.ReadAllBytes(await _made.NetCdfAsync("a", NetCdfTests.Satellite)));
        Assert.Equal(2, (await source.ResultsAsync()).Count);
        string longer = NetCdfTests.Satellite.Replace("0, 30;", "0, 30, 60;").Replace("0, 0, 0;", "0, 0, 0, 5;");
        Put("day.nc", File.ReadAllBytes(await _made.NetCdfAsync("b", longer)));
        Assert.Equal(Run.AddHours(7), Assert.Single(await source.ProductsAsync<SatelliteProduct>()).Time);
    }

    [Fact]
    public void Old_files_are_passed_over_and_a_clock_ahead_holds_none_back()
    {
        var scanner = new FileScanner(Selection with { MaxAge = TimeSpan.FromHours(1) }, _clock);
        Put("old", [1]);
        _clock.Advance(TimeSpan.FromHours(2));
        File.SetLastWriteTimeUtc(_watched.Write("ahead", "1"), Run.AddDays(9).UtcDateTime);
        Assert.Empty(scanner.Scan().Ready);
        _clock.Advance(TimeSpan.FromSeconds(10));
        Assert.Equal(_watched.PathOf("ahead"), Assert.Single(scanner.Scan().Ready).Path);
    }

    [Theory]
    [InlineData("*.grib", "No file matches")]
    [InlineData("absent/*.grib", "There is no folder")]
    public async Task A_pattern_that_matches_nothing_is_reported_once(string pattern, string message)
    {
        var source = GribSource(_watched.PathOf(pattern));
        Assert.Contains(message, await source.ProblemAsync());
        Assert.Empty(await source.ResultsAsync());
    }

    private async Task<byte[]> StepAsync(string steps, double wm2) =>
        File.ReadAllBytes(await _made.GribAsync(steps, SmallGrid + Field("4.7", "avg", steps, [wm2])));

    private void Put(string name, byte[] bytes)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(_watched.PathOf(name))!);
        File.WriteAllBytes(_watched.PathOf(name), bytes);
        File.SetLastWriteTimeUtc(_watched.PathOf(name), _clock.GetUtcNow().UtcDateTime);
    }

    private Task<List<WeatherProduct>> AfterAsync(IFeedSource source, int seconds)
    {
        _clock.Advance(TimeSpan.FromSeconds(seconds));
        return source.ProductsAsync<WeatherProduct>();
    }
}
