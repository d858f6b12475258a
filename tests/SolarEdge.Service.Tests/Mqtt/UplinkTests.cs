using System.Net;
using System.Net.Sockets;
using SolarEdge.Configuration;
using static SolarEdge.Service.Tests.TestGateway;

namespace SolarEdge.Service.Tests.Mqtt;

public sealed class UplinkTests : IAsyncDisposable
{
    private const string Acknowledged = "Received PUBACK from solaredge-field";

    private readonly Mosquitto _mosquitto = new();
    private readonly TestGateway _gateway;

    public UplinkTests() => _gateway = new TestGateway(new UplinkSettings("127.0.0.1", _mosquitto.Port));

    public async ValueTask DisposeAsync()
    {
        using (_mosquitto)
            await _gateway.DisposeAsync();
    }

    [Fact]
    public async Task It_asks_for_a_keep_alive_and_pings_as_often_as_the_broker_wants()
    {
        using var impatient = new Mosquitto("allow_anonymous true", "max_keepalive 10");
        await using var gateway = new TestGateway(new UplinkSettings("127.0.0.1", impatient.Port));
        await Task.WhenAll(_mosquitto.StartAsync(), impatient.StartAsync());

        await Task.WhenAll(_gateway.StartAsync(), gateway.StartAsync());

        await _mosquitto.WaitForLogAsync("as solaredge-field (p5, c0, k60)");
        await impatient.WaitForLogAsync("Received PINGREQ from solaredge-field");
        Assert.DoesNotContain("exceeded timeout", impatient.Log);
    }

    [Fact]
    public async Task A_broker_that_comes_late_or_forgets_everything_gets_the_forecast_and_is_listened_to()
    {
        await _gateway.StartAsync();
        await _gateway.RunUntilAsync(() => _gateway.Clock.GetUtcNow() > Noon.AddSeconds(210) && _gateway.Logged("is down"));
        Assert.Single(_gateway.Log.Split('\n'), line => line.Contains("is down", StringComparison.Ordinal));

        foreach (int run in new[] { 1, 2 })
        {
            await _mosquitto.StartAsync();
            await _gateway.RunUntilAsync(() => _mosquitto.Log.Contains(ForecastTopic, StringComparison.Ordinal));
            Assert.Equal("online", await MqttTools.RetainedAsync(_mosquitto.Port, StatusTopic));
            await MqttTools.PublishAsync(_mosquitto.Port, ProductTopic, Message(Weather(100 * run, run)));
            await _mosquitto.WaitForLogAsync(Acknowledged);
            Assert.Equal(run, _gateway.StoredProducts().Length);
            _gateway.Clock.Advance(TimeSpan.FromSeconds(5));
            await MqttTools.RetainedAsync(_mosquitto.Port, ForecastTopic, message =>
                Parse(message) is { Inputs: [{ Source: "gefs" }] } forecast && forecast.Issued == _gateway.Clock.GetUtcNow());
            _mosquitto.Stop();
        }
    }

    [Fact]
    public async Task Products_sent_while_the_service_is_stopped_wait_for_it()
    {
        await ConnectAsync();
        await _gateway.StopAsync();
        await MqttTools.RetainedAsync(_mosquitto.Port, StatusTopic, status => status == "offline");
        for (int run = 0; run < 10; run++)
            await MqttTools.PublishAsync(_mosquitto.Port, ProductTopic, Message(Weather(100, run)));

        await _gateway.StartAsync();

        await _gateway.WaitUntilAsync(() => _gateway.StoredProducts().Length == 10);
    }

    [Fact]
    public async Task A_bad_product_is_acknowledged_so_that_it_does_not_come_again()
    {
        await ConnectAsync();

        await MqttTools.PublishAsync(_mosquitto.Port, ProductTopic, "<html>");

        await _mosquitto.WaitForLogAsync(Acknowledged);
        Assert.Contains("Refused a product", _gateway.Log);
        Assert.Empty(_gateway.StoredProducts());
    }

