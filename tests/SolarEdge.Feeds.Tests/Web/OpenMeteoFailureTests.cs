using SolarEdge.Feeds.OpenMeteo;
using SolarEdge.Feeds.Web;
using static SolarEdge.Feeds.Tests.Web.OpenMeteoBench;

namespace SolarEdge.Feeds.Tests.Web;

public sealed class OpenMeteoFailureTests
{
    private const string Times = """{"hourly_units":{"shortwave_radiation":"W/m²"},"hourly":{"time":[1591005600,1591009200""";
    private const string Broken = "Unexpected error while streaming data: ";

    [Theory]
    [InlineData(200, "<html>Log in to the hotspot</html>", "not JSON")]
    [InlineData(200, "[]", "0 places")]
    [InlineData(200, "null", "not JSON")]
    [InlineData(200, Times, "not JSON")]
    [InlineData(200, Times + ",1591009260]}}", "evenly spaced")]
    [InlineData(200, Times + """],"shortwave_radiation":[1]}}""", "1 values for 2 times")]
    [InlineData(200, Times + """],"shortwave_radiation":[1,"2"]}}""", "not JSON")]
    [InlineData(200, Times + """],"shortwave_radiation":[null,null]}}""", "no irradiance")]
    [InlineData(200, Times + """],"shortwave_radiation":[-500000,-500000]}}""", "impossible")]
    [InlineData(200, Broken + "timeoutReached", "error (timeoutReached). The fault is the service's.")]
    [InlineData(200, Times + Broken + "allEndpointsUnavailable s3cret", "(allEndpointsUnavailable [key]). The fault is the")]
    [InlineData(200, """{"error":true,"reason":"Overloaded"}""", "(Overloaded). The fault is the service's.")]
    [InlineData(200, "", "(an empty reply). The fault is the service's.")]
    [InlineData(400, """{"error":true,"reason":"The key s3cret is\ninvalid."}""", @"400 (The key [key] is\u000ainvalid)")]
    [InlineData(302, "", "302")]
    [InlineData(503, "[", "503")]
    public async Task A_bad_reply_is_a_problem_in_words_and_the_next_poll_works(int status, string body, string expected)
    {
        using var bench = new OpenMeteoBench(OneModel with { Access = new(ApiKey: "s3cret") });
        bench.Web.Answer = _ => new(body, status, $"Location: {bench.Web.Url}/elsewhere");

        Assert.Contains(expected, await bench.ProblemAsync());

        Assert.Single(bench.Web.Requests);
        bench.Web.Answer = bench.Service.Answer;
        await bench.RunAsync();
    }

    [Fact]
    public async Task A_reply_is_bounded_in_size_and_time_and_retries_slow_down()
    {
        using var bench = new OpenMeteoBench(OneModel);
        bench.Web.Answer = _ => new(new string(' ', WebRequests.MaxReplyBytes + 1));
        Assert.Contains("more than 8 MiB", await bench.ProblemAsync());
        bench.Web.Answer = _ =>
        {
            bench.Clock.TimeOut!();
            return null;
        };
        Assert.Contains("does not answer", await bench.ProblemAsync());

        bench.Web.Answer = _ => new("", 500);
        foreach (int minutes in new[] { 2, 4, 8, 16, 32, 60, 60 })
        {
            Assert.Equal(minutes, bench.Source.UntilNextPoll.TotalMinutes);
            await bench.ProblemAsync();
        }
    }

    [Fact]
    public async Task A_429_at_the_start_is_waited_out()
    {
        using var bench = new OpenMeteoBench(OneModel);
        bench.Web.Answer = url => bench.Web.Requests.Count == 1 ? new("", 429) : bench.Service.Answer(url);

        Assert.Equal(Midnight.AddHours(9.5).AddMinutes(1), (await bench.RunAsync()).Available);
    }

    [Theory]
    [InlineData("Daily API request limit exceeded.", null, 872)]
    [InlineData("Hourly API request limit exceeded.", null, 32)]
    [InlineData("", "Retry-After: 7200", 120)]
    public async Task After_a_429_no_call_is_made_until_the_limit_starts_afresh(string reason, string? header, int minutes)
    {
        using var bench = new OpenMeteoBench(OneModel);
        bench.Web.Answer = _ => new($$"""{"error":true,"reason":"{{reason}}"}""", 429, header);

        Assert.Equal(await bench.ProblemAsync(), await bench.ProblemAsync());

        Assert.Equal((1, minutes), (bench.Web.Requests.Count, bench.Source.UntilNextPoll.TotalMinutes));
        (bench.Web.Answer, bench.Clock.Now) = (bench.Service.Answer, bench.Clock.Now + bench.Source.UntilNextPoll);
        await bench.RunAsync();
    }

