using SolarEdge.Forecasting.Model;
using static SolarEdge.Feeds.Tests.Gridded.GridFiles;

namespace SolarEdge.Feeds.Tests.Gridded;

/// <summary>The ways in which netCDF files say when an image was taken.</summary>
public sealed class MapTimeTests : IDisposable
{
    private const string Goes = """
        double t; t:units = "seconds since 2000-01-01 12:00:00"; t:bounds = "time_bounds"; double time_bounds(two);
        :time_coverage_start = "2020-06-01T12:00:20.0Z"; :time_coverage_end = "2020-06-01T12:09:40.0Z";
        """;

    private const string Jaxa = """
        double start_time(time); start_time:units = "days since 1858-11-17 0:0:0"; start_time:standard_name = "time";
        double end_time(time); end_time:units = "days since 1858-11-17 0:0:0";
        """;

    private static readonly DateTimeOffset Noon = Run.AddHours(6);

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(Jaxa, "start_time = 59001.5; end_time = 59001.50694444;", 5)]
    [InlineData(Jaxa, "start_time = 59001.5; end_time = _;", 0)]
    [InlineData(Goes, "t = 644285100; time_bounds = -999, -999;", 5)]
    [InlineData(Goes, "t = 644285100; time_bounds = 644284820, -999;", 5)]
    [InlineData(Goes, "t = 644285100; time_bounds = 0, 0;", 5)]
    [InlineData(Goes, "t = 644285100; time_bounds = _, _;", 5)]
    [InlineData(Goes, "t = -999; time_bounds = 644284800, 644285520;", 6)]
    [InlineData(Goes, "t = -999; time_bounds = -999, -999;", 5)]
    [InlineData(Goes, "t = 644288400; time_bounds = 644288400, 644288400;", 60)] // an attribute left from another file
    [InlineData("""double time(time); time:units = "day as %Y%m%d.%f";""", "time = 20200601.5;", 0)]
    [InlineData("""double time; time:units = "hours since 1-1-1 00:00:0.0";""", "time = 17701884;", 0)]
    [InlineData(
        """double time; time:units = "days since 0001-01-01"; time:calendar = "proleptic_gregorian";""", "time = 737576.5;", 0)]
    [InlineData("""double time; time:units = "Seconds Since 2020-6-1 12:00:00 0:00";""", "time = 60;", 1)]
    [InlineData("""double time; time:units = "hours since 2020-6-1 6:00:00 -6:00";""", "time = 0;", 0)]
    [InlineData("""double time; time:units = "hours since 2020-06-01T12";""", "time = 1;", 60)]
    [InlineData(
        """int time; time:units = "hours since 2020-06-01"; int valid_time; valid_time:units = "hours since 2020-06-01";""",
        "time = 6; valid_time = 12;", 0)]
    [InlineData("""int scan; scan:units = "hours since 2020-06-01"; SWR:coordinates = "scan";""", "scan = 12;", 0)]
    [InlineData(
        """int made; made:units = "hours since 2020-06-01"; :time_coverage_start = "20200601T120000Z";""", "made = 20;", 0)]
    public async Task One_image_is_dated(string variables, string data, int minutesAfterNoon)
    {
        var map = Assert.Single(await (await SourceAsync("", variables, data)).ProductsAsync<SatelliteProduct>());

        Assert.Equal(Noon.AddMinutes(minutesAfterNoon), map.Time);
    }

    [Fact]
    public async Task A_time_need_not_bear_its_dimensions_name_and_a_missing_one_costs_only_its_image()
    {
        var source = await SourceAsync("two, ", """int taken(two); taken:units = "hours since 2020-06-01";""", "taken = _, 12;");

        var results = await source.ResultsAsync();

        Assert.Equal(2, results.Count);
        Assert.Equal(Noon, ((SatelliteProduct)Assert.IsType<FeedProduct>(results[0]).Product).Time);
        Assert.Contains("The time of a map is missing", Assert.IsType<FeedProblem>(results[1]).Message);
    }

    [Theory]
    [InlineData(Jaxa, "start_time = 59001; end_time = 59002;", "means over more than an hour")]
    [InlineData("""double t; t:units = "seconds since 2000-01-01 12:00:00";""", "t = -999;", "time of a map is missing")]
    [InlineData("", "", "It has no time")]
    public async Task An_image_that_cannot_be_dated_is_refused(string variables, string data, string message) =>
        Assert.Contains(message, await (await SourceAsync("", variables, data)).ProblemAsync());

    private async Task<IFeedSource> SourceAsync(string leading, string variables, string data) =>
        NetCdfSource(await _folder.NetCdfAsync("map.nc", $"""
            dimensions: latitude = 2; longitude = 2; time = 1; two = 2;
            variables:
                float latitude(latitude); float longitude(longitude);
                short SWR({leading}latitude, longitude); SWR:units = "W/m^2"; SWR:scale_factor = 0.05f;
                {variables}
            data:
                latitude = 48.05, 48; longitude = 2, 2.05; {data}
                SWR = {string.Join(',', Enumerable.Repeat(10_000, leading == "" ? 4 : 8))};
            """), new() { RadiusDeg = 0.05 });
}