    [Fact]
    public async Task A_product_with_vast_properties_is_taken_without_them_and_breaks_no_connection()
    {
        await ConnectAsync();
        string[] property = ["-D", "publish", "user-property", "note", new('x', 40_000)];

        using var sender = ChildProcess.Start("mosquitto_pub", [
            "-h", "127.0.0.1", "-p", $"{_mosquitto.Port}", "-V", "5", "-q", "1", "-t", ProductTopic,
            "-m", Message(Weather(100)), .. property, .. property]);
        Assert.Equal(0, await sender.WaitForExitAsync());
        await MqttTools.PublishAsync(_mosquitto.Port, ProductTopic, Message(Weather(200, runHour: 7)));

        await _mosquitto.WaitForLogAsync($"{Acknowledged} (Mid: 2,");
        Assert.Equal(2, _gateway.StoredProducts().Length);
        Assert.DoesNotContain("is down", _gateway.Log);
    }

    [Fact]
    public async Task A_product_that_cannot_be_stored_stays_with_the_broker_until_it_can()
    {
        await ConnectAsync();
        using (_gateway.Break("product"))
        {
            await MqttTools.PublishAsync(_mosquitto.Port, ProductTopic, Message(Weather(100)));
            await _gateway.RunUntilAsync(() => _gateway.Logged("closed on purpose"));
            Assert.DoesNotContain(Acknowledged, _mosquitto.Log);
        }

        await _gateway.RunUntilAsync(() => _mosquitto.Log.Contains(Acknowledged, StringComparison.Ordinal));
        Assert.Single(_gateway.StoredProducts());
    }

