using Microsoft.Extensions.Logging.Abstractions;
using SolarEdge.Forecasting;
using SolarEdge.Forecasting.Model;
using SolarEdge.Formats;
using SolarEdge.Service.Loop;
using SolarEdge.Service.Persistence;
using SolarEdge.Service.State;
using static SolarEdge.Service.Tests.TestGateway;

namespace SolarEdge.Service.Tests.Loop;

/// <summary>Products that arrive on the embedded broker.</summary>
public sealed class ProductIntakeTests : IAsyncLifetime
{
    private readonly TestGateway _gateway = new();

    public async ValueTask InitializeAsync() => await _gateway.StartAsync();

    public ValueTask DisposeAsync() => _gateway.DisposeAsync();

    [Fact]
    public async Task A_burst_is_stored_when_acknowledged_and_answered_by_one_forecast_within_five_seconds()
    {
        await SendAsync(Message(Weather(700, runHour: 0)));
        Assert.Single(_gateway.StoredProducts());
        await SendAsync(Message(Weather(100, runHour: 6)));

        await NextForecastAsync();
        Assert.True(_gateway.IsBasedOn(_gateway.Latest, Weather(700, runHour: 0), Weather(100)));
        Assert.False(_gateway.IsBasedOn(_gateway.Latest, Weather(700, runHour: 0)));
        await _gateway.StopAsync();
        Assert.Equal(2L, _gateway.Sql("SELECT count(*) FROM forecast"));
    }

    [Fact]
    public async Task A_repeat_does_not_refresh_the_age_and_a_late_older_run_is_taken()
    {
        await SendAsync(Message(Weather(100)));
        await NextForecastAsync();
        await SendAsync(Message(Weather(100)));
        _gateway.Clock.SetUtcNow(Noon.AddSeconds(305));
        await _gateway.WaitUntilAsync(() => _gateway.Latest.Issued == Noon.AddSeconds(305));
        Assert.Equal(TimeSpan.FromSeconds(115), Assert.Single(_gateway.Latest.Inputs).Age);
        Assert.Single(_gateway.StoredProducts());

        await SendAsync(Message(Weather(800, runHour: 0)));

        await NextForecastAsync();
        Assert.True(_gateway.IsBasedOn(_gateway.Latest, Weather(100), Weather(800, runHour: 0)));
    }

    [Fact]
    public async Task The_live_engine_sees_a_map_just_as_a_rebuilt_one_does()
    {
        await _gateway.StopAsync();
        float[] values = [.. Enumerable.Range(0, 25).Select(pixel => 601.9f + 4 * pixel)];
        var map = new SatelliteProduct("sat", Noon, Noon, SatelliteQuantity.Ghi, new(48.6, 2.1, 0.05, 5, 5), values);
        Engine NewEngine()
        {
            var engine = new Engine(_gateway.SiteFile.Site, new() { Method = "assimilation" });
            engine.Accept(Weather(800) with { Start = Noon });
            return engine;
        }
        float[] MeanOf(Engine engine) => engine.Issue(_gateway.Clock.GetUtcNow(), Noon, 4).Ghi!.Mean;
        var (live, rebuilt, unrounded) = (NewEngine(), NewEngine(), NewEngine());

        using (var writer = NewWriter())
            IntakeOn(writer).Take(live, ProductTopic, ProductJson.Write(map));
        rebuilt.Accept(Assert.Single(_gateway.StoredProducts()));
        unrounded.Accept(map);

        Assert.Equal(MeanOf(rebuilt), MeanOf(live));
        Assert.NotEqual(MeanOf(unrounded), MeanOf(live));
    }

    [Theory]
    [InlineData("malformed", "JSON")]
    [InlineData("oversized", "larger than")]
    [InlineData("unphysical", "outside the possible")]
    public async Task A_bad_product_is_acknowledged_and_logged_and_the_last_good_one_stays(string fault, string reason)
    {
        await SendAsync(Message(Weather(100)));

        await SendAsync(fault switch
        {
            "malformed" => Message(Weather(800, runHour: 7))[..60],
            "oversized" => Message(Weather(800, runHour: 7)) + new string(' ', ProductJson.MaxBytes),
            _ => Message(Weather(5000, runHour: 7)),
        });

        Assert.Matches($"Refused a product on {ProductTopic}: .*{reason}", _gateway.Log);
        Assert.Single(_gateway.StoredProducts());
        await NextForecastAsync();
        Assert.True(_gateway.IsBasedOn(_gateway.Latest, Weather(100)));
    }

