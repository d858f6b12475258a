using SolarEdge.Feeds.Solcast;
using SolarEdge.Forecasting.Model;
using static SolarEdge.Feeds.Tests.Web.OpenMeteoBench;

namespace SolarEdge.Feeds.Tests.Web;

public sealed class SolcastTests : IDisposable
{
    private const string Simulated = """
        {"forecasts":[
         {"pv_estimate":3,"period_end":"2020-06-01T11:00:00.0000000Z","period":"PT30M"},
         {"pv_estimate":4,"pv_estimate10":1,"pv_estimate90":5,"period_end":"2020-06-01T10:00:00.0000000Z","period":"PT30M"}]}
        """;

    private const string Spent = """
        {"response_status":{"error_code":"TooManyRequests","message":"You have exceeded your free daily limit.","errors":[]}}
        """;

    private readonly SkippingClock _clock = new(Midnight.AddHours(9.75));
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task The_three_quantiles_become_nine_members_at_the_deciles_and_a_file_is_sent_once()
    {
        var source = new SolcastFile("solcast", _folder.Write("reply.json", "\ufeff" + Simulated), _clock);

        var run = await RunAsync(source);

        float[][] members = run.Variables["power_kw"];
        Assert.Equal((Midnight.AddHours(9.5), _clock.Now, 4f), (run.Start, run.Available, members[0][0]));
        Assert.Equal([1, 2.03f, 2.772f, 3.407f, 4, 4.198f, 4.409f, 4.657f, 5], members.Select(member => member[0]).Order());
        Assert.All(members, member => Assert.Equal([float.NaN, 3], member[1..]));
        Assert.Empty(await PollAsync(source));
    }

    [Fact]
    public async Task The_commercial_route_gives_the_same_product()
    {
        string commercial = Simulated.Replace("pv_estimate", "pv_power_rooftop").Replace(".0000000Z", "+00:00");

        var run = await RunAsync(new SolcastFile("solcast", _folder.Write("commercial.json", commercial), _clock));

        var hobbyist = await RunAsync(new SolcastFile("solcast", _folder.Write("reply.json", Simulated), _clock));
        Assert.Equal(Formats.ProductJson.Write(hobbyist), Formats.ProductJson.Write(run));
    }

    [Fact]
    public async Task One_negative_power_costs_its_period_alone()
    {
        var run = await RunAsync(new SolcastFile("solcast", _folder.Write("r.json", Simulated.Replace(":4,", ":-4,")), _clock));

        Assert.All(run.Variables["power_kw"], member => Assert.Equal([float.NaN, float.NaN, 3], member));
    }

    [Theory]
    [InlineData("", "?hours=96")]
    [InlineData("?format=json", "?format=json&hours=96")]
    [InlineData("?hours=168&format=json", "?hours=168&format=json")]
    public async Task Four_days_are_asked_for_unless_the_url_says_otherwise(string given, string asked)
    {
        using var web = new LoopbackWeb(_ => new(Simulated));

        await RunAsync(new SolcastService("solcast", new($"{web.Url}/rooftop_sites/a/forecasts{given}"), "key", 10, _clock));

        Assert.Equal(asked, Assert.Single(web.Requests).Query);
    }

    [Fact]
    public async Task A_busy_service_is_asked_again_soon_and_at_no_cost()
    {
        int busy = 6;
        using var web = new LoopbackWeb(_ => busy-- > 0 ? new("", 429) : new(Simulated));
        var source = new SolcastService("solcast", new(web.Url), "key", callsPerDay: 1, _clock);

        foreach (int minutes in new[] { 1, 2, 4, 8, 15, 15 })
        {
            Assert.Contains("busy", Assert.IsType<FeedProblem>(Assert.Single(await PollAsync(source))).Message);
            Assert.Equal(minutes, source.UntilNextPoll.TotalMinutes);
            _clock.Now += source.UntilNextPoll;
        }

        await RunAsync(source);
    }