    [Theory]
    [InlineData(5, false, 20)]
    [InlineData(25, false, 20)]
    [InlineData(25, true, 20)]
    [InlineData(7, true, 5)]
    public async Task While_the_store_fails_the_newest_weather_still_reaches_the_forecast(int runs, bool isMqtt3, int window)
    {
        using var broker = new Mosquitto("allow_anonymous true", $"max_inflight_messages {window}");
        await using var gateway = new TestGateway(new("127.0.0.1", broker.Port) { Version = isMqtt3 ? MqttVersion.V311 : null });
        await broker.StartAsync();
        await gateway.StartAsync();
        await MqttTools.RetainedAsync(broker.Port, ForecastTopic);

        using (gateway.Break("product"))
        {
            for (int run = 1; run < runs; run++)
                await MqttTools.PublishAsync(broker.Port, ProductTopic, Message(Weather(100, runHour: run - runs)));
            await MqttTools.PublishAsync(broker.Port, ProductTopic, Message(Weather(100) with { Source = "newest" }));
            bool HasCome() => gateway.Logged("A product of newest is in use");
            if (runs > window)
            {
                await gateway.RunUntilAsync(HasCome);
            }
            else
            {
                await gateway.WaitUntilAsync(HasCome);
            }
            await gateway.RunUntilAsync(() => gateway.Latest.Inputs.Any(input => input.Source == "newest"));
            if (!isMqtt3)
                Assert.DoesNotContain(Acknowledged, broker.Log);
            Assert.Equal(isMqtt3, gateway.Logged("acknowledged without being stored"));
        }

        await gateway.RunUntilAsync(() => gateway.StoredProducts().Length == runs);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Over_mqtt_5_a_long_failure_of_the_store_loses_no_product_and_keeps_its_connection(bool restarts)
    {
        const int Runs = 25;
        int Count(string text) => _gateway.Log.Split(text).Length - 1;
        await ConnectAsync();
        using (_gateway.Break("product"))
        {
            for (int run = 0; run < Runs; run++)
                await MqttTools.PublishAsync(_mosquitto.Port, ProductTopic, Message(Weather(100, runHour: -run)));
            await MqttTools.PublishAsync(_mosquitto.Port, ProductTopic, Message(Weather(100) with { Source = "newest" }));
            await _gateway.RunUntilAsync(() => _gateway.Logged("A product of newest") && Count("Connected to the uplink") > 1);
            int connections = Count("Connected to the uplink");

            var later = _gateway.Clock.GetUtcNow().AddMinutes(3);
            await _gateway.RunUntilAsync(() => _gateway.Clock.GetUtcNow() > later);

            Assert.Equal(connections, Count("Connected to the uplink"));
            Assert.DoesNotContain(Acknowledged, _mosquitto.Log);
            if (restarts)
                await _gateway.StopAsync();
        }
        if (restarts)
            await _gateway.StartAsync();

        await _gateway.RunUntilAsync(() => _mosquitto.Log.Split(Acknowledged).Length > Runs + 1);
        Assert.Equal(Runs + 1, _gateway.StoredProducts().Length);
    }

    [Fact]
    public async Task No_acknowledgement_overtakes_one_that_is_kept_back()
    {
        await ConnectAsync();
        using (_gateway.Break("product"))
        {
            await MqttTools.PublishAsync(_mosquitto.Port, ProductTopic, Message(Weather(100)));
            await _gateway.WaitUntilAsync(() => _gateway.Logged("but not stored"));
        }
        await MqttTools.PublishAsync(_mosquitto.Port, ProductTopic, Message(Weather(200, runHour: 7)));
        await _gateway.WaitUntilAsync(() => _gateway.Logged("Stored a product"));

        await _gateway.RunUntilAsync(() => _mosquitto.Log.Contains($"{Acknowledged} (Mid: 2,", StringComparison.Ordinal));

        Assert.Contains(
            "(Mid: 1,", _mosquitto.Log.Split('\n').First(line => line.Contains(Acknowledged, StringComparison.Ordinal)));
    }

    [Fact]
    public async Task A_broker_that_accepts_and_then_stalls_delays_no_local_forecast()
    {
        using var stalled = new TcpListener(IPAddress.Loopback, _mosquitto.Port);
        stalled.Start();
        await _gateway.StartAsync();
        using var connection = await stalled.AcceptSocketAsync(TestContext.Current.CancellationToken);
        byte[] connectionAccepted = [0x20, 3, 0, 0, 0];
        await connection.ReceiveAsync(new byte[1024]);
        await connection.SendAsync(connectionAccepted);

        await MqttTools.PublishAsync(_gateway.BrokerPort, ProductTopic, Message(Weather(100)));
        _gateway.Clock.Advance(TimeSpan.FromSeconds(5));

        await MqttTools.RetainedAsync(
            _gateway.BrokerPort, ForecastTopic, message => _gateway.IsBasedOn(Parse(message), Weather(100)));
        Assert.DoesNotContain("uplink", _gateway.Log);
    }

    // The reason codes are those of MQTT 5, section 3.2.2.2.
    [Theory]
    [InlineData(0x84, "(UnsupportedProtocolVersion); the broker must speak MQTT 5")]
    [InlineData(0x85, "(ClientIdentifierNotValid); give [uplink] a client_id")]
    [InlineData(0x86, "(BadUserNameOrPassword); check the credentials")]
    [InlineData(0x88, "(ServerUnavailable); it takes no client for now")]
    [InlineData(0x80, "(UnspecifiedError); see the broker's log")]
    public async Task A_refused_connection_gets_the_advice_that_fits_its_reason(byte reasonCode, string advice)
    {
        using var broker = new TcpListener(IPAddress.Loopback, _mosquitto.Port);
        broker.Start();
        _gateway.SiteFile = _gateway.SiteFile with { Uplink = _gateway.SiteFile.Uplink! with { Version = MqttVersion.V5 } };
        await _gateway.StartAsync();
        using var connection = await broker.AcceptSocketAsync(TestContext.Current.CancellationToken);
        byte[] connectionRefused = [0x20, 3, 0, reasonCode, 0];
        await connection.ReceiveAsync(new byte[1024]);
        await connection.SendAsync(connectionRefused);

        await _gateway.WaitUntilAsync(() => _gateway.Logged("is down"));
        Assert.Contains(advice, _gateway.Log);
    }

    private async Task ConnectAsync()
    {
        await _mosquitto.StartAsync();
        await _gateway.StartAsync();
        await MqttTools.RetainedAsync(_mosquitto.Port, ForecastTopic);
    }
}
