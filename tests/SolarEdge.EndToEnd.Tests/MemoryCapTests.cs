using System.IO.Compression;
using System.Net;
using System.Net.Sockets;
using System.Text;
using SolarEdge.Forecasting.Model;
using SolarEdge.Formats;

namespace SolarEdge.EndToEnd.Tests;

/// <summary>The executable under a hard limit on its heap, against the most that it admits, and more.</summary>
public sealed class MemoryCapTests : IDisposable
{
    private const int HeapMiB = 176;
    private const int PacketBytes = (32 << 20) - 100;
    private const string Products = "solaredge/field/products/";

    private readonly List<IDisposable> _peers = [];

    public void Dispose() => _peers.ForEach(peer => peer.Dispose());

    [Fact]
    public async Task It_forecasts_on_with_every_limit_reached_at_once()
    {
        using var mosquitto = new Mosquitto();
        await mosquitto.StartAsync();
        using var site = new Installation($"[uplink]\nurl = \"mqtt://127.0.0.1:{mosquitto.Port}\"");
        using var service = site.Run($"DOTNET_GCHeapHardLimit={HeapMiB << 20:x}");
        await MqttTools.RetainedAsync(mosquitto.Port, Installation.StatusTopic);
        async Task<RawMqttClient> ConnectAsync(int port) =>
            Keep(await RawMqttClient.ConnectAsync(port) ?? throw new IOException(service.Output));
        async Task SendAsync(RawMqttClient client, string topic, byte[] payload, bool retain = false) =>
            Assert.True(await client.PublishAsync(topic, payload, retain), service.Output);

        // What stays: a full archive, retained messages, stalled subscribers, half-sent packets and unread replies.
        var sender = await ConnectAsync(site.BrokerPort);
        for (int source = 0; source < 16; source++)
            await SendAsync(sender, Products + "a", Weather(site, $"model{source}", members: 63, variables: 0));
        for (int source = 0; source < 8; source++)
            await SendAsync(sender, Products + "a", Map(site, $"satellite{source}"));
        await SendAsync(sender, "retained", new byte[(12 << 20) - 4096], retain: true);
        Assert.True(await (await ConnectAsync(site.BrokerPort)).SubscribeAsync("bulk"));
        await SendAsync(sender, "bulk", new byte[PacketBytes]);
        for (int i = 0; i < 110; i++)
            await (await ConnectAsync(site.BrokerPort)).SendAsync(0x30, RawMqttClient.Text("t"), withheld: 65_000);
        byte[] requests = Encoding.ASCII.GetBytes(
            string.Concat(Enumerable.Repeat("GET /api/v1/forecast HTTP/1.1\r\nHost: localhost\r\n\r\n", 20_000)));
        for (int i = 0; i < 64; i++)
        {
            var client = Keep(new TcpClient { ReceiveBufferSize = 1024 });
            await client.ConnectAsync(IPAddress.Loopback, site.HttpPort, TestContext.Current.CancellationToken);
            _ = client.Client.SendAsync(requests);
        }

        // What passes through, all at once: the largest products and packets, and more, on both brokers.
        byte[] largest = Weather(site, "model0", members: 256, variables: 2), vast = new byte[PacketBytes];
        Assert.InRange(largest.Length, 0.99 * ProductJson.MaxBytes, ProductJson.MaxBytes);
        (string Topic, byte[] Payload)[] local =
        [
            (Products + "a", largest), (Products + "a", Gzip(Weather(site, "model1", members: 256, variables: 2))),
            (Products + "bomb", Gzip(vast)), (Products + "vast", vast), (Products + "vast", vast),
            (Products + "deep", Encoding.ASCII.GetBytes("{\"a\":".PadRight(1 << 20, '['))), ("other", vast), ("other", vast),
        ];
        var far = await ConnectAsync(mosquitto.Port);
        RawMqttClient[] near = await Task.WhenAll(local.Select(_ => ConnectAsync(site.BrokerPort)));
        await Task.WhenAll([.. local.Zip(near, (it, client) => SendAsync(client, it.Topic, it.Payload)), FloodUplinkAsync()]);
        await sender.SendAsync(0x30, [], withheld: 200 << 20);
        Assert.Null(await sender.ReceiveAsync());

        await service.WaitForOutputAsync("products/last");
        var known = TimeProvider.System.GetUtcNow();
        await SendAsync(near[0], Products + "a", Weather(site, "model2", members: 1, variables: 0));
        await site.ForecastAsync(forecast => forecast.Issued > known && forecast.Inputs.Count == 24);
        Assert.All(
            ["bomb: The product is larger", "vast: The product is larger", "far: The product is larger", "deep: The message"],
            refusal => Assert.Contains(refusal, service.Output));
        Assert.DoesNotMatch("error|OutOfMemory|is down|to go on serving", service.Output);
        TestContext.Current.TestOutputHelper!.WriteLine(
            File.ReadLines($"/proc/{service.Id}/status").First(line => line.StartsWith("VmHWM", StringComparison.Ordinal)));

        async Task FloodUplinkAsync()
        {
            for (int i = 0; i < 6; i++)
                await far.SendAsync(0x30, RawMqttClient.Text(Products + "far"), vast);
            await SendAsync(far, Products + "last", [1]);
        }
    }

    /// <summary>
    /// Single digits, which make the most values of the fewest bytes. A source that sent no light would be set aside.
    /// </summary>
    private static byte[] Weather(Installation site, string source, int members, int variables)
    {
        float[][] Zeros(int count) => [.. Enumerable.Repeat(new float[ProductJson.MaxSteps], count)];
        var tables = Enumerable.Range(0, variables).ToDictionary(i => $"other{i}", _ => Zeros(members));
        tables[Variables.Ghi] = [.. Enumerable.Repeat(Enumerable.Repeat(9f, ProductJson.MaxSteps).ToArray(), members)];
        return ProductJson.Write(new WeatherProduct(
            source, site.Noon, site.Noon, site.Noon, TimeSpan.FromMinutes(5), tables,
            variables > 0 ? new(15, 17, 0.1, Zeros(255)) : null));
    }

    private static byte[] Map(Installation site, string source)
    {
        const int Side = ProductJson.MaxPixelsPerSide;
        var grid = new MapGrid(-2, (15 * (12 - site.Noon.TimeOfDay.TotalHours)) - 2.5, 0.01, Side, Side);
        return ProductJson.Write(
            new SatelliteProduct(source, site.Noon, site.Noon, SatelliteQuantity.CloudIndex, grid, new float[Side * Side]));
    }

    private static byte[] Gzip(byte[] plain)
    {
        var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Optimal))
            gzip.Write(plain);
        return packed.ToArray();
    }

    private T Keep<T>(T peer)
        where T : IDisposable
    {
        lock (_peers)
            _peers.Add(peer);
        return peer;
    }
}
