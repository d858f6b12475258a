using SolarEdge.Formats;

namespace SolarEdge.Tests.Commands;

public sealed class FeedCommandTests : IDisposable
{
    private const string Place = "latitude = 0.5\nlongitude = 2.2\n";

    private readonly ScratchFolder _folder = new();
    private readonly SimulatedOpenMeteo _service = new(TimeProvider.System);
    private readonly LoopbackWeb _web;

    public FeedCommandTests() => _web = new LoopbackWeb(_service.Answer);

    private string OpenMeteo => $"[[open_meteo]]\nid = 'web'\nbase_url = '{_web.Url}'\n";

    public void Dispose()
    {
        _web.Dispose();
        _folder.Dispose();
    }

    [Fact]
    public async Task A_site_file_gives_a_replay_that_backtest_forecasts_from()
    {
        string site = _folder.Write("site.toml", $"[site]\nid = 'field'\n{Place}[open_meteo]\nbase_url = '{_web.Url}'");
        string replay = _folder.PathOf("replay.jsonl.gz");

        var fed = await Invocation.Of("feed", "--site", site, "--once", "--out", replay);

        Assert.Equal((0, ""), (fed.Status, fed.Output));
        var products = ProductFile.Read(replay, problem => Assert.Fail(problem.Message)).ToList();
        Assert.Equal(
            ["open-meteo-ensemble.ecmwf_ifs025_ensemble", "open-meteo-ensemble.ncep_gefs025", "open-meteo.best_match"],
            products.Select(product => product.Source).Order(StringComparer.Ordinal));
        var noon = new DateTimeOffset(products[^1].Available.Date, TimeSpan.Zero).AddHours(36);
        var test = await Invocation.Of(
            "backtest", "--site", site, "--products", replay, "--method", "raw", "--horizon", "15m", "--quantiles", "1",
            "--measurements", _folder.Write("m.csv", "start,end,ghi\n2020-06-01T12:00:00Z,2020-06-01T13:00:00Z,500\n"),
            "--from", Timestamp.Format(noon), "--to", Timestamp.Format(noon.AddHours(1)));
        Assert.Equal(0, test.Status);
        Assert.InRange(double.Parse(test.Output.Trim().Split(',')[^1], provider: null), 140, 165);
    }

    [Fact]
    public async Task A_failing_source_stops_no_other_and_each_site_gets_a_file()
    {
        Directory.CreateDirectory(_folder.PathOf("b"));
        _folder.Write("b/site.toml", $"[site]\nid = 'b'\n{Place}");
        string feed = _folder.Write("feed.toml", $"""
            site_files = ["*/site.toml"]
            [[site]]
            id = "a"
            {Place}{OpenMeteo}
            [[solcast]]
            id = "solcast"
            sites = ["b"]
            file = "absent.json"
            """);
        (await Invocation.Of("feed", "--feed", feed, "--once", "--out", _folder.PathOf("all"))).AssertRefused("{site}");

        var fed = await Invocation.Of("feed", "--feed", feed, "--once", "--out", _folder.PathOf("{site}.jsonl"));

        Assert.Equal(1, fed.Status);
        Assert.Contains("solcast: There is no file", fed.Error);
        Assert.All(["a.jsonl", "b.jsonl"], name => Assert.Equal(3, File.ReadAllLines(_folder.PathOf(name)).Length));
    }

    [Fact]
    public async Task A_fleet_is_published_and_what_the_broker_refuses_is_reported()
    {
        string rules = _folder.Write("acl", "topic readwrite solaredge/#\ntopic deny solaredge/s7/#\n");
        using var broker = new Mosquitto("allow_anonymous true", $"acl_file {rules}");
        await broker.StartAsync();
        string sites = string.Concat(Enumerable.Range(0, 40).Select(i => $"[[site]]\nid = 's{i}'\n{Place}"));
        string feed = _folder.Write(
            "feed.toml", $"{sites}{OpenMeteo}cells = 1\n[uplink]\nurl = 'mqtt://127.0.0.1:{broker.Port}'");

        var fed = await Invocation.Of("feed", "--feed", feed, "--once");

        Assert.Contains("solaredge/s7/products/open-meteo.best_match is lost (NotAuthorized)", fed.Error);
        Assert.Contains("delivered: 117. Not delivered: 3.", fed.Error);
        Assert.Equal(1, fed.Status);
        Assert.Contains("temp_air", await MqttTools.RetainedAsync(broker.Port, "solaredge/s39/products/open-meteo.best_match"));
    }

    [Fact]
    public async Task A_single_poll_gives_up_on_an_absent_broker()
    {
        string uplink = $"[uplink]\nurl = 'mqtt://127.0.0.1:{FreePort.Next()}'";
        string feed = _folder.Write("feed.toml", $"[[site]]\nid = 'a'\n{Place}{OpenMeteo}{uplink}");

        var fed = await Invocation.Of("feed", "--feed", feed, "--once");

        Assert.Contains("error: The broker mqtt://127.0.0.1", fed.Error);
        Assert.Equal(1, fed.Status);
    }

    [Theory]
    [InlineData("cells = 4", "odd number")]
    [InlineData("ensemble_model = []", "Did you mean \"ensemble_models\"?")]
    [InlineData("forecast_models = 'icon'", "Give a list")]
    [InlineData("forecast_models = ['a,b']", "quotes of its own")]
    [InlineData("forecast_models = []\nensemble_models = []", "Name a model")]
    [InlineData("sites = ['fielt']", "Did you mean \"field\"?")]
    [InlineData("api_key_file = 's3cret'", "names no file")]
    [InlineData("[[solcast]]\nid = 's'", "url is missing")]
    [InlineData("[[solcast]]\nid = 's'\nurl = 'http://127.0.0.1/?api_key=s3cret'", "holds credentials")]
    [InlineData("[[solcast]]\nid = 's'\nfile = 'f'\n[[site]]\nid = 'b'\n" + Place, "must name one site")]
    [InlineData("[[solcast]]\nid = 'open-meteo.best_match'\nfile = 'f'", "a second source")]
    [InlineData("[uplink]\nurl = 'mqtt://127.0.0.1:1'\ngzip = true", "move it to [publish]")]
    [InlineData("", "names no broker")]
    public async Task A_mistake_is_refused_before_any_call(string more, string expected)
    {
        string feed = _folder.Write("feed.toml", $"[[site]]\nid = 'field'\n{Place}{OpenMeteo}{more}");

        var fed = await Invocation.Of("feed", "--feed", feed, "--once");

        fed.AssertRefused(expected);
        Assert.DoesNotContain("s3cret", fed.Error);
        Assert.Empty(_web.Requests);
    }
}
