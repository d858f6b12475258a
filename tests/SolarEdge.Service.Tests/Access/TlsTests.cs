using System.Net;
using SolarEdge.Checks;
using SolarEdge.Configuration;
using SolarEdge.Formats;
using SolarEdge.Service.Access;
using SolarEdge.Service.Mqtt;
using static SolarEdge.Service.Tests.Access.GuardedSite;
using static SolarEdge.Service.Tests.TestGateway;

namespace SolarEdge.Service.Tests.Access;

/// <summary>Certificates from openssl, signed by an intermediate authority, so that a client needs the chain.</summary>
public sealed class TlsTests : IAsyncLifetime
{
    private const string Files = "certificate_file = 'chain.pem'\nkey_file = 'gateway.key'\n";

    private readonly GuardedSite _site = new();

    public async ValueTask InitializeAsync()
    {
        await MakeAsync("root");
        await MakeAsync("middle", SignedBy("root"));
        await IssueAsync();
    }

    public ValueTask DisposeAsync() => _site.DisposeAsync();

    [Fact]
    public async Task Both_listeners_send_their_chain_and_speak_nothing_but_TLS()
    {
        await _site.StartAsync(
            $"[http]\n{Files}{_site.TokenKey}[broker]\n{Files}{_site.User("feed", "allow = ['read', 'products']")}");
        string[] login = ["--cafile", PathOf("root.pem"), .. As("feed")];

        Assert.Equal("https", _site.Url.Scheme);
        string reply = await _site.CurlAsync("/api/v1/forecast", "--cacert", PathOf("root.pem"), "--oauth2-bearer", Token);
        Assert.Equal("field", Parse(reply[reply.IndexOf('{')..]).Site);
        Assert.Equal("field", Parse(await MqttTools.RetainedAsync(_site.Port, ForecastTopic, null, login)).Site);
        await MqttTools.PublishAsync(_site.Port, ProductTopic, Message(Weather(100)) + new string(' ', 200_000), login);
        Assert.Single(_site.Gateway.StoredProducts());

        Assert.DoesNotContain("HTTP/1.1", await _site.CurlAsync($"http://127.0.0.1:{_site.Url.Port}/healthz"));
        Assert.DoesNotContain("CONNACK", await _site.PublishAsync("plant/door", "1", As("feed")));
        await _site.Gateway.WaitUntilAsync(
            () => _site.Gateway.Logged("[http] needs TLS") && _site.Gateway.Logged("[broker] needs TLS"));
    }

    [Fact]
    public async Task Commands_trust_the_sites_own_certificate_and_no_other()
    {
        await _site.StartAsync(
            $"[http]\n{Files}{_site.TokenKey}[broker]\n{Files}{_site.User("plc")}{_site.User("feed", "allow = ['products']")}");
        var cancel = TestContext.Current.CancellationToken;
        var unopened = SiteFileReader.Read(PathOf("site.toml"), openCredentials: false);
        var (http, other) = (unopened.Http with { Listen = _site.Http.Listen }, new TlsFiles("http", PathOf("root.pem"), ""));
        var broker = OwnService.Broker(
            unopened.Broker with { Listen = new(IPAddress.Loopback, _site.Port) }, BrokerRights.Products);
        using var right = OwnService.CreateHttpClient(http);
        using var wrong = OwnService.CreateHttpClient(http with { Tls = other });

        Assert.Equal("field", Parse(await right.GetStringAsync("api/v1/forecast", cancel)).Site);
        await Assert.ThrowsAsync<HttpRequestException>(() => wrong.GetStringAsync("healthz", cancel));
        await Assert.ThrowsAnyAsync<MQTTnet.Exceptions.MqttCommunicationException>(
            () => BrokerLink.OpenAsync(UplinkTarget.ForPublisher(broker with { Pinned = other }), take: null, cancel));
        using var link = await BrokerLink.OpenAsync(UplinkTarget.ForPublisher(broker), take: null, cancel);
        Assert.Equal((true, "feed"), (link.IsOpen, broker.Username));
    }

    [Fact]
    public async Task A_renewed_certificate_is_taken_up_and_a_broken_one_is_not()
    {
        await _site.StartAsync($"[http]\n{Files}");
        Task<string> OfferedAsync() => _site.CurlAsync("/healthz", "--cacert", PathOf("root.pem"), "-w", "%{certs}");

        await IssueAsync();
        string renewed = File.ReadAllLines(PathOf("gateway.pem"))[1];
        Assert.Contains(renewed, await OfferedAsync());

        _site.Folder.Write("chain.pem", "half written");
        Assert.Contains(renewed, await OfferedAsync());
        Assert.Contains("The earlier certificate stays in use", _site.Gateway.Log);
    }

    [Theory]
    [InlineData("http", "gateway.key", "gateway.key", "http.certificate_file holds no certificate")]
    [InlineData("http", "chain.pem", "root.key", "http.key_file does not hold the key")]
    [InlineData("broker", "chain.pem", "chain.pem", "broker.key_file does not hold the key")]
    public async Task Wrong_files_stop_the_start_with_their_key(string table, string certificate, string key, string message)
    {
        string tables = $"[{table}]\ncertificate_file = '{certificate}'\nkey_file = '{key}'";

        Assert.StartsWith(message, (await Assert.ThrowsAsync<InputException>(() => _site.StartAsync(tables))).Message);
        Assert.Contains(AccessCheck.Of(_site.Read(tables), Noon), found => found.Verdict == Verdict.Failed);
    }

    [Fact]
    public async Task Wrong_dates_are_told_and_do_not_stop_the_forecasts()
    {
        await _site.StartAsync($"[broker]\n{Files}");
        Finding After(int days) => Assert.Single(AccessCheck.Of(_site.Gateway.SiteFile, DateTimeOffset.UtcNow.AddDays(days)));

        Assert.Contains("broker.certificate_file is not valid before", _site.Gateway.Log);
        Assert.Equal((Verdict.Ok, Verdict.Unsure, Verdict.Failed), (After(1).Verdict, After(20).Verdict, After(31).Verdict));
        Assert.Contains("expired at", After(31).Text);
    }

    private string PathOf(string name) => _site.Folder.PathOf(name);

    private string[] SignedBy(string name) => ["-CA", PathOf($"{name}.pem"), "-CAkey", PathOf($"{name}.key")];

    private async Task IssueAsync()
    {
        await MakeAsync(
            "gateway", [.. SignedBy("middle"), "-addext", "basicConstraints=CA:FALSE", "-addext", "subjectAltName=IP:127.0.0.1"]);
        _site.Folder.Write("chain.pem", File.ReadAllText(PathOf("gateway.pem")) + File.ReadAllText(PathOf("middle.pem")));
    }

    private Task<string> MakeAsync(string name, params string[] options) => RunAsync(
        "openssl",
        [
            "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-noenc", "-days", "30",
            "-subj", $"/CN={name}", "-keyout", PathOf($"{name}.key"), "-out", PathOf($"{name}.pem"), .. options,
        ]);
}
