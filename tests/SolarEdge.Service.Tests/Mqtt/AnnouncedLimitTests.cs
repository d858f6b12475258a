using System.Net;
using System.Net.Sockets;
using System.Text.RegularExpressions;
using SolarEdge.Configuration;
using SolarEdge.Feeds;
using SolarEdge.Forecasting.Model;
using SolarEdge.Service.Feeding;
using SolarEdge.Service.Mqtt;
using static SolarEdge.Service.Tests.TestGateway;

namespace SolarEdge.Service.Tests.Mqtt;

/// <summary>The uplink and the feed's sink on brokers that allow less than all of MQTT 5.</summary>
public sealed class AnnouncedLimitTests
{
    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData("max_packet_size 10000", @"refuses \S+/forecast \(it has \d+ bytes, and the broker takes 10000\).*gzip = true")]
    [InlineData("message_size_limit 10000", @"refuses \S+/forecast \(PacketTooLarge\).*message_size_limit")]
    [InlineData("retain_available false", "retains no messages.*retain_available")]
    [InlineData("max_qos 0", "allows only QoS 0.*max_qos")]
    [InlineData("max_qos 0\nretain_available false", "retains no messages.*\n.*allows only QoS 0")]
    [InlineData("max_inflight_messages 1", "with MQTT 5")]
    public async Task The_uplink_stays_connected_gets_every_product_and_names_the_remedy(string setting, string line)
    {
        using var broker = new Mosquitto("allow_anonymous true", setting);
        await using var gateway = new TestGateway(new("127.0.0.1", broker.Port));
        gateway.SiteFile = gateway.SiteFile with { Controllers = gateway.SiteFile.Controllers with { OnUplink = true } };
        await broker.StartAsync();
        await gateway.StartAsync();
        await gateway.WaitUntilAsync(() => gateway.Logged("Connected to the uplink"));

        await SendRunsAsync(gateway, broker.Port, 12, setting.Contains("max_qos 0", StringComparison.Ordinal) ? 0 : 1);

        await broker.WaitForLogAsync("'solaredge/field/energy'");
        await gateway.WaitUntilAsync(() => Regex.IsMatch(gateway.Log, line));
        Assert.DoesNotContain("is down", gateway.Log);
    }

    [Fact]
    public async Task A_broker_of_mqtt_3_that_hangs_up_on_each_forecast_is_spared_them_for_an_hour()
    {
        using var broker = new Mosquitto("allow_anonymous true", "max_packet_size 10000");
        await using var gateway = new TestGateway(new("127.0.0.1", broker.Port) { Version = MqttVersion.V311 });
        int HangUps() => broker.Log.Split('\n').Count(line => line.Contains("oversize", StringComparison.Ordinal));
        await broker.StartAsync();
        await gateway.StartAsync();

        await gateway.RunUntilAsync(() => gateway.Logged("/forecast (the broker hangs up on it)"));
        await SendRunsAsync(gateway, broker.Port, 12);

        // The history's topic has its three tries too, and each has one more an hour.
        Assert.InRange(HangUps(), 3, 6 + (2 * (int)(gateway.Clock.GetUtcNow() - Noon).TotalHours));
        Assert.Contains("Or set gzip = true in [uplink].", gateway.Log);
    }

    [Fact]
    public async Task Limits_that_mosquitto_cannot_announce_are_kept_and_named()
    {
        using var broker = new TcpListener(IPAddress.Loopback, 0);
        broker.Start();
        await using var gateway = new TestGateway(new("127.0.0.1", ((IPEndPoint)broker.LocalEndpoint).Port));
        await gateway.StartAsync();
        using var connection = await broker.AcceptSocketAsync(Cancellation);
        byte[] next = new byte[1024];
        await connection.ReceiveAsync(next);

        // MQTT 5, section 3.2.2.3: no wildcards, and a session of 3600 s.
        await connection.SendAsync((byte[])[0x20, 10, 0, 0, 7, 0x28, 0, 0x11, 0, 0, 0x0e, 0x10]);

        await connection.ReceiveAsync(next);
        const byte RetainedPublishAtQos1 = 0x33;
        Assert.Equal(RetainedPublishAtQos1, next[0]);
        await connection.SendAsync((byte[])[RawMqttClient.PubAck, 2, 0, 1]);
        await gateway.WaitUntilAsync(() => gateway.Logged("keeps a session for"));
        Assert.Contains("products/+ (it allows no wildcards)", gateway.Log);
    }

    [Theory]
    [InlineData(0, 1, "")]
    [InlineData(-1, 0, "Or set gzip = true in [publish].")]
    public async Task The_feed_counts_a_packets_header_toward_the_limit(int spareBytes, int delivered, string line)
    {
        // The type, the length, the topic with its length, the packet's id, and the properties with an expiry.
        int packetBytes = 1 + 2 + 2 + ProductTopic.Length + 2 + 1 + 5 + Message(Weather(100)).Length;
        using var broker = new Mosquitto("allow_anonymous true", $"max_packet_size {packetBytes + spareBytes}");
        await using var gateway = new TestGateway();
        await broker.StartAsync();

        Assert.Equal(delivered, await FeedAsync(gateway, broker.Port, Weather(100)));

        Assert.Contains(line, gateway.Log);
        await broker.WaitForLogAsync("Received DISCONNECT");
        Assert.DoesNotContain("oversize", broker.Log);
    }

    [Theory]
    [InlineData("retain_available false", "retains no messages")]
    [InlineData("max_qos 0", "allows only QoS 0")]
    [InlineData("max_inflight_messages 1", "")]
    public async Task The_feed_delivers_within_the_limits_on_one_connection(string setting, string line)
    {
        using var broker = new Mosquitto("allow_anonymous true", setting);
        await using var gateway = new TestGateway();
        await broker.StartAsync();

        Assert.Equal(12, await FeedAsync(gateway, broker.Port, [.. Enumerable.Range(0, 12).Select(run => Weather(100, run))]));

        await broker.WaitForLogAsync("Received DISCONNECT");
        Assert.Equal(12, broker.Log.Split("Received PUBLISH").Length - 1);
        Assert.Equal(1, broker.Log.Split("New client").Length - 1);
        Assert.Contains(line, gateway.Log);
    }

    [Fact]
    public async Task Feed_and_gateway_fall_back_to_mqtt_3_and_pass_a_large_run_whose_source_has_a_dot()
    {
        using var nats = new NatsCluster(nodes: 1);
        await nats.StartAsync();
        await using var gateway = new TestGateway(new("127.0.0.1", nats.Ports[0]));
        float[][] members = [.. Enumerable.Repeat(Enumerable.Repeat(100.5f, 64).ToArray(), 200)];
        var run = Weather(100) with
        {
            Source = "provider.model",
            Step = TimeSpan.FromMinutes(1),
            Variables = new Dictionary<string, float[][]> { [Variables.Ghi] = members },
        };
        Assert.True(Message(run).Length > PacketReader.SmallPacketBytes);
        await gateway.StartAsync();
        await gateway.WaitUntilAsync(() => gateway.Logged("with MQTT 3.1.1"));

        Assert.Equal(1, await FeedAsync(gateway, nats.Ports[0], run));

        await gateway.WaitUntilAsync(() => gateway.Logged("Stored a product of provider.model"));
        Assert.Equal("field", Parse(await MqttTools.RetainedAsync(nats.Ports[0], ForecastTopic)).Site);
        Assert.DoesNotContain("is down", gateway.Log);
    }

    [Fact]
    public async Task A_broker_that_hangs_up_on_a_login_of_mqtt_5_is_asked_again_with_mqtt_3()
    {
        const int PlaceOfVersion = 8;
        using var broker = new TcpListener(IPAddress.Loopback, 0);
        broker.Start();
        await using var gateway = new TestGateway(new("127.0.0.1", ((IPEndPoint)broker.LocalEndpoint).Port));
        await gateway.StartAsync();

        foreach (byte version in (byte[])[5, 4])
        {
            using var connection = await broker.AcceptSocketAsync(Cancellation);
            byte[] login = new byte[1024];
            await connection.ReceiveAsync(login);
            Assert.Equal(version, login[PlaceOfVersion]);
        }

        await gateway.WaitUntilAsync(() => gateway.Logged("it hangs up on the login; check the url's port"));
    }

    [Fact]
    public async Task Over_mqtt_3_a_vast_message_is_refused_and_holds_up_nothing()
    {
        using var broker = new Mosquitto();
        await using var gateway = new TestGateway(new("127.0.0.1", broker.Port) { Version = MqttVersion.V311 });
        await broker.StartAsync();
        await gateway.StartAsync();
        await gateway.WaitUntilAsync(() => gateway.Logged("Connected to the uplink"));

        await MqttTools.PublishAsync(broker.Port, ProductTopic, new string(' ', PacketReader.LargePacketBytes + 1));
        await SendRunsAsync(gateway, broker.Port, 1);

        Assert.Contains("larger than", gateway.Log);
        Assert.DoesNotContain("is down", gateway.Log);
    }

    /// <summary>Each run is stored and answered by a forecast before the next is sent.</summary>
    private static async Task SendRunsAsync(TestGateway gateway, int port, int count, int quality = 1)
    {
        for (int run = 1; run <= count; run++)
        {
            var before = gateway.Latest;
            using var sender = ChildProcess.Start(
                "mosquitto_pub", "-h", "127.0.0.1", "-p", $"{port}", "-q", $"{quality}",
                "-t", ProductTopic, "-m", Message(Weather(100, run)));
            Assert.Equal(0, await sender.WaitForExitAsync());
            await gateway.RunUntilAsync(() => gateway.StoredProducts().Length == run && gateway.Latest != before);
        }
    }

    /// <returns>How many were delivered.</returns>
    private static async Task<int> FeedAsync(TestGateway gateway, int port, params WeatherProduct[] runs)
    {
        var sink = new BrokerSink(
            UplinkTarget.ForPublisher(new("127.0.0.1", port)), new(), waitsForBroker: false, gateway.Clock, gateway);
        foreach (var run in runs)
            await sink.SendAsync(new FeedProduct(new("field", gateway.SiteFile.Site.Location), run), Cancellation);
        sink.Complete();
        await sink.RunAsync(Cancellation).WaitAsync(TimeSpan.FromMinutes(3), Cancellation);
        return sink.Delivered;
    }
}
