using System.Globalization;
using System.Text.Json.Nodes;
using Microsoft.Data.Sqlite;
using MQTTnet;
using MQTTnet.Exceptions;
using MQTTnet.Protocol;
using SolarEdge.Forecasting.Model;
using SolarEdge.Storage;

namespace SolarEdge.EndToEnd.Tests;

/// <summary>SIGKILL at seeded writes, on five stores side by side.</summary>
public sealed class KillTests(ITestOutputHelper output)
{
    private const int Lanes = 5;
    private const string ProductTopic = "solaredge/field/products/gefs";

    /// <summary>A start on the JIT takes ten times the CPU, so the full count is for the native executable.</summary>
    private static readonly int KillsInLane = Environment.GetEnvironmentVariable("SOLAREDGE_BINARY") is { Length: > 0 } ? 40 : 4;

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Fact]
    public async Task The_store_always_opens_and_holds_each_acknowledged_product_and_each_minute_but_the_last()
    {
        var tallies = await Task.WhenAll(Enumerable.Range(0, Lanes).Select(seed => Task.Run(async () =>
        {
            using var clock = await ShiftedClock.CreateAsync();
            using var fuse = await WriteFuse.CreateAsync();
            using var lane = new Lane(new Random(seed), clock, fuse);
            for (int kill = 0; kill < KillsInLane; kill++)
                await lane.RunAndKillAsync(kill);
            return lane.Tally;
        })));

        output.WriteLine($"{Lanes * KillsInLane} kills; {tallies.Sum(tally => tally.Products)} products and "
            + $"{tallies.Sum(tally => tally.Minutes)} minutes were owed, and are there.");
        Assert.All(tallies, tally => Assert.True(tally is { Products: > 0, Minutes: > 0 }));
    }

    /// <summary>Such a product is in no replay, so to a check of the replay alone it looks lost.</summary>
    [Fact]
    public async Task A_product_acknowledged_after_a_step_of_the_clock_outlasts_a_kill_undated_and_is_then_dated()
    {
        using var clock = await ShiftedClock.CreateAsync();
        using var site = new Installation();
        using (var service = site.Run(clock.Environment))
        {
            await service.WaitForOutputAsync("Forecasting for");
            // A step forward would be believed on a machine whose own clock is synchronised.
            clock.Set(new(2020, 1, 1, 0, 0, 0, TimeSpan.Zero));
            await MqttTools.PublishAsync(site.BrokerPort, ProductTopic, SimulatedProducts.Weather("gefs", site.Noon, 1));
        }
        using (var store = Store.Open(site.StateDirectory))
        {
            Assert.Empty(store.History.Replay().OfType<ProductFact>());
            Assert.NotNull(store.Undated.First(DateTimeOffset.MaxValue));
        }

        using var restarted = site.Run();

        await site.ForecastAsync(forecast => forecast.Inputs.Any(input => input.Source == "gefs"));
    }

    private sealed class Lane(Random random, ShiftedClock clock, WriteFuse fuse) : IDisposable
    {
        /// <summary>How far the fuse reaches: past the making of a store, past a start, and over several products.</summary>
        private const int WritesOfCreation = 60, WritesOfStart = 12, WritesOfWork = 200, WritesOfCheckpoint = 100;

        private const int MostProducts = 100_000;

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

        public (int Products, int Minutes) Tally => (_productsOwed + _acknowledged.Count, _minutesOwed + _closedSamples.Count);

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
            bool isEarly = kill % 8 == 0 || kill % 4 == 2, inCheckpoint = kill % 8 == 7;
            int write = 1 + random.Next(
                kill % 8 == 0 ? WritesOfCreation : isEarly ? WritesOfStart : inCheckpoint ? WritesOfCheckpoint : WritesOfWork);
            fuse.Arm(isEarly ? write : long.MaxValue);
            using var service = _site.Run(fuse.EnvironmentWith(clock));
            await Eventually.TrueAsync(
                () => service.HasExited || service.Output.Contains("Forecasting for", StringComparison.Ordinal),
                () => service.Output);
            try
            {
                using var client = new MqttClientFactory().CreateMqttClient();
                // The broker times a keep-alive by the wall clock, so it would take a shift for a minute of silence.
                var options = new MqttClientOptionsBuilder().WithTcpServer("127.0.0.1", _site.BrokerPort).WithNoKeepAlive();
                await client.ConnectAsync(options.Build(), Cancellation);
                if (!isEarly)
                {
                    await WorkAsync(client, withSamples: kill % 8 is 3 or 5);
                    fuse.Arm(write, inCheckpoint);
                }
                while (true)
                {
                    Assert.True(_sent < MostProducts, "The fuse never blew.");
                    await SendAsync(client);
                }
            }
            catch (Exception error) when (error is MqttCommunicationException or ObjectDisposedException && fuse.HasBlown)
            {
                Assert.Equal(128 + 9, await service.WaitForExitAsync());
            }
            Assert.DoesNotContain("error", service.Output);
            CheckACopy($"Kill {kill} came before write {write}. The log:\n{service.Output}");
        }

        public void Dispose()
        {
            _http.Dispose();
            _site.Dispose();
        }

        private async Task WorkAsync(IMqttClient client, bool withSamples)
        {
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
        }

        private async Task SendAsync(IMqttClient client)
        {
            int number = ++_sent;
            var answer = await client.PublishStringAsync(
                ProductTopic, SimulatedProducts.Weather("gefs", _site.Noon, number, members: 1 + number % 50),
                MqttQualityOfServiceLevel.AtLeastOnce, cancellationToken: Cancellation);
            Assert.True(answer.IsSuccess, $"Product {number} was refused ({answer.ReasonCode}).");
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

            Assert.True(store.Undated.First(DateTimeOffset.MaxValue) is null, $"The test lost the clock's trust. {log}");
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