    [Fact]
    public async Task A_spent_quota_is_left_alone_until_just_after_midnight_in_UTC()
    {
        using var web = new LoopbackWeb(_ => new(Spent, 429));
        var source = new SolcastService("solcast", new(web.Url), "key", callsPerDay: 10, _clock);
        FeedSite sydney = new("roof", new(-33.9, 151.2));

        var results = await source.PollAsync([sydney], TestContext.Current.CancellationToken)
            .ToListAsync(TestContext.Current.CancellationToken);

        Assert.Contains("calls for today are spent", Assert.IsType<FeedProblem>(Assert.Single(results)).Message);
        Assert.Equal(Midnight.AddDays(1).AddMinutes(2), _clock.Now + source.UntilNextPoll);
    }

    [Fact]
    public async Task A_real_reply_is_dated_by_its_first_period()
    {
        _clock.Now = new(2025, 1, 1, 0, 0, 0, TimeSpan.Zero);
        string path = SharedData.PathOf("samples/weather/test_response_solcast_multiday.json");

        var run = await RunAsync(new SolcastFile("solcast", path, _clock));

        Assert.Equal((new(2024, 12, 26, 17, 0, 0, TimeSpan.Zero), run.Start.AddMinutes(30)), (run.Start, run.Available));
        Assert.Equal((9, 97), (run.Variables["power_kw"].Length, run.Variables["power_kw"][0].Length));
    }

    [Theory]
    [InlineData("forecasts", "estimated_actuals", "no \"forecasts\"")]
    [InlineData("]}", "", "line 3")]
    [InlineData("T11:00", "T10:00", "overlap")]
    [InlineData("T11:00", "T10:45", "overlap")]
    [InlineData("2020-06-01T11", "2120-06-01T11", "spans more")]
    [InlineData("PT30M", "PT0M", "period of period 1")]
    [InlineData("0Z", "0", "period_end of period 1")]
    [InlineData(":4,", ":\"4\",", "pv_estimate of period 2")]
    [InlineData("estimate\":", "estimate\":-", "many of its powers are impossible")]
    [InlineData("pv_estimate", "ghi", "no period has")]
    public async Task A_bad_file_is_named_with_its_fault(string good, string bad, string expected)
    {
        var source = new SolcastFile("solcast", _folder.Write("reply.json", Simulated.Replace(good, bad)), _clock);

        string message = Assert.IsType<FeedProblem>(Assert.Single(await PollAsync(source))).Message;

        Assert.Contains(expected, message);
        Assert.Contains("reply.json", message);
    }

    [Theory]
    [InlineData(200)]
    [InlineData(500)]
    public async Task The_daily_quota_is_used_by_day_and_never_exceeded(int status)
    {
        List<DateTimeOffset> calls = [];
        using var web = new LoopbackWeb(_ =>
        {
            calls.Add(_clock.Now);
            return new(Simulated, status);
        });
        var source = new SolcastService("solcast", new(web.Url), "s3cret", callsPerDay: 10, _clock);

        List<FeedResult> results = [];
        for (; _clock.Now < Midnight.AddDays(3); _clock.Now += source.UntilNextPoll)
            results.AddRange(await PollAsync(source));

        Assert.Equal(("Bearer s3cret", status == 200 ? 1 : 0), (web.LastAuthorization, results.OfType<FeedProduct>().Count()));
        Assert.All(calls.GroupBy(call => call.Day), day => Assert.InRange(day.Count(), day.Key == 1 ? 6 : 10, 10));
        Assert.All(calls, call => Assert.InRange(call.Hour, 3, 17));
    }

    private static async Task<List<FeedResult>> PollAsync(IFeedSource source) =>
        await source.PollAsync([Farm], TestContext.Current.CancellationToken).ToListAsync();

    private static async Task<WeatherProduct> RunAsync(IFeedSource source) =>
        (WeatherProduct)Assert.IsType<FeedProduct>(Assert.Single(await PollAsync(source))).Product;
}
