namespace SolarEdge.EndToEnd.Tests;

/// <summary>The files of deploy/mosquitto, with only their addresses, folder and site's id changed.</summary>
public sealed class MosquittoExampleTests : IDisposable
{
    private const string Password = "change-me";
    private const string HistoryTopic = "solaredge/field/forecast/history";

    private readonly ScratchFolder _folder = new();
    private readonly int _centralPort = FreePort.Next();

    [Fact]
    public async Task A_bridged_gateway_exchanges_its_own_topics_and_no_others()
    {
        using var central = await StartCentralAsync();
        using var plant = new Mosquitto("allow_anonymous true", Example("bridge.conf"));
        await plant.StartAsync();
        await RetainedAsync("solaredge/field/bridge", message => message == "1");
        using var site = new Installation($"[uplink]\nurl = 'mqtt://127.0.0.1:{plant.Port}'");
        using var service = site.Run();

        await RetainedAsync(Installation.StatusTopic, message => message == "online");
        Assert.Equal("field", Installation.Parse(await RetainedAsync(Installation.ForecastTopic)).Site);
        await MqttTools.PublishAsync(plant.Port, HistoryTopic, "missed", "-r");
        await RetainedAsync(HistoryTopic, message => message == "missed");
        await MqttTools.PublishAsync(_centralPort, "solaredge/field/products/gefs", "{}", As("feed"));
        await service.WaitForOutputAsync("solaredge/field/products/gefs");

        foreach (var (user, topic) in new[]
        {
            ("other", Installation.ForecastTopic), ("other", HistoryTopic), ("other", Installation.StatusTopic),
            ("other", "solaredge/other/products/own"), ("feed", Installation.StatusTopic), ("monitor", Installation.StatusTopic),
        })
        {
            await MqttTools.TryPublishAsync(_centralPort, topic, "wrong", As(user));
            await central.WaitForOutputAsync($"Denied PUBLISH from {user} (d0, q1, r0, m1, '{topic}'");
        }
        // The site's topics are retained by now, so they would come before the other site's product.
        using var other = ChildProcess.Start(
            "mosquitto_sub",
            ["-h", "127.0.0.1", "-p", $"{_centralPort}", "-t", "solaredge/#", "-C", "1", .. As("other")]);
        await central.WaitForOutputAsync("Sending SUBACK to other");
        await MqttTools.PublishAsync(_centralPort, "solaredge/field/products/gefs", "{}", As("feed"));
        await MqttTools.PublishAsync(_centralPort, "solaredge/other/products/gefs", "its own", As("feed"));
        await other.WaitForExitAsync();
        Assert.Equal("its own", other.Output.Trim());

        service.Kill();
        await RetainedAsync(Installation.StatusTopic, message => message == "offline");
        plant.Stop();
        await RetainedAsync("solaredge/field/bridge", message => message == "0");
    }

    [Fact]
    public async Task Neither_another_site_nor_check_ends_a_gateways_connection_or_its_session()
    {
        using var central = await StartCentralAsync();
        using var site = new Installation($"""
            [uplink]
            url = "mqtts://127.0.0.1:{_centralPort}"
            username = "field"
            password_file = "{_folder.Write("password", Password)}"
            ca_file = "{_folder.PathOf("broker.pem")}"
            """);
        Task FeedAsync(string source) => MqttTools.PublishAsync(
            _centralPort, $"solaredge/field/products/{source}", SimulatedProducts.Weather(source, site.Noon, 0), As("feed"));
        async Task CheckAsync(string finding)
        {
            using var check = ChildProcess.Start(Installation.Executable, "check", "--site", site.SiteFile);
            await check.WaitForExitAsync();
            Assert.Matches($"ok +uplink: {finding}", check.Output);
        }

        using (var service = site.Run())
        {
            await service.WaitForOutputAsync("Connected to the uplink");
            foreach (string id in (string[])["solaredge-field", "field"])
                await MqttTools.PublishAsync(_centralPort, "solaredge/other/status", "online", [.. As("other"), "-i", id]);
            await CheckAsync("the running service is connected");
            await FeedAsync("first");
            await service.WaitForOutputAsync("Stored a product of first");
            Assert.DoesNotContain("is down", service.Output);
        }
        await RetainedAsync(Installation.StatusTopic, message => message == "offline");

        // Neither is retained, so only the session can keep them.
        await FeedAsync("before");
        await CheckAsync(".* accepts the connection");
        await FeedAsync("after");
        using var restarted = site.Run();
        await restarted.WaitForOutputAsync("Stored a product of after");
        Assert.Contains("Stored a product of before", restarted.Output);
    }

    public void Dispose() => _folder.Dispose();

    private async Task<ChildProcess> StartCentralAsync()
    {
        await MakeSecretsAsync();
        _folder.Write("solaredge.acl", Example("solaredge.acl"));
        string settings = _folder.Write("central.conf", $"user {Environment.UserName}\nlog_type all\nlog_dest stderr\n"
            + Example("central.conf").Replace("listener 8883", $"listener {_centralPort} 127.0.0.1", StringComparison.Ordinal));
        var central = ChildProcess.Start("/usr/sbin/mosquitto", "-c", settings);
        await central.WaitForOutputAsync(" running");
        return central;
    }

    private Task<string> RetainedAsync(string topic, Func<string, bool>? isWanted = null) =>
        MqttTools.RetainedAsync(_centralPort, topic, isWanted, As("monitor"));

    private string[] As(string user) => ["-u", user, "-P", Password, "--cafile", _folder.PathOf("broker.pem")];

    private string Example(string name) => File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "mosquitto", name))
        .Replace("/etc/mosquitto/certs", _folder.Root, StringComparison.Ordinal)
        .Replace("/etc/mosquitto", _folder.Root, StringComparison.Ordinal)
        .Replace("central-ca.pem", "broker.pem", StringComparison.Ordinal)
        .Replace("broker.example.com:8883", $"127.0.0.1:{_centralPort}", StringComparison.Ordinal)
        .Replace("north-field", "field", StringComparison.Ordinal);

    private async Task MakeSecretsAsync()
    {
        using var certificate = ChildProcess.Start(
            "openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-noenc", "-subj", "/CN=broker",
            "-addext", "subjectAltName=IP:127.0.0.1",
            "-keyout", _folder.PathOf("broker.key"), "-out", _folder.PathOf("broker.pem"));
        string users = $"field:{Password}\nother:{Password}\nfeed:{Password}\nmonitor:{Password}\n";
        using var hashing = ChildProcess.Start("mosquitto_passwd", "-U", _folder.Write("solaredge.passwords", users));
        Assert.Equal(0, await certificate.WaitForExitAsync());
        Assert.Equal(0, await hashing.WaitForExitAsync());
    }
}
