using System.Diagnostics;
using System.Globalization;
using System.Text.Json.Nodes;
using Microsoft.Data.Sqlite;
using MQTTnet;
using MQTTnet.Exceptions;
using MQTTnet.Protocol;
using SolarEdge.Forecasting.Model;
using SolarEdge.Storage;

namespace SolarEdge.EndToEnd.Tests;

/// <summary>SIGKILL at seeded moments, on five stores side by side.</summary>
public sealed class KillTests(ITestOutputHelper output)
{
    private const int Lanes = 5;

    /// <summary>A start on the JIT takes ten times the CPU, so the full count is for the native executable.</summary>
    private static readonly int KillsInLane = Environment.GetEnvironmentVariable("SOLAREDGE_BINARY") is { Length: > 0 } ? 40 : 4;

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Fact]
    public async Task The_store_always_opens_and_holds_each_acknowledged_product_and_each_minute_but_the_last()
    {
        var tallies = await Task.WhenAll(Enumerable.Range(0, Lanes).Select(seed => Task.Run(async () =>
        {
            using var clock = await ShiftedClock.CreateAsync();
            using var lane = new Lane(new Random(seed), clock);
            for (int kill = 0; kill < KillsInLane; kill++)
                await lane.RunAndKillAsync(kill);
            return lane.Tally;
        })));

        output.WriteLine($"{Lanes * KillsInLane} kills; {tallies.Sum(tally => tally.Products)} products and "
            + $"{tallies.Sum(tally => tally.Minutes)} minutes were owed, and are there.");
        Assert.All(tallies, tally => Assert.True(tally is { Products: > 0, Minutes: > 0 }));
    }

    private sealed class Lane(Random random, ShiftedClock clock) : IDisposable
    {
        private readonly Installation _site = new("""
            [[sensor]]
            id = "mast"
            quantity = "ghi"
            profile = "mqtt"
            topic = "logger/ghi"
            poll_interval = "1s"
            """);

        private readonly HttpClient _http = new(new SocketsHttpHandler { UseProxy = false });
        private readonly HashSet<int> _acknowledged = [];
        private readonly List<int> _closedSamples = [];
        private int _sent, _productsOwed, _minutesOwed;
        private TimeSpan _startUp = TimeSpan.FromMilliseconds(200);

        public (int Products, int Minutes) Tally => (_productsOwed + _acknowledged.Count, _minutesOwed + _closedSamples.Count);

        private string Database => Path.Combine(_site.StateDirectory, Store.FileName);

        /// <summary>Each store lives through eight kills, the first of them while it is being created.</summary>
        public async Task RunAndKillAsync(int kill)
        {
            if (kill % 8 == 0 && kill > 0)
            {
                (_productsOwed, _minutesOwed) = Tally;
                _acknowledged.Clear();
                _closedSamples.Clear();
                Directory.Delete(_site.StateDirectory, recursive: true);
            }
            // A start within the minute of the last kill would find that minute's row taken.
            clock.Advance(60);
            var running = Stopwatch.StartNew();
            using (var service = _site.Run(clock.Environment))
            {
                if (kill % 8 == 0)
                {
                    while (!File.Exists(Database) && !service.HasExited)
                        await Task.Delay(1, Cancellation);
                    Thread.Sleep(random.Next(10));
                }
                else if (kill % 4 == 2)
                {
                    await Task.Delay(random.NextDouble() * _startUp, Cancellation);
                }
                else
                {
                    await service.WaitForOutputAsync("Forecasting for");
                    _startUp = running.Elapsed;
                    await WorkAndKillAsync(service, withSamples: kill % 8 is 3 or 5, untilCheckpoint: kill % 8 == 7);
                }
                service.Kill();
                Assert.Equal(128 + 9, await service.WaitForExitAsync());
                Assert.DoesNotContain("error", service.Output);
                CheckACopy(service.Output);
            }
        }

        public void Dispose()
        {
            _http.Dispose();
            _site.Dispose();
        }

        private async Task WorkAndKillAsync(ChildProcess service, bool withSamples, bool untilCheckpoint)
        {
            using var client = new MqttClientFactory().CreateMqttClient();
            await client.ConnectAsync(
                new MqttClientOptionsBuilder().WithTcpServer("127.0.0.1", _site.BrokerPort).Build(), Cancellation);
            if (withSamples)
            {
                // After three polls in three minutes, the first is no longer in the last minute, and the second is closing.
                int value = 100 + 3 * (_minutesOwed + _closedSamples.Count);
                for (int minute = 0; minute < 3; minute++)
                {
                    await SampleAsync(client, value + minute);
                    // The loop must see each minute's shift by itself. Two at once are a step, and end its trust in the clock.
                    await SendAsync(client);
                    clock.Advance(minute < 2 ? 60 : 0);
                }
                _closedSamples.Add(value);
            }
            // Its answer also shows that the loop has come to all that was queued before.
            await SendAsync(client);
            var written = File.GetLastWriteTimeUtc(Database);
            var sending = Task.Run(async () =>
            {
                while (true)
                    await SendAsync(client);
            });
            // Only a checkpoint writes to the file itself.
            while (untilCheckpoint && File.GetLastWriteTimeUtc(Database) == written && !sending.IsCompleted)
                await Task.Delay(1, Cancellation);
            await Task.Delay(untilCheckpoint ? 0 : random.Next(100), Cancellation);
            Assert.False(sending.IsCompleted, $"{sending.Exception}\n{service.Output}");
            service.Kill();
            Assert.True(await Record.ExceptionAsync(() => sending) is MqttCommunicationException or OperationCanceledException);
        }

        private async Task SendAsync(IMqttClient client)
        {
            int number = ++_sent;
            var answer = await client.PublishStringAsync(
                "solaredge/field/products/gefs", SimulatedProducts.Weather("gefs", _site.Noon, number, members: 1 + number % 50),
                MqttQualityOfServiceLevel.AtLeastOnce, cancellationToken: Cancellation);
            Assert.True(answer.IsSuccess);
            _acknowledged.Add(number);
        }

        private async Task SampleAsync(IMqttClient client, int value)
        {
            await client.PublishStringAsync(
                "logger/ghi", value.ToString(CultureInfo.InvariantCulture), cancellationToken: Cancellation);
            await Eventually.TrueAsync(
                async () => value == (double?)JsonNode.Parse(await _http.GetStringAsync(
                    $"http://127.0.0.1:{_site.HttpPort}/api/v1/status", Cancellation))!["sensors"]![0]!["value"],
                () => "The sample was never polled.");
        }

        /// <summary>Opening the store itself would tidy it, and the next start must find it as the kill left it.</summary>
        private void CheckACopy(string log)
        {
            using var copy = new ScratchFolder();
            foreach (string file in Directory.GetFiles(_site.StateDirectory))
                File.Copy(file, copy.PathOf(Path.GetFileName(file)));
            using var store = Store.Open(copy.Root);
            using var connection = new SqliteConnection($"Data Source={copy.PathOf(Store.FileName)};Pooling=False");
            connection.Open();
            using var check = new SqliteCommand("PRAGMA integrity_check", connection);
            Assert.Equal("ok", check.ExecuteScalar());

            Fact[] facts = [.. store.History.Replay()];
            int[] lost = [.. _acknowledged.Except(facts.OfType<ProductFact>()
                .Select(fact => (int)(_site.Noon - ((WeatherProduct)fact.Product).Run).TotalSeconds))];
            Assert.True(lost.Length == 0, $"Of {_sent} products, these are lost: {string.Join(", ", lost)}.\n{log}");
            Assert.All(_closedSamples, value =>
                Assert.Contains(facts.OfType<MeasurementFact>(), fact => (int)fact.Measurement.Value == value));
            Assert.Empty(Directory.GetDirectories(_site.StateDirectory));
        }
    }
}
