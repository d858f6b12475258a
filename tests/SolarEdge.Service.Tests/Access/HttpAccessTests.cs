using System.Net;
using System.Text.RegularExpressions;
using Microsoft.Extensions.DependencyInjection;
using SolarEdge.Service.Access;
using SolarEdge.Service.Http;
using SolarEdge.Service.Tests.Controllers;
using static SolarEdge.Service.Tests.Access.GuardedSite;

namespace SolarEdge.Service.Tests.Access;

public sealed class HttpAccessTests : IAsyncDisposable
{
    private const string Forecast = "/api/v1/forecast";

    private readonly GuardedSite _site = new();

    public ValueTask DisposeAsync() => _site.DisposeAsync();

    [Fact]
    public async Task Every_route_only_reads_needs_the_token_and_serves_no_secret()
    {
        await _site.StartAsync($"""
            {ControllerSite.BatteryTable}
            [uplink]
            url = 'mqtt://127.0.0.1:{FreePort.Next()}'
            username = 'gateway'
            password_file = '{_site.Secret("uplink", Mark)}'
            [http]
            {_site.TokenKey}
            {_site.User("reader")}
            """);
        var cancel = TestContext.Current.CancellationToken;
        using HttpClient stranger = _site.Gateway.CreateHttpClient(), owner = OwnService.CreateHttpClient(_site.Http);
        var routes = _site.Gateway.Host.Services.GetRequiredService<HttpApi>().Routes.ToList();

        Assert.True(routes.Count > 10);
        foreach (string route in routes)
        {
            string path = route.Replace("{name}", "forecast.json");
            using var unasked = await stranger.GetAsync(path, cancel);
            Assert.Equal(path == "/healthz" ? HttpStatusCode.OK : HttpStatusCode.Unauthorized, unasked.StatusCode);
            using var read = await owner.GetAsync(path, cancel);
            Assert.NotEqual(HttpStatusCode.Unauthorized, read.StatusCode);
            Assert.DoesNotContain(Mark, $"{read}{await read.Content.ReadAsStringAsync(cancel)}");
            foreach (string method in (string[])["POST", "PUT", "PATCH", "DELETE", "OPTIONS", "TRACE"])
            {
                using var request = new HttpRequestMessage(new HttpMethod(method), path);
                using var written = await owner.SendAsync(request, cancel);
                Assert.Equal(HttpStatusCode.MethodNotAllowed, written.StatusCode);
            }
        }
    }

    [Fact]
    public async Task The_token_counts_as_a_bearer_or_a_password()
    {
        await _site.StartAsync("[http]\n" + _site.TokenKey);

        foreach (string[] right in (string[][])
            [["--oauth2-bearer", Token], ["-u", $"anyone:{Token}"], ["-u", $":{Token}", "-H", "Host: solar.example.com"]])
            Assert.StartsWith("HTTP/1.1 200", await _site.CurlAsync(Forecast, right));
        foreach (string wrong in (string[])
            [$"Bearer {Token[..^1]}", $"Bearer {Token}0", "Bearer", Token, $"Basic {Token}", "Basic Og==", $"Digest {Token}"])
            Assert.StartsWith("HTTP/1.1 401", await _site.CurlAsync(Forecast, "-H", $"Authorization: {wrong}"));

        Assert.Contains("WWW-Authenticate: Basic realm=", await _site.CurlAsync(Forecast));
        Assert.Single(Regex.Matches(_site.Gateway.Log, "Refused an HTTP request from 127.0.0.1. Its token is wrong."));
    }

    [Fact]
    public async Task Without_a_token_only_known_names_are_answered()
    {
        await _site.StartAsync("[http]\nhosts = ['solar.example.com']");

        foreach (string host in (string[])["localhost:8080", "127.0.0.1", "[::1]:80", "Solar.Example.com.:443"])
            Assert.StartsWith("HTTP/1.1 200", await _site.CurlAsync(Forecast, "-H", $"Host: {host}"));
        foreach (string host in (string[])["other.example.com", "localhost.example.com", "127.0.0.1.example.com", "xn--a"])
            Assert.Matches(@"(?s)^HTTP/1.1 403.*\[http\] hosts", await _site.CurlAsync(Forecast, "-H", $"Host: {host}"));
    }
}
