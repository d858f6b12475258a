using System.Text;
using Microsoft.Extensions.Time.Testing;
using SolarEdge.Devices;
using SolarEdge.Service.Sensors;
using static SolarEdge.Service.Tests.Sensors.TestSite;

namespace SolarEdge.Service.Tests.Sensors;

public class TopicTests
{
    [Theory]
    [InlineData(" 812.5\r\n", null, 812.5)]
    [InlineData("\ufeff-1e1", null, -10)]
    [InlineData("ON", null, 1)]
    [InlineData("""{"ghi":"640"}""", "ghi", 640)]
    [InlineData("""{"limit":false}""", "limit", 0)]
    [InlineData("""{"units":[{"ac.w":1},{"ac.w":2}]}""", "units.1.ac.w", 2)]
    public void Finds_the_number(string message, string? field, double value) =>
        Assert.Equal(new(value, null), TopicPayload.Parse(Encoding.UTF8.GetBytes(message), field));

    [Theory]
    [InlineData("812,5", null, "decimal point")]
    [InlineData("NaN", null, "not a number")]
    [InlineData("1e999", null, "not a number")]
    [InlineData("""{"ghi":1}""", null, "name its number with field")]
    [InlineData("""{"ghi":null}""", "ghi", "not a number")]
    [InlineData("""{"ghi":[1]}""", "ghi.1", "has no field")]
    [InlineData("""{"ghi":""", "ghi", "is not JSON")]
    public void Says_why_there_is_none(string message, string? field, string remedy) =>
        Assert.Contains(remedy, TopicPayload.Parse(Encoding.UTF8.GetBytes(message), field).Fault);

    [Fact]
    public void A_reading_counts_once_while_a_state_holds_and_silence_is_reported()
    {
        var site = Parse(
            Sensor("mast", "ghi", "mqtt", "topic = 'ghi'; missing_value = -999")
            + Sensor("relay", "curtailed", "mqtt", "topic = 'limit'; scale = -1; offset = 1"));
        var (mast, relay, clock) = (site.Sensors[0], site.Sensors[1], new FakeTimeProvider());
        var readings = new TopicReadings(site, clock);
        foreach (var (topic, message) in ((string, string)[])[("ghi", "100"), ("ghi", "-999"), ("ghi", "300"), ("limit", "0")])
            readings.Deliver(onUplink: false, topic, new(Encoding.UTF8.GetBytes(message)));
        readings.Deliver(onUplink: true, "ghi", new("900"u8.ToArray()));

        Assert.Equal((200, null), (readings.Take(mast)?.Value, readings.Take(mast)?.Value));
        Assert.Equal(1, readings.Take(relay)?.Value);
        clock.Advance(TimeSpan.FromHours(23));
        Assert.Equal(1, readings.Take(relay)?.Value);
        Assert.Contains("no message for 1380 minutes", Assert.Throws<DeviceException>(() => readings.Take(mast)).Message);
        clock.Advance(TimeSpan.FromHours(1));
        Assert.Null(readings.Take(relay));
    }

    [Fact]
    public async Task Both_brokers_feed_the_store_and_a_retained_message_does_not()
    {
        using var broker = new Mosquitto();
        await broker.StartAsync();
        await MqttTools.PublishAsync(broker.Port, "logger/power", """{"w":4999}""", "-r");
        var site = Parse(
            Sensor("mast", "ghi", "mqtt", "topic = 'logger/ghi'")
            + Sensor("logger", "power_kw", "mqtt", "topic = 'logger/power'; broker = 'uplink'; field = 'w'; scale = 0.001")
            + $"[uplink]\nurl = 'mqtt://127.0.0.1:{broker.Port}'");
        await using var gateway = new TestGateway(site.Uplink);
        gateway.SiteFile = site with { Storage = gateway.SiteFile.Storage };
        await gateway.StartAsync();
        await gateway.WaitUntilAsync(() => gateway.Logged("Connected to the uplink"));

        await MqttTools.PublishAsync(gateway.BrokerPort, "logger/ghi", "640", "-r");
        await MqttTools.PublishAsync(broker.Port, "logger/power", """{"w":3000}""", "-r");
        await gateway.RunUntilAsync(() => gateway.Sql("SELECT count(*) FROM measurement") is 2L);

        Assert.Equal(
            "mast ghi 640.0,plant power_kw 3.0",
            gateway.Sql("SELECT group_concat(row) FROM (SELECT sensor || ' ' || variable || ' ' || value AS row "
                + "FROM measurement JOIN channel ON channel = channel.id ORDER BY sensor)"));
    }
}
