using System.Net;
using System.Net.Sockets;
using System.Text;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using SolarEdge.Configuration;
using SolarEdge.Forecasting.Model;
using SolarEdge.Service.Loop;
using SolarEdge.Service.State;
using SolarEdge.Service.Tests.Controllers;
using static SolarEdge.Service.Tests.TestGateway;

namespace SolarEdge.Service.Tests.Limits;

/// <summary>The clock stands still at each regular issue, so a forecast that waited for its timers would never come.</summary>
public sealed class PunctualityTests : IAsyncDisposable
{
    private readonly TestGateway _gateway = new();
    private readonly List<IDisposable> _peers = [];

    public async ValueTask DisposeAsync()
    {
        _peers.ForEach(peer => peer.Dispose());
        await _gateway.DisposeAsync();
    }

    [Fact]
    public async Task An_uplink_that_flaps_and_devices_that_hang_or_answer_nonsense_delay_no_forecast()
    {
        var (random, visits) = (new Random(1), new int[3]);
        int flapping = Serve(0, async socket =>
        {
            await socket.SendAsync(new byte[] { RawMqttClient.ConnAck, 3, 0, 0, 0 });
            socket.Dispose();
        });
        int hanging = Serve(1, _ => Task.CompletedTask);
        int babbling = Serve(2, socket => socket.SendAsync(random.GetItems<byte>([0, 1, 3, 4, 255], 300)));
        await _gateway.StartWithAsync(ControllerSite.Toml(
            $"[uplink]\nurl = \"mqtt://127.0.0.1:{flapping}\"\n{Sensor("hanging", hanging)}{Sensor("babbling", babbling)}"));
        await _gateway.RunUntilAsync(() => visits[0] >= 2 && visits.Min() >= 1);

        await AssertPunctualAsync();

        static string Sensor(string id, int port) =>
            $"[[sensor]]\nid = \"{id}\"\nquantity = \"ghi\"\nprofile = \"kipp-zonen-smp\"\n"
            + $"url = \"modbus-tcp://127.0.0.1:{port}\"\n";

        int Serve(int place, Func<Socket, Task> answer)
        {
            var listener = Keep(new TcpListener(IPAddress.Loopback, 0));
            listener.Start();
            _ = Task.Run(async () =>
            {
                for (List<Socket> held = []; ; visits[place]++)
                {
                    held.Add(await listener.AcceptSocketAsync());
                    await Record.ExceptionAsync(async () =>
                    {
                        await held[^1].ReceiveAsync(new byte[1024]);
                        await answer(held[^1]);
                    });
                }
            });
            return ((IPEndPoint)listener.LocalEndpoint).Port;
        }
    }

    [Fact]
    public async Task Clients_that_stop_reading_or_stop_halfway_delay_no_forecast()
    {
        await _gateway.StartWithAsync(ControllerSite.Toml($"[modbus]\nlisten = \"127.0.0.1:{FreePort.Next()}\""));
        var (stalled, sender) = (await ConnectAsync(), await ConnectAsync());
        Assert.True(await stalled.SubscribeAsync("bulk"));
        Assert.True(await sender.PublishAsync("bulk", new byte[8 << 20]));
        await stalled.SendAsync(0x82, [0, 2, .. RawMqttClient.Text("#"), 1]);
        await sender.SendAsync(0x30, RawMqttClient.Text(ProductTopic), withheld: 1 << 20);
        byte[] get = "GET /api/v1/scenarios HTTP/1.1\r\nHost: localhost\r\n\r\n"u8.ToArray();
        byte[] read = [0, 1, 0, 0, 0, 6, 1, 3, 0, 0, 0, 10];
        int http = Gateway.HttpAddress(_gateway.Host).Port, modbus = Gateway.ModbusAddress(_gateway.Host).Port;
        foreach (var (port, request, count)
            in new[] { (http, get, 40), (http, get[..9], 1), (modbus, read, 2000), (modbus, read[..9], 1) })
        {
            var client = Keep(new TcpClient { ReceiveBufferSize = 1024 });
            await client.ConnectAsync(IPAddress.Loopback, port, TestContext.Current.CancellationToken);
            await client.Client.SendAsync(Enumerable.Repeat(request, count).SelectMany(bytes => bytes).ToArray());
        }

        await AssertPunctualAsync();
    }

    [Fact]
    public async Task A_flood_of_products_on_both_brokers_delays_no_forecast()
    {
        using var mosquitto = new Mosquitto();
        await mosquitto.StartAsync();
        _gateway.SiteFile = _gateway.SiteFile with { Uplink = new UplinkSettings("127.0.0.1", mosquitto.Port) };
        await _gateway.StartAsync();
        await MqttTools.RetainedAsync(mosquitto.Port, StatusTopic);
        using var stop = new CancellationTokenSource();
        int sent = 0;
        Task[] floods = [.. new[] { mosquitto.Port, _gateway.BrokerPort, _gateway.BrokerPort }.Select(port => Task.Run(async () =>
        {
            using var client = (await RawMqttClient.ConnectAsync(port))!;
            while (!stop.IsCancellationRequested)
            {
                byte[] product = Encoding.UTF8.GetBytes(Message(Weather(100 + (Interlocked.Increment(ref sent) % 5000 / 10f))));
                Assert.True(await client.PublishAsync(ProductTopic, product));
            }
        }))];
        var monitor = _gateway.Host.Services.GetRequiredService<ServiceMonitor>();
        await _gateway.WaitUntilAsync(() => monitor.Totals.ProductsAccepted > 50);

        await AssertPunctualAsync();

        Assert.DoesNotContain(floods, flood => flood.IsCompleted);
        await stop.CancelAsync();
        await Task.WhenAll(floods);
    }

    [Fact]
    public void A_failing_expert_is_reported_once_and_cleared_when_it_is_well()
    {
        var problems = new ProblemList(_gateway.Clock);
        var log = new ExpertFaultLog(problems, ((ILoggerProvider)_gateway).CreateLogger(""));
        ExpertFault fault = new("forest", "ghi", "it gave no number while forecasting", null);

        log.Update([fault]);
        log.Update([fault with { Problem = "it threw" }]);
        Assert.Equal(("expert_failing", "ghi/forest"), problems.Active.Select(it => (it.Kind, it.Subject)).Single());
        log.Update([]);

        Assert.Empty(problems.Active);
        Assert.Collection(
            _gateway.Log.Split('\n'), line => Assert.Contains("gave no number", line),
                line => Assert.Contains("works again", line));
    }

    private async Task AssertPunctualAsync()
    {
        var controller = await ConnectAsync();
        Assert.True(await controller.SubscribeAsync(ForecastTopic));
        for (int issue = 0; issue < 3; issue++)
        {
            _gateway.Clock.Advance(Schedule.UntilNextIssue(_gateway.Clock.GetUtcNow()));
            var due = _gateway.Clock.GetUtcNow();
            for (Forecast? forecast = null; forecast?.Issued != due;)
                forecast = Parse(
                    Encoding.UTF8.GetString((await controller.ReceiveAsync())!.Value.Body[(ForecastTopic.Length + 4)..]));
            Assert.Equal(due, Parse(await _gateway.GetTextAsync("forecast")).Issued);
        }
    }

    private async Task<RawMqttClient> ConnectAsync() => Keep((await RawMqttClient.ConnectAsync(_gateway.BrokerPort))!);

    private T Keep<T>(T peer)
        where T : IDisposable
    {
        _peers.Add(peer);
        return peer;
    }
}
