using SolarEdge.Feeds.OpenMeteo;
using static SolarEdge.Feeds.Tests.Web.OpenMeteoBench;

namespace SolarEdge.Feeds.Tests.Web;

/// <summary>How the service's calls are counted and shared.</summary>
public sealed class OpenMeteoLimitTests
{
    private static readonly OpenMeteoSettings WideMaps = new() { SatelliteModels = ["dwd_sis"], Pixels = new(21, 0.05) };

    /// <summary>The service clears a counter at the first tick of a 60 s timer after the boundary.</summary>
    [Theory]
    [InlineData("Daily API request limit exceeded. Please try again tomorrow.", 9.5, 24)]
    [InlineData("Daily API request limit exceeded. Please try again tomorrow.", 24.001, 24)]
    [InlineData("Hourly API request limit exceeded. Please try again in the next hour.", 9.5, 10)]
    [InlineData("Hourly API request limit exceeded. Please try again in the next hour.", 10, 10)]
    public async Task A_spent_limit_is_tried_again_once_the_service_has_cleared_it(string reason, double hour, int boundaryHour)
    {
        using var bench = new OpenMeteoBench(OneModel with { Days = 3 });
        var boundary = Midnight.AddHours(boundaryHour);
        bench.Clock.Now = Midnight.AddHours(hour);
        bench.Web.Answer = url => bench.Clock.Now < boundary.AddSeconds(59)
            ? new($$"""{"error":true,"reason":"{{reason}}"}""", 429)
            : bench.Service.Answer(url);

        Assert.Contains(reason.TrimEnd('.'), await bench.ProblemAsync());
        bench.Clock.Now += bench.Source.UntilNextPoll;

        Assert.InRange(((await bench.RunAsync()).Available - boundary).TotalMinutes, 1, 3);
        Assert.Equal(2, bench.Web.Requests.Count);
    }

    [Fact]
    public async Task Wide_maps_are_spaced_out_and_weather_is_not()
    {
        using var bench = new OpenMeteoBench(WideMaps);

        await PollAllAsync(bench, [Farm]);
        var problems = await PollAllAsync(bench, [Farm]);

        Assert.Equal([1, 3, 3], bench.Sources.SkipLast(1).Select(source => source.UntilNextPoll.TotalHours));
        // 16 hours of daylight at 441 calls a poll must fit in what weather leaves of 90 % of 9,677.
        Assert.InRange(bench.Source.UntilNextPoll.TotalMinutes, 45, 55);
        Assert.Equal(bench.Source.Name, Assert.Single(problems).Source);
        Assert.Contains("Lower pixels", problems[0].Message);
    }

    [Fact]
    public async Task A_round_of_maps_that_outweighs_the_day_leaves_the_calls_that_weather_needs()
    {
        // A day has 1,000 calls. Weather for three sites needs 72, and a round of their maps 1,323.
        using var bench = new OpenMeteoBench(WideMaps with
        {
            EnsembleModels = [],
            Cells = new(1, 0.25),
            Access = new(CallsPerMonth: 31_000),
        });

        var problems = await PollAllAsync(bench, Fleet(3));

        Assert.Contains("kept for weather", Assert.Single(problems).Message);
        Assert.Equal(Midnight.AddDays(1), bench.Clock.Now + bench.Source.UntilNextPoll);
        bench.Web.Requests.Clear();
        for (int hour = 0; hour < 14; hour++, bench.Clock.Now += bench.Sources[0].UntilNextPoll)
            Assert.Empty((await PollAsync(bench.Sources[0], Fleet(3))).OfType<FeedProblem>());
        Assert.Equal((14, 1), (bench.Web.Requests.Count, bench.Sources[0].UntilNextPoll.TotalHours));
    }

    private static async Task<List<FeedProblem>> PollAllAsync(OpenMeteoBench bench, FeedSite[] sites)
    {
        List<FeedProblem> problems = [];
        foreach (var source in bench.Sources)
            problems.AddRange((await PollAsync(source, sites)).OfType<FeedProblem>());
        return problems;
    }

    private static async Task<List<FeedResult>> PollAsync(IFeedSource source, FeedSite[] sites) =>
        await source.PollAsync(sites, TestContext.Current.CancellationToken).ToListAsync();
}
