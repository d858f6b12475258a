using System.Text;
using System.Text.Json.Nodes;
using SolarEdge.Forecasting.Model;
using SolarEdge.Formats;
using SolarEdge.Physics;
using SolarEdge.Storage;
using static SolarEdge.EndToEnd.Tests.Installation;

namespace SolarEdge.EndToEnd.Tests;

/// <summary>The service with all its kinds of input, on a summer morning of a shifted clock.</summary>
public sealed class LearningTests(ITestOutputHelper output) : IAsyncLifetime
{
    private static readonly Location Place = new(48.7, 2.2);

    /// <summary>In the future, since the service distrusts a clock that is behind its own making.</summary>
    private static readonly DateTimeOffset Morning = new(2045, 6, 10, 10, 0, 0, TimeSpan.Zero);

    /// <summary>Under this sky the morning is not clear, so live inputs move the forecast.</summary>
    private readonly SimulatedInputs _inputs = new(Place, seed: 3);

    private readonly Mosquitto _uplink = new();
    private ShiftedClock _clock = null!;
    private PymodbusSensor _pyranometer = null!;
    private Installation _site = null!;
    private Store _store = null!;
    private ChildProcess? _service;

    public async ValueTask InitializeAsync()
    {
        await _uplink.StartAsync();
        _clock = await ShiftedClock.CreateAsync();
        _pyranometer = await PymodbusSensor.StartTcpAsync(_inputs.GhiWm2(Morning));
        _site = new Installation($"""
            [[sensor]]
            id = "{SimulatedInputs.Sensor}"
            quantity = "ghi"
            profile = "kipp-zonen-smp"
            url = "{_pyranometer.Url}"
            unit = 1
            poll_interval = "1s"

            [uplink]
            url = "mqtt://127.0.0.1:{_uplink.Port}"
            """, Place);
        _inputs.WriteHistory(_site.StateDirectory, days: 21, until: Morning);
        _store = Store.OpenReadOnly(_site.StateDirectory);
    }

    public ValueTask DisposeAsync()
    {
        foreach (var part in new IDisposable?[] { _service, _store, _site, _pyranometer, _clock, _uplink })
            part?.Dispose();
        return ValueTask.CompletedTask;
    }

    [Fact]
    public async Task The_papers_methods_have_weight_and_a_kill_loses_nothing_that_was_learned()
    {
        _clock.Set(Morning);
        _service = _site.Run(_clock.Environment);
        Assert.Contains(HealthReason.Rebuilding, (await StoredForecastAsync(id: 1)).HealthReasons!);
        await _service.WaitForOutputAsync("Saved what has been learned.");
        await _service.WaitForOutputAsync("Forecasting for field");
        await _service.WaitForOutputAsync("Reading sensor");
        await _uplink.WaitForLogAsync("Sending SUBACK to solaredge-field");

        await MeasureUntilAsync(Morning.AddMinutes(5));
        var first = await SendAsync(_inputs.Run(Morning.AddHours(-10)), _inputs.Map(Morning));
        Assert.Empty(first.HealthReasons!);
        Assert.Equal([InputState.Fresh, InputState.Fresh, InputState.Fresh], first.Inputs.Select(input => input.State));
        await AssertWeightsAsync();

        await MeasureUntilAsync(Morning.AddMinutes(16));
        await SendAsync(_inputs.Run(Morning.AddHours(-4)), _inputs.Map(Morning.AddMinutes(15)));
        _service.Kill();
        _service.Dispose();
        long lastId = _store.History.LastForecastId();
        var last = _store.History.ForecastById(lastId);

        _service = _site.Run(_clock.Environment);
        var resumed = await StoredForecastAsync(lastId + 1);

        Assert.Empty(resumed.HealthReasons!);
        Assert.All(Differences(last, resumed), share => Assert.InRange(share, 0, 0.01));
        // The saved state is older than the live inputs, and they matter enough that losing them would have shown.
        Assert.All(Differences(last, first), share => Assert.InRange(share, 0.02, double.MaxValue));
        await _service.WaitForOutputAsync("Forecasting for field");
        await AssertWeightsAsync();
    }