    [Theory]
    [InlineData(400, """{"error":true,"reason":"No data is available for this location"}""")]
    [InlineData(200, """[{"latitude":nan,"longitude":nan}]""")]
    [InlineData(200, Broken + "noDataAvailableForThisLocation")]
    public async Task A_site_outside_the_model_stops_no_other_and_is_then_asked_for_alone(int status, string body)
    {
        using var bench = new OpenMeteoBench(OneModel);
        bench.Web.Answer = url =>
            SimulatedOpenMeteo.Degrees(url, "latitude").Contains(40.05) ? new(body, status) : bench.Service.Answer(url);

        var results = await bench.PollAsync(Fleet(20));

        Assert.Equal(("site-5", 20), (results.OfType<FeedProblem>().Single().Site!.Id, results.Count));
        bench.Web.Requests.Clear();
        await bench.PollAsync(Fleet(20));
        Assert.Equal(2, bench.Web.Requests.Count);
    }

    [Fact]
    public async Task A_thousand_sites_stay_within_the_free_limits_and_a_round_goes_on_where_the_calls_ran_out()
    {
        using var bench = new OpenMeteoBench(Ensemble);
        bench.Service.Members = 51;
        List<(DateTimeOffset Time, double Calls)> spent = [];
        string place = bench.Service.Answer(new("http://127.0.0.1/v1/ensemble?latitude=1&longitude=1&forecast_days=3"
            + "&hourly=shortwave_radiation")).Body;
        bench.Web.Answer = url =>
        {
            int places = SimulatedOpenMeteo.Degrees(url, "latitude").Length;
            spent.Add((bench.Clock.Now, 5.1 * places));
            return new($"[{string.Join(',', Enumerable.Repeat(place, places))}]");
        };
        double Most(int minutes) =>
            spent.GroupBy(call => call.Time.ToUnixTimeSeconds() / 60 / minutes).Max(calls => calls.Sum(call => call.Calls));

        Assert.Equal(1000, (await bench.PollAsync(Fleet(1000))).OfType<FeedProduct>().DistinctBy(item => item.Site).Count());
        Assert.Equal(25, bench.Web.Requests.Count);
        Assert.Equal(24 * 5100 / (0.9 * 9677), bench.Source.UntilNextPoll.TotalHours, 0.01);
        Assert.Contains("9677 calls are spent", await bench.ProblemAsync(Fleet(1000)));
        bench.Clock.Now += bench.Source.UntilNextPoll;
        Assert.Contains("further apart", await bench.ProblemAsync(Fleet(1000)));

        Assert.Equal(50, bench.Web.Requests.Count);
        Assert.True(Most(1) <= 600 && Most(60) <= 5000 && Most(1440) <= 300_000 / 31.0);
    }

    [Theory]
    [InlineData(4 * 51, 7, 20.4)]
    [InlineData(8, 5, 1)]
    [InlineData(15, 28, 3)]
    public void Calls_are_weighed_as_the_service_does(int series, int days, double calls) =>
        Assert.Equal(calls, Account.Weight(series, days), 6);

    [Fact]
    public async Task A_site_at_the_edge_of_a_model_costs_no_other_site_its_cells()
    {
        using var bench = new OpenMeteoBench(OneModel with { Cells = new(3, 0.25) });
        bench.Web.Answer = request => SimulatedOpenMeteo.Degrees(request, "latitude").Max() > 58
            ? new("""{"error":true,"reason":"No data is available for this location"}""", 400)
            : bench.Service.Answer(request);
        FeedSite edge = new("edge", new(57.9, 2));

        var results = await bench.PollAsync([Farm, edge, .. Fleet(2)]);

        Assert.Equal(edge, Assert.Single(results.OfType<FeedProblem>()).Site);
        Assert.Equal(
            [true, false, true, true],
            results.OfType<FeedProduct>().Select(item => item.Product is Forecasting.Model.WeatherProduct { Cells: not null }));
    }
}
