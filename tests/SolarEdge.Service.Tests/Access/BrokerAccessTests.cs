using System.Net;
using System.Net.Sockets;
using System.Text.RegularExpressions;
using Microsoft.Extensions.DependencyInjection;
using MQTTnet;
using SolarEdge.Service.Sensors;
using static SolarEdge.Service.Tests.Access.GuardedSite;
using static SolarEdge.Service.Tests.TestGateway;

namespace SolarEdge.Service.Tests.Access;

/// <summary>Against mosquitto's clients.</summary>
public sealed class BrokerAccessTests : IAsyncDisposable
{
    private const string Refused = "RC:135", Malformed = "RC:153", Taken = @"PUBACK \(Mid: 1, RC:(0|16)\)";
    private const string All = "allow = ['read', 'products', 'sensors', 'other']";
    private const string Sensor = "[[sensor]]\nid = 'mast'\nquantity = 'ghi'\nprofile = 'mqtt'\ntopic = 'logger/ghi'\n";

    private readonly GuardedSite _site = new();

    public ValueTask DisposeAsync() => _site.DisposeAsync();

    [Theory]
    [InlineData("mqttv31")]
    [InlineData("mqttv311")]
    [InlineData("mqttv5")]
    public async Task Once_there_are_users_everyone_logs_in(string version)
    {
        await _site.StartAsync(_site.User("reader") + _site.User("feed", "allow = ['products']"));

        foreach (string[] login in (string[][])[[], ["-u", "reader"], ["-u", "reader", "-P", As("feed")[^1]], As(Mark)])
        {
            using var stranger = _site.Subscribe(StatusTopic, ["-V", version, .. login]);
            await stranger.WaitForExitAsync();
            Assert.Matches("(?i)not authori[sz]ed", stranger.Output);
        }
        using var writer = _site.Subscribe("#", ["-V", version, .. As("feed")]);
        await writer.WaitForOutputAsync("All subscription requests were denied");

        Assert.Equal("online", await MqttTools.RetainedAsync(_site.Port, StatusTopic, null, ["-V", version, .. As("reader")]));
        Assert.DoesNotContain("online", writer.Output);
        Assert.Contains("Refused an MQTT login from 127.0.0.1. The password of the user reader is wrong.", _site.Gateway.Log);
    }

    [Fact]
    public async Task Each_kind_of_topic_needs_its_own_right()
    {
        string[] rights = ["read", "products", "sensors", "other"];
        await _site.StartAsync(Sensor + string.Concat(rights.Select(right => _site.User(right, $"allow = ['{right}']"))));
        (string Right, string Topic, string Payload)[] messages =
            [("products", ProductTopic, Message(Weather(100))), ("sensors", "logger/ghi", "500"), ("other", "plant/door", "1")];
        var readings = _site.Gateway.Host.Services.GetRequiredService<TopicReadings>();

        foreach (var (right, topic, payload) in messages)
        {
            foreach (string user in rights.Except([right]))
                Assert.Contains(Refused, await _site.PublishAsync(topic, payload, As(user)));
        }
        Assert.Empty(_site.Gateway.StoredProducts());
        Assert.Null(readings.Take(_site.Gateway.SiteFile.Sensors[0]));

        foreach (var (right, topic, payload) in messages)
            Assert.Matches(Taken, await _site.PublishAsync(topic, payload, As(right)));
        Assert.Single(_site.Gateway.StoredProducts());
        Assert.Equal(500, readings.Take(_site.Gateway.SiteFile.Sensors[0])?.Value);
        Assert.Contains("The user read lacks \"sensors\" in allow.", _site.Gateway.Log);
    }

    [Fact]
    public async Task A_source_must_be_allowed_both_in_the_topic_and_in_the_product()
    {
        await _site.StartAsync(_site.User("feed", "allow = ['products']\nsources = ['gefs']"));
        string own = Message(Weather(100)), other = Message(Weather(200) with { Source = "icon" });
        string twice = other.Replace("{\"schema\"", "{\"source\":\"gefs\",\"schema\"", StringComparison.Ordinal);
        Assert.NotEqual(other, twice);

        Assert.Contains(Refused, await _site.PublishAsync(ProductTopic, other, As("feed")));
        Assert.Contains(Malformed, await _site.PublishAsync(ProductTopic, twice, As("feed")));
        Assert.Contains(Refused, await _site.PublishAsync("solaredge/field/products/icon", own, As("feed")));
        Assert.Contains(Refused, await _site.PublishAsync("solaredge/field/products/icon", "", ["-r", .. As("feed")]));
        Assert.Matches(Taken, await _site.PublishAsync(ProductTopic, own, As("feed")));

        Assert.Equal("gefs", Assert.Single(_site.Gateway.StoredProducts()).Source);
    }