    [Fact]
    public async Task A_fill_value_is_logged_and_costs_the_other_pixels_of_its_map_no_precision()
    {
        var map = new SatelliteProduct("sat", Noon, Noon, SatelliteQuantity.Ghi, new(48.7, 2.2, 0.05, 1, 3), [604, 1e20f, 612]);

        await SendAsync(Message(map));

        Assert.Equal([604, float.NaN, 612], ((SatelliteProduct)Assert.Single(_gateway.StoredProducts())).Values);
        Assert.Contains("sat is used without its impossible values: ghi of 1E+20 at position 1.", _gateway.Log);
    }

    [Fact]
    public async Task A_product_that_cannot_be_stored_is_used_but_not_acknowledged()
    {
        using (_gateway.Break("product"))
            Assert.False(await MqttTools.TryPublishAsync(_gateway.BrokerPort, ProductTopic, Message(Weather(100))));
        Assert.Contains("is in use, but not stored", _gateway.Log);
        await NextForecastAsync();
        Assert.True(_gateway.IsBasedOn(_gateway.Latest, Weather(100)));

        await SendAsync(Message(Weather(100)));
        Assert.Single(_gateway.StoredProducts());
    }

    [Fact]
    public async Task A_product_that_trips_a_fault_is_acknowledged_only_once_stored_and_serves_after_a_restart()
    {
        await _gateway.StopAsync();
        using (var writer = NewWriter())
        {
            var intake = IntakeOn(writer);
            // No known product trips the engine, so a missing engine stands in for the fault.
            Receipt Deliver() => intake.Take(null!, ProductTopic, ProductJson.Write(Weather(100))).Receipt;

            using (_gateway.Break("product"))
                Assert.Equal(Receipt.NotStored, Deliver());
            Assert.Equal(Receipt.Stored, Deliver());
        }

        await _gateway.StartAsync();
        Assert.True(_gateway.IsBasedOn(_gateway.Latest, Weather(100)));
    }

    [Theory]
    [InlineData(ForecastTopic)]
    [InlineData(StatusTopic)]
    public async Task A_client_cannot_replace_what_the_service_retains(string topic)
    {
        string retained = await MqttTools.RetainedAsync(_gateway.BrokerPort, topic);

        await MqttTools.PublishAsync(_gateway.BrokerPort, topic, Message(Weather(100)), "--retain", "--id", "solaredge");

        Assert.Equal(retained, await MqttTools.RetainedAsync(_gateway.BrokerPort, topic));
    }

    [Fact]
    public async Task Another_sites_product_is_only_passed_on()
    {
        const string topic = "solaredge/other/products/gefs";
        await MqttTools.PublishAsync(_gateway.BrokerPort, topic, Message(Weather(100)), "--retain");

        Assert.Equal(Message(Weather(100)), await MqttTools.RetainedAsync(_gateway.BrokerPort, topic));
        Assert.Empty(_gateway.StoredProducts());
    }

    private StoreWriter NewWriter() => new(_gateway.SiteFile, _gateway.Clock, NullLogger<StoreWriter>.Instance);

    private Intake IntakeOn(StoreWriter writer) => new(
        writer, new ClockGuard(writer.History, _gateway.Clock, NullLogger<ClockGuard>.Instance), NullLogger<Intake>.Instance);

    private Task SendAsync(string message) => MqttTools.PublishAsync(_gateway.BrokerPort, ProductTopic, message);

    private Task NextForecastAsync()
    {
        _gateway.Clock.Advance(TimeSpan.FromSeconds(5));
        return _gateway.WaitUntilAsync(() => _gateway.Latest.Issued == _gateway.Clock.GetUtcNow());
    }
}
