using System.Text;
using SolarEdge.Service.Mqtt;
using static SolarEdge.Service.Tests.TestGateway;

namespace SolarEdge.Service.Tests.Limits;

public sealed class BrokerLimitTests : IAsyncLifetime
{
    private readonly TestGateway _gateway = new();
    private readonly List<RawMqttClient> _clients = [];

    public async ValueTask InitializeAsync() => await _gateway.StartAsync();

    public ValueTask DisposeAsync()
    {
        _clients.ForEach(client => client.Dispose());
        return _gateway.DisposeAsync();
    }

    [Fact]
    public async Task Connections_from_the_gateway_itself_are_bounded_and_a_place_is_given_back()
    {
        for (int i = 0; i < BrokerListener.MostLocalConnections; i++)
            await ConnectAsync();

        Assert.Null(await RawMqttClient.ConnectAsync(_gateway.BrokerPort));
        Assert.Contains("The gateway itself holds 128 already", _gateway.Log);
        _clients[0].Dispose();
        await MqttTools.RetainedAsync(_gateway.BrokerPort, ForecastTopic);
    }

    [Fact]
    public async Task Subscriptions_are_bounded_and_a_repeat_does_not_count()
    {
        var client = await ConnectAsync();
        Assert.True(await client.SubscribeAsync(Enumerable.Range(0, ClientSubscriptions.Most).Select(i => $"t/{i}")));
        Assert.True(await client.SubscribeAsync("t/0"));

        Assert.False(await client.SubscribeAsync("one/more"));
        Assert.Contains("may have 4096 subscriptions", _gateway.Log);
    }

    [Fact]
    public async Task No_session_outlasts_its_connection()
    {
        var first = await ConnectAsync("controller", clean: false);
        Assert.True(await first.SubscribeAsync("t"));

        Assert.False((await ConnectAsync("controller", clean: false)).Resumed);
    }

    [Fact]
    public async Task A_message_past_the_retained_quota_is_passed_on_and_leaves_no_stale_one()
    {
        RawMqttClient sender = await ConnectAsync(), early = await ConnectAsync(), late = await ConnectAsync();
        Assert.True(await sender.PublishAsync("a", "old"u8.ToArray(), retain: true));
        Assert.True(await sender.PublishAsync("b", new byte[RetainedQuota.MostBytes - 4096], retain: true));
        Assert.True(await early.SubscribeAsync("a"));
        await early.ReceiveAsync();

        Assert.True(await sender.PublishAsync("a", new byte[8192], retain: true));

        Assert.True((await early.ReceiveAsync())!.Value.Body.Length > 8192);
        Assert.True(await late.SubscribeAsync("a") && await late.SubscribeAsync(StatusTopic));
        Assert.EndsWith("online", Encoding.UTF8.GetString((await late.ReceiveAsync())!.Value.Body));
        Assert.Contains("Refused to retain a message", _gateway.Log);

        Assert.True(await sender.PublishAsync("b", [], retain: true));
        Assert.True(await sender.PublishAsync("a", Encoding.UTF8.GetBytes(new string('x', 8192)), retain: true));
        Assert.Equal(8192, (await MqttTools.RetainedAsync(_gateway.BrokerPort, "a")).Length);
    }

    [Fact]
    public async Task The_client_that_stops_reading_is_dropped_and_not_the_one_that_keeps_up()
    {
        RawMqttClient sender = await ConnectAsync(), stalled = await ConnectAsync(), reading = await ConnectAsync();
        Assert.True(await stalled.SubscribeAsync("bulk") && await reading.SubscribeAsync("bulk"));
        byte[] payload = new byte[1 << 20];
        new Random(1).NextBytes(payload);

        for (int i = 0; i < 48; i++)
        {
            Assert.True(await sender.PublishAsync("bulk", payload));
            Assert.True((await reading.ReceiveAsync())!.Value.Body.AsSpan().EndsWith(payload));
        }

        Assert.Contains("Refused to go on serving an MQTT client", _gateway.Log);
        Assert.InRange(await CountUntilClosedAsync(stalled), 0, 47);

        static async Task<int> CountUntilClosedAsync(RawMqttClient client) =>
            await client.ReceiveAsync() is null ? 0 : 1 + await CountUntilClosedAsync(client);
    }

    [Fact]
    public async Task A_large_product_with_properties_is_read_whole()
    {
        await MqttTools.PublishAsync(
            _gateway.BrokerPort, ProductTopic, Message(Weather(100)).PadLeft(100_000),
            "-V", "5", "-D", "publish", "user-property", "from", "test");

        Assert.Single(_gateway.StoredProducts());
    }

    [Fact]
    public void A_payload_that_many_await_counts_once_and_is_forgotten_with_the_last()
    {
        var (memory, evictions) = (new ClientMemory(), 0);
        for (int round = 0; round < 3; round++)
        {
            var payload = new System.Buffers.ReadOnlySequence<byte>(new byte[PacketReader.LargePacketBytes]);
            ClientMemory.Account[] accounts = [.. Enumerable.Range(0, 10).Select(_ => memory.Open(() => evictions++))];
            Array.ForEach(accounts, account => account.Charge(100, payload));
            Array.ForEach(accounts[..5], account => account.Refund(100, payload));
            Array.ForEach(accounts[5..], account => account.Close());
        }
        Assert.Equal(0, evictions);
    }

    private async Task<RawMqttClient> ConnectAsync(string id = "", bool clean = true)
    {
        _clients.Add(Assert.IsType<RawMqttClient>(await RawMqttClient.ConnectAsync(_gateway.BrokerPort, id, clean)));
        return _clients[^1];
    }
}
