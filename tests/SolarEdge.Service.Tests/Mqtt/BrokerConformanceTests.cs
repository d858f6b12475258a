using SolarEdge.Service.Mqtt;
using SolarEdge.Service.State;
using SolarEdge.Service.Tests.Access;
using static SolarEdge.Service.Tests.TestGateway;
using static SolarEdge.Testing.RawMqttClient;

namespace SolarEdge.Service.Tests.Mqtt;

/// <summary>The embedded broker against MQTT 5, with mosquitto's clients, and plain bytes for what those never send.</summary>
public sealed class BrokerConformanceTests : IAsyncDisposable
{
    private readonly GuardedSite _site = new();

    public ValueTask DisposeAsync() => _site.DisposeAsync();

    [Theory]
    [InlineData("")]
    [InlineData("sources = ['gefs']")]
    public async Task A_refused_product_is_answered_with_payload_format_invalid(string sources)
    {
        await _site.StartAsync(_site.User("weather", $"allow = ['products']\n{sources}"));

        foreach (string bad in (string[])["<html>", Message(Weather(5000))])
            Assert.Contains($"RC:{0x99})", await _site.PublishAsync(ProductTopic, bad, GuardedSite.As("weather")));
    }

    [Fact]
    public async Task A_store_that_keeps_failing_stops_sending_senders_away_and_says_that_it_is_full()
    {
        await _site.StartAsync("");
        using var broken = _site.Gateway.Break("product");
        for (int attempt = 0; attempt < Inbox.MostLeftWithSenders; attempt++)
            Assert.False(await MqttTools.TryPublishAsync(_site.Port, ProductTopic, Message(Weather(100))));

        Assert.Contains($"RC:{0x97})", await _site.PublishAsync(ProductTopic, Message(Weather(100))));
        Assert.DoesNotContain("acknowledged without being stored", _site.Gateway.Log);
    }

    [Theory]
    [InlineData("31")]
    [InlineData("311")]
    public async Task A_sender_that_cannot_be_told_of_a_failing_store_is_never_acknowledged(string version)
    {
        await _site.StartAsync("");
        using var broken = _site.Gateway.Break("product");

        for (int attempt = 0; attempt <= Inbox.MostLeftWithSenders; attempt++)
            Assert.False(await MqttTools.TryPublishAsync(_site.Port, ProductTopic, Message(Weather(100)), "-V", version));
    }

    [Theory]
    [InlineData("solaredge/feild/products/gefs", true)]
    [InlineData("solaredge/field/products", true)]
    [InlineData("solaredge/field/product/gefs", true)]
    [InlineData("solaredge/field/products/gefs/06", true)]
    [InlineData("solaredge/products/gefs", true)]
    [InlineData("solaredge/inverter/power", false)]
    public async Task A_product_on_a_wrong_topic_leaves_a_line_with_the_right_one(string topic, bool isLogged)
    {
        await _site.StartAsync("");

        await MqttTools.PublishAsync(_site.Port, topic, Message(Weather(100)));

        Assert.Equal(isLogged, _site.Gateway.Logged("products go to solaredge/field/products/<source>"));
    }

    [Fact]
    public async Task A_message_over_a_clients_packet_limit_is_left_out_whether_retained_or_live()
    {
        await _site.StartAsync("");
        await MqttTools.RetainedAsync(_site.Port, ForecastTopic);
        using var client = Subscribe("#", "%t", "-D", "connect", "maximum-packet-size", "200");
        await client.WaitForOutputAsync($"\n{StatusTopic}\n");

        await MqttTools.PublishAsync(_site.Port, "large", new('x', 200));
        await MqttTools.PublishAsync(_site.Port, "small", new('x', 180));

        await client.WaitForOutputAsync("\nsmall\n");
        Assert.DoesNotMatch("forecast|large", client.Output);
        Assert.Contains("Raise its Maximum Packet Size.", _site.Gateway.Log);
    }

    [Fact]
    public async Task A_retained_message_counts_down_expires_and_is_renewed_by_the_same_payload()
    {
        await _site.StartAsync("");
        Task RetainAsync(string topic, int seconds) =>
            _site.PublishAsync(topic, "1", "-r", "-D", "publish", "message-expiry-interval", $"{seconds}");
        await RetainAsync("test/short", 10);
        await RetainAsync("test/long", 100);
        await RetainAsync("test/renewed", 10);
        await _site.PublishAsync("test/renewed", "1", "-r");

        _site.Gateway.Clock.Advance(TimeSpan.FromSeconds(30));

        using var client = Subscribe("test/#", "%t=%E;");
        await client.WaitForOutputAsync("test/long=70;");
        await client.WaitForOutputAsync("test/renewed=;");
        await MqttTools.PublishAsync(_site.Port, "test/last", "1");
        await client.WaitForOutputAsync("test/last=");
        Assert.DoesNotContain("short", client.Output);
    }

    [Fact]
    public void Expired_messages_make_room_for_new_ones()
    {
        List<string> forgotten = [];
        var quota = new RetainedQuota(forgotten.Add, _site.Gateway.Clock);
        var large = Topics.Message("first", new byte[RetainedQuota.MostBytes * 2 / 3]);
        large.MessageExpiryInterval = 10;
        Assert.True(quota.TryKeep(large));
        large.Topic = "second";
        Assert.False(quota.TryKeep(large));

        _site.Gateway.Clock.Advance(TimeSpan.FromSeconds(10));

        Assert.True(quota.TryKeep(large));
        Assert.Equal(["first", "second"], forgotten[^2..]);
    }