    /// <summary>The absolute difference over the sum, of each variable's mean and quantiles, for six hours and for all.</summary>
    private double[] Differences(Forecast reference, Forecast other)
    {
        int offset = (int)((other.Start - reference.Start) / reference.Step);
        double Share(ForecastSeries expected, ForecastSeries actual, int stepCount)
        {
            var pairs = expected.Quantiles.Append(expected.Mean).Zip(actual.Quantiles.Append(actual.Mean))
                .SelectMany(rows => rows.First.Skip(offset).Zip(rows.Second.Skip(-offset)).Take(stepCount)).ToList();
            return pairs.Sum(pair => Math.Abs(pair.First - pair.Second)) / pairs.Sum(pair => pair.First);
        }
        double[] shares =
        [
            Share(reference.Ghi!, other.Ghi!, 24), Share(reference.Ghi!, other.Ghi!, int.MaxValue),
            Share(reference.PowerKw!, other.PowerKw!, 24), Share(reference.PowerKw!, other.PowerKw!, int.MaxValue),
        ];
        output.WriteLine($"{other.Issued:T} against {reference.Issued:T}: {string.Join(", ", shares.Select(s => $"{s:P3}"))}");
        return shares;
    }

    private async Task AssertWeightsAsync()
    {
        var experts = (await GetAsync("record?variable=ghi"))["weights"]!["experts"]!.AsArray().ToDictionary(
            expert => (string)expert!["name"]!, expert => expert!["weights"]!.AsArray().Max(weight => (double)weight!));
        output.WriteLine($"Largest weights: {string.Join(", ", experts)}");
        Assert.All(["ridge", "downscale", "analog"], name => Assert.InRange(experts[name], 0.001, 1));
    }

    /// <summary>A minute at a time, since the service would take a longer jump for a wrong clock.</summary>
    private async Task MeasureUntilAsync(DateTimeOffset until)
    {
        while (_clock.Now is var now && now < until)
        {
            var end = DateTimeOffset.FromUnixTimeSeconds(now.ToUnixTimeSeconds() / 60 * 60 + 60);
            double ghiWm2 = _inputs.GhiWm2(end.AddSeconds(30));
            _clock.Set(end);
            await _pyranometer.SetIrradianceAsync(ghiWm2);
            await Eventually.TrueAsync(
                async () => (double?)(await GetAsync("status"))["sensors"]![0]!["value"] == ghiWm2
                    && _store.History.Replay(from: end).OfType<MeasurementFact>().Any(),
                () => $"The minute that ends at {end:T} was not measured:\n{_service!.Output}");
        }
    }

    /// <returns>The forecast on the uplink that has them all, once it is also stored.</returns>
    private async Task<Forecast> SendAsync(params Product[] products)
    {
        var sent = _clock.Now.AddSeconds(-1);
        foreach (var product in products)
        {
            await MqttTools.PublishAsync(
                _uplink.Port, $"solaredge/field/products/{product.Source}", Encoding.UTF8.GetString(ProductJson.Write(product)));
        }
        await Eventually.TrueAsync(
            () => _store.History.Replay(from: sent).OfType<ProductFact>().ToList() is var stored
                && stored.Count == products.Length && _store.LatestForecast()!.Issued > stored[^1].Known,
            () => $"No forecast followed the products:\n{_service!.Output}");
        var issued = _store.LatestForecast()!.Issued.AddSeconds(-1);
        return Parse(await MqttTools.RetainedAsync(_uplink.Port, ForecastTopic, message => Parse(message).Issued > issued));
    }

    /// <summary>The store has each forecast in its order, where a subscriber may be shown only the newest.</summary>
    private async Task<Forecast> StoredForecastAsync(long id)
    {
        await Eventually.TrueAsync(() => _store.History.LastForecastId() >= id, () => $"No forecast came:\n{_service!.Output}");
        return _store.History.ForecastById(id);
    }

    private async Task<JsonNode> GetAsync(string route)
    {
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        return JsonNode.Parse(await http.GetStringAsync($"http://127.0.0.1:{_site.HttpPort}/api/v1/{route}"))!;
    }
}