    [Fact]
    public async Task A_broken_product_from_a_user_with_sources_shows_in_the_status_until_a_sound_one_comes()
    {
        await _site.StartAsync(_site.User("feed", "allow = ['products']\nsources = ['gefs']"));

        Assert.Contains(Malformed, await _site.PublishAsync(ProductTopic, "{", As("feed")));
        Assert.Contains("gefs was refused: The message is not valid JSON", await _site.CurlAsync("/api/v1/status"));

        Assert.Matches(Taken, await _site.PublishAsync(ProductTopic, Message(Weather(100)), As("feed")));
        Assert.DoesNotContain("product_refused", await _site.CurlAsync("/api/v1/status"));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Nobody_publishes_the_services_own_topics(bool hasUsers)
    {
        await _site.StartAsync("[home_assistant]\n" + (hasUsers ? _site.User("admin", All) : ""));
        string[] admin = [.. As("admin"), "-i", "solaredge"];
        using var watcher = _site.Subscribe("#", As("admin"));
        await watcher.WaitForOutputAsync("/config'");
        await watcher.WaitForOutputAsync("/home-assistant/curve'");
        string[] own = [.. Regex.Matches(watcher.Output, "received PUBLISH .*?'(.*?)'").Select(match => match.Groups[1].Value)];

        foreach (string topic in own.Append(ForecastTopic + "/history").DistinctBy(topic => topic[..Math.Min(topic.Length, 26)]))
            Assert.Contains(Refused, await _site.PublishAsync(topic, "forged", ["-r", .. admin]));
        Assert.Contains(Refused, await _site.PublishAsync(StatusTopic, "", ["-r", .. admin]));
        string aliased = await _site.PublishAsync(
            StatusTopic, "forged", ["-D", "publish", "topic-alias", "1", "--repeat", "2", .. admin]);
        Assert.Equal(2, Regex.Count(aliased, Refused));
        string will = "solaredge/field/home-assistant/will";
        using (var dying = _site.Subscribe(StatusTopic, ["--will-topic", will, "--will-payload", "forged", .. admin]))
            await dying.WaitForOutputAsync("online");
        await _site.Gateway.WaitUntilAsync(() => _site.Gateway.Logged($"Refused a message on \"{will}\""));

        Assert.Matches(Taken, await _site.PublishAsync("plant/door", "the-last", admin));
        await watcher.WaitForOutputAsync("the-last");
        Assert.DoesNotContain("forged", watcher.Output);
        Assert.Equal("online", await MqttTools.RetainedAsync(_site.Port, StatusTopic, null, As("admin")));
    }

    [Fact]
    public async Task A_topic_that_only_resembles_an_own_one_does_not_reach_its_subscribers()
    {
        await _site.StartAsync("");
        using var watcher = _site.Subscribe(StatusTopic, "-t", "plant/door");
        await watcher.WaitForOutputAsync("online");
        using var client = new MqttClientFactory().CreateMqttClient();
        var cancel = TestContext.Current.CancellationToken;
        await client.ConnectAsync(
            new MqttClientOptionsBuilder().WithTcpServer("127.0.0.1", _site.Port).WithClientId("solaredge\0").Build(), cancel);

        foreach (string end in (string[])["", "/", "\0", "\n\e[2J"])
        {
            await client.PublishStringAsync(
                StatusTopic + end, "forged", MQTTnet.Protocol.MqttQualityOfServiceLevel.AtLeastOnce, cancellationToken: cancel);
        }
        await _site.PublishAsync("plant/door", "the-last");

        await watcher.WaitForOutputAsync("the-last");
        Assert.DoesNotContain("forged", watcher.Output);
        Assert.Contains(@"status\u000a\u001b[2J", _site.Gateway.Log);
    }

    [Fact]
    public async Task A_client_id_takes_over_only_the_same_users_session()
    {
        await _site.StartAsync("[broker]\nopen = true\n" + _site.User("plc") + _site.User("admin", All));
        using var plc = _site.Subscribe("plant/door", ["-i", "one", "-c", "-V", "5", .. As("plc")]);
        await plc.WaitForOutputAsync("SUBACK");

        Assert.Contains(Refused, await _site.PublishAsync("plant/door", "anonymous", "-i", "plc/one"));
        Assert.Contains(Refused, await _site.PublishAsync("plant/door", "anonymous", "-i", "one", "-c"));
        Assert.Matches(Taken, await _site.PublishAsync("plant/door", "still-here", ["-i", "one", "-c", .. As("admin")]));
        await plc.WaitForOutputAsync("still-here");
        Assert.Equal(1, Regex.Count(plc.Output, "CONNACK"));

        await _site.PublishAsync("plant/door", "x", ["-i", "one", .. As("plc")]);
        await plc.WaitForOutputAsync("DISCONNECT (142)");
    }

    [Fact]
    public async Task An_opened_broker_lets_anyone_read_but_not_publish()
    {
        await _site.StartAsync("[broker]\nopen = true\n" + _site.User("admin", All));

        Assert.Equal("online", await MqttTools.RetainedAsync(_site.Port, StatusTopic));
        Assert.Contains(Refused, await _site.PublishAsync(ProductTopic, Message(Weather(100))));
        Assert.Contains("needs \"products\" in [broker] open_allow", _site.Gateway.Log);
    }

    [Fact]
    public async Task A_first_packet_that_claims_too_much_ends_the_connection()
    {
        await _site.StartAsync("");
        var cancel = TestContext.Current.CancellationToken;
        using var client = new TcpClient();
        await client.ConnectAsync(IPAddress.Loopback, _site.Port, cancel);

        await client.GetStream().WriteAsync(new byte[] { 0x10, 0xff, 0xff, 0x7f }, cancel);

        Assert.Equal(0, await client.GetStream().ReadAsync(new byte[1], cancel));
        Assert.Contains("may send 64 KiB at most", _site.Gateway.Log);
    }
}
