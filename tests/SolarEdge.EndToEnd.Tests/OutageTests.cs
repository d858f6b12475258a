using SolarEdge.Forecasting.Model;
using SolarEdge.Storage;
using static SolarEdge.EndToEnd.Tests.Installation;

namespace SolarEdge.EndToEnd.Tests;

public sealed class OutageTests
{
    private const string ProductTopic = "solaredge/field/products/gefs";

    /// <summary>Takes up to a minute, since it waits for the sensor's first one-minute mean.</summary>
    [Fact]
    public async Task After_losing_its_uplink_and_being_killed_the_service_still_forecasts_from_the_stored_product()
    {
        using var uplink = new Mosquitto();
        await uplink.StartAsync();
        using var sensor = await PymodbusSensor.StartTcpAsync(irradiance: 612.5);
        using var site = new Installation($"""
            [[sensor]]
            id = "mast"
            quantity = "ghi"
            profile = "kipp-zonen-smp"
            url = "{sensor.Url}"
            unit = 1

            [uplink]
            url = "mqtt://127.0.0.1:{uplink.Port}"
            """);
        float AtNoonTomorrow(Forecast forecast, ForecastSeries? series) =>
            series!.Mean[(int)((site.Noon.AddDays(1) - forecast.Start) / forecast.Step)];
        Forecast blind, informed;

        using (var service = site.Run())
        {
            blind = Parse(await MqttTools.RetainedAsync(uplink.Port, ForecastTopic));
            using (var store = Store.OpenReadOnly(site.StateDirectory))
            {
                IEnumerable<MeasurementFact> Measured() => store.History.Replay().OfType<MeasurementFact>();
                await Eventually.TrueAsync(() => Measured().Any(), () => $"No measurement was stored:\n{service.Output}");
                Assert.All(Measured(), fact => Assert.Equal((612.5, FailedChecks.None), (fact.Measurement.Value, fact.Failed)));
            }
            // The sensor moves the forecast too, so the product comes after it.
            await MqttTools.PublishAsync(uplink.Port, ProductTopic, OvercastTomorrow(site.Noon));
            informed = Parse(await MqttTools.RetainedAsync(uplink.Port, ForecastTopic, message => message.Contains("gefs")));
            Assert.InRange(AtNoonTomorrow(informed, informed.Ghi), 50, 0.6 * AtNoonTomorrow(blind, blind.Ghi));

            uplink.Stop();
            await service.WaitForOutputAsync("is down");
            service.Kill();
        }

        using var restarted = site.Run();
        var forecast = await site.ForecastAsync(_ => true);

        Assert.InRange(AtNoonTomorrow(forecast, forecast.Ghi) / AtNoonTomorrow(informed, informed.Ghi), 0.9, 1.1);
        Assert.InRange(AtNoonTomorrow(forecast, forecast.PowerKw) / AtNoonTomorrow(informed, informed.PowerKw), 0.9, 1.1);
        Assert.Equal(
            [("gefs", InputState.Fresh), ("mast", InputState.Fresh)],
            forecast.Inputs.Select(input => (input.Source, input.State)));

        await uplink.StartAsync();
        Assert.True(Parse(await MqttTools.RetainedAsync(uplink.Port, ForecastTopic)).Issued >= forecast.Issued);
        Assert.Equal("online", await MqttTools.RetainedAsync(uplink.Port, StatusTopic));
        restarted.Kill();
        await MqttTools.RetainedAsync(uplink.Port, StatusTopic, status => status == "offline");
    }

    /// <summary>A simulated run with 100 W/m² in the four hours around tomorrow's noon.</summary>
    private static string OvercastTomorrow(DateTimeOffset noon) => $$$"""
        {"schema":1,"kind":"weather","source":"gefs","run":"{{{noon.UtcDateTime:s}}}Z","available":"{{{noon.UtcDateTime:s}}}Z",
         "start":"{{{noon.UtcDateTime.AddHours(22):s}}}Z","step_minutes":60,"variables":{"ghi":[[100,100,100,100]]}}
        """;
}