    [Fact]
    public async Task A_retained_message_carries_the_identifier_of_its_subscription()
    {
        await _site.StartAsync("");

        using var client = Subscribe(StatusTopic, "%p %S %r", "-D", "subscribe", "subscription-identifier", "77");

        await client.WaitForOutputAsync("online 77 1");
    }

    [Fact]
    public async Task Home_assistant_may_announce_itself_to_a_broker_that_is_open_for_reading()
    {
        // With a user listed, a client without a login has the same rights as one on another machine.
        await _site.StartAsync($"[home_assistant]\n[broker]\nopen = true\n{_site.User("other")}");
        using var assistant = Subscribe("homeassistant/#", "%t %r");
        await assistant.WaitForOutputAsync("power_now/config");
        int before = assistant.Output.Split("power_now/config 0").Length;

        Assert.Contains("RC:0)", await _site.PublishAsync("homeassistant/status", "offline"));
        Assert.Contains("RC:0)", await _site.PublishAsync("homeassistant/status", "online"));

        await _site.Gateway.WaitUntilAsync(() => assistant.Output.Split("power_now/config 0").Length > before);
        Assert.DoesNotContain("Refused", _site.Gateway.Log);
        Assert.DoesNotContain("homeassistant/status", assistant.Output);
        Assert.Contains("RC:135)", await _site.PublishAsync("homeassistant/status", "anything else"));
    }

    [Fact]
    public async Task Filters_are_answered_in_their_own_order_and_malformed_ones_are_refused()
    {
        await _site.StartAsync("");
        using var client = await ConnectAsync(_site.Port);

        await client!.SendAsync(0x82, [0, 1, .. Text("a"), 0, .. Text("b/#/c"), 1, .. Text("d"), 2, .. Text("e+"), 0]);

        Assert.Equal([0, 1, 0, 0x80, 2, 0x80], (await client.ReceiveAsync())!.Value.Body);
    }

    [Fact]
    public async Task A_message_that_its_sender_repeats_reaches_a_subscriber_as_new()
    {
        const byte RepeatedPublishAtQos1 = 0x3a;
        await _site.StartAsync("");
        using var subscriber = Subscribe("test", "%t %p", "-q", "0");
        await subscriber.WaitForOutputAsync("SUBACK");
        using var sender = await ConnectAsync(_site.Port);

        await sender!.SendAsync(RepeatedPublishAtQos1, [.. Text("test"), 0, 1], "again"u8.ToArray());

        await subscriber.WaitForOutputAsync("test again");
    }

    [Fact]
    public async Task A_client_has_no_more_messages_in_flight_than_it_asks_for_and_none_that_expired_meanwhile()
    {
        const byte ReceiveMaximum = 0x21, PingRequest = 0xc0, PingResponse = 0xd0;
        await _site.StartAsync("");
        using var client = await ConnectAsync(
            _site.Port, [.. Text("MQTT"), 5, 2, 0, 0, 3, ReceiveMaximum, 0, 1, .. Text("slow")]);
        await client!.SendAsync(0x82, [0, 1, 0, .. Text("t"), 1]);
        Assert.Equal(SubAck, (await client.ReceiveAsync())!.Value.Type);
        await _site.PublishAsync("t", "1");
        await _site.PublishAsync("t", "2", "-D", "publish", "message-expiry-interval", "10");
        await _site.PublishAsync("t", "3");
        byte[] first = (await client.ReceiveAsync())!.Value.Body;

        // The server takes its queues in turn, so after three answers it has handed over all three messages.
        for (int ping = 0; ping < 3; ping++)
        {
            await client.SendAsync(PingRequest, []);
            Assert.Equal(PingResponse, (await client.ReceiveAsync())!.Value.Type);
        }
        _site.Gateway.Clock.Advance(TimeSpan.FromSeconds(10));
        await client.SendAsync(PubAck, first[Text("t").Length..][..2]);

        Assert.Equal((byte)'3', (await client.ReceiveAsync())!.Value.Body[^1]);
    }

    [Fact]
    public async Task A_client_that_leaves_with_its_will_has_it_published()
    {
        const byte CleanWithWill = 0x06, Disconnect = 0xe0, WithWillMessage = 0x04;
        await _site.StartAsync("");
        using var subscriber = Subscribe("test", "%t %p");
        await subscriber.WaitForOutputAsync("SUBACK");
        using var client = await ConnectAsync(
            _site.Port, [.. Text("MQTT"), 5, CleanWithWill, 0, 0, 0, .. Text("leaving"), 0, .. Text("test"), .. Text("gone")]);

        await client!.SendAsync(Disconnect, [WithWillMessage]);

        await subscriber.WaitForOutputAsync("test gone");
    }

    [Fact]
    public async Task An_unknown_method_of_authentication_is_refused()
    {
        await _site.StartAsync("");

        Assert.Contains($"CONNACK ({0x8c})", await _site.PublishAsync("t", "1", "-D", "connect", "authentication-method", "x"));
    }

    private ChildProcess Subscribe(string filter, string format, params string[] options) =>
        _site.Subscribe(filter, ["-V", "5", "-F", format, .. options]);
}
