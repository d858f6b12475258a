using System.Net;
using System.Net.Sockets;
using System.Text.RegularExpressions;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using SolarEdge.Configuration;
using SolarEdge.Devices.Modbus;
using SolarEdge.Service.Access;
using SolarEdge.Service.Http;
using SolarEdge.Service.Modbus;
using SolarEdge.Service.Mqtt;

namespace SolarEdge.Service.Tests.Access;

/// <summary>The decisions on peers beyond loopback. Their addresses are only values: nothing listens or calls there.</summary>
public sealed class OtherMachineTests : IAsyncDisposable
{
    private static readonly IPAddress Own = IPAddress.Parse("192.0.2.5"), Other = IPAddress.Parse("192.0.2.20");

    private readonly GuardedSite _site = new();

    public ValueTask DisposeAsync() => _site.DisposeAsync();

    [Theory]
    [InlineData("127.0.0.1", true)]
    [InlineData("127.8.8.8", true)]
    [InlineData("::1", true)]
    [InlineData("::ffff:127.0.0.2", true)]
    [InlineData("192.0.2.5", true)]
    [InlineData("::ffff:192.0.2.5", true)]
    [InlineData("192.0.2.20", false)]
    [InlineData("::ffff:192.0.2.20", false)]
    [InlineData("2001:db8::1", false)]
    public void This_machine_is_loopback_and_the_address_that_was_called(string peer, bool isThis) =>
        Assert.Equal(isThis, Peers.IsThisMachine(IPAddress.Parse(peer), Own));

    [Theory]
    [InlineData("", "/api/v1/forecast", "192.0.2.5", 403)]
    [InlineData("", "/healthz", "localhost", 403)]
    [InlineData("token", "/healthz", "localhost", 401)]
    [InlineData("open = true", "/", "gateway.lan", null)]
    [InlineData("open = true\nhosts = ['gateway.lan']", "/", "gateway.lan", null)]
    [InlineData("open = true\nhosts = ['gateway.lan']", "/", "other.example.com", 403)]
    public async Task Http_serves_another_machine_freely_only_if_opened(string keys, string path, string host, int? status)
    {
        await _site.StartAsync($"[http]\n{(keys == "token" ? _site.TokenKey : keys)}");
        var context = new DefaultHttpContext { Connection = { RemoteIpAddress = Other, LocalIpAddress = Own } };
        (context.Request.Method, context.Request.Path, context.Request.Headers.Host) = ("GET", path, host);
        context.Request.Headers["X-Forwarded-For"] = "127.0.0.1";

        Assert.Equal(status, new HttpGate(_site.Http, Part<AccessLog>()).Judge(context)?.Status);
        Assert.Equal(keys == "", _site.Gateway.Logged(Exposure.OpenHttp));
    }

    [Theory]
    [InlineData("", null)]
    [InlineData("open = true", "Read")]
    [InlineData("open = true\nopen_allow = ['read', 'sensors']", "Read, Sensors")]
    public async Task The_broker_admits_another_machine_without_a_login_only_if_opened(string keys, string? rights)
    {
        await _site.StartAsync($"[broker]\n{keys}");
        var gate = ActivatorUtilities.CreateInstance<BrokerGate>(_site.Gateway.Host.Services);

        var (local, remote) = (gate.Admit(null, null, Own, Own)!, gate.Admit("made-up", [1], Other, Own));

        Assert.Equal((BrokerRights.All, rights), (local.Rights, remote?.Rights.ToString()));
        Assert.NotEqual(local.Realm, remote?.Realm);
        Assert.Equal(rights is null, _site.Gateway.Logged(Exposure.OpenBroker));
    }

    [Fact]
    public void A_site_file_with_only_addresses_is_valid_and_is_told_what_to_add()
    {
        var file = _site.Read(
            "[broker]\nlisten = '0.0.0.0:1884'\n[http]\nlisten = '[::]:80'\n[modbus]\nlisten = '192.0.2.5:502'");

        Assert.Collection(
            Exposure.Closed(file),
            http => Assert.EndsWith(Exposure.OpenHttp, http),
            mqtt => Assert.EndsWith(Exposure.OpenBroker, mqtt));
        Assert.Contains("Modbus has no login", Assert.Single(Exposure.Risks(file)));
        Assert.Equal("[::1]:80", $"{Peers.Reach(file.Http.Listen)}");
        Assert.Empty(Exposure.Closed(_site.Read("")));
    }

    [Fact]
    public async Task Modbus_serves_the_listed_networks_and_this_machine()
    {
        await _site.StartAsync("[modbus]\nlisten = '127.0.0.1:0'\nclients = ['192.0.2.16/28', '2001:db8::7']");
        var output = _site.Gateway.Host.Services.GetServices<IHostedService>().OfType<ModbusOutput>().Single();

        foreach (string peer in (string[])["192.0.2.20", "::ffff:192.0.2.31", "2001:db8::7", "127.0.0.1"])
            Assert.True(output.Admits(IPAddress.Parse(peer), Own));
        foreach (string peer in (string[])["192.0.2.32", "2001:db8::8"])
            Assert.False(output.Admits(IPAddress.Parse(peer), Own));

        await using var server = new ModbusServer(
            new(IPAddress.Loopback, 0), _ => [1], Timeout.InfiniteTimeSpan, TimeProvider.System, (_, _) => false);
        using var client = new TcpClient();
        await client.ConnectAsync(server.LocalEndPoint, TestContext.Current.CancellationToken);
        Assert.Equal(0, await client.GetStream().ReadAsync(new byte[1], TestContext.Current.CancellationToken));
    }

    [Fact]
    public async Task A_flood_of_refusals_is_cut_short_for_a_while()
    {
        await _site.StartAsync("");
        var log = Part<AccessLog>();

        for (int peer = 0; peer < 1000; peer++)
            log.Refused("a test", new IPAddress(peer), "No.");
        Assert.Equal(AccessLog.MostInPeriod, Regex.Count(_site.Gateway.Log, "Refused a test"));
        Assert.Equal(1, Regex.Count(_site.Gateway.Log, "Many clients"));

        _site.Gateway.Clock.Advance(AccessLog.Period);
        log.Refused("a later one", Other, "No.");
        Assert.Contains("a later one", _site.Gateway.Log);
    }

    private T Part<T>() where T : notnull => _site.Gateway.Host.Services.GetRequiredService<T>();
}
