using System.Net;
using System.Net.Sockets;
using Microsoft.Extensions.DependencyInjection;
using SolarEdge.Configuration;
using SolarEdge.Forecasting.Model;
using SolarEdge.Service.Hosting;
using SolarEdge.Service.Sensors;
using SolarEdge.Service.State;
using SolarEdge.Storage;
using static SolarEdge.Service.Tests.TestGateway;

namespace SolarEdge.Service.Tests;

public sealed class GatewayTests
{
    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Fact]
    public async Task With_nothing_to_go_on_it_serves_one_forecast_on_every_output()
    {
        await using var gateway = new TestGateway();
        await gateway.StartAsync();
        using var http = gateway.CreateHttpClient();

        using var reply = await http.GetAsync("/api/v1/forecast", Cancellation);
        string message = await reply.Content.ReadAsStringAsync(Cancellation);

        Assert.Equal("application/json", reply.Content.Headers.ContentType?.MediaType);
        Assert.Equal(
            (Noon.AddSeconds(190), Noon, 289), (Parse(message).Issued, Parse(message).Start, Parse(message).Ghi!.Mean.Length));
        Assert.Equal(message, await MqttTools.RetainedAsync(gateway.BrokerPort, ForecastTopic));
        Assert.Equal("online", await MqttTools.RetainedAsync(gateway.BrokerPort, StatusTopic));
        Assert.Equal("ok\n", await http.GetStringAsync("/healthz", Cancellation));
        Assert.Equal(HttpStatusCode.MethodNotAllowed, (await http.PostAsync("/api/v1/forecast", null, Cancellation)).StatusCode);
        Assert.Equal(1L, gateway.Sql("SELECT count(*) FROM forecast"));
    }

    [Theory]
    [InlineData("mqttv31")]
    [InlineData("mqttv311")]
    [InlineData("mqttv5")]
    public async Task Controllers_of_every_MQTT_version_are_served_without_setting_a_client_id(string version)
    {
        await using var gateway = new TestGateway();
        await gateway.StartAsync();

        Assert.Equal("field", Parse(await MqttTools.RetainedAsync(gateway.BrokerPort, ForecastTopic, null, "-V", version)).Site);
    }

    [Fact]
    public async Task It_issues_every_five_minutes_even_when_the_store_fails()
    {
        await using var gateway = new TestGateway();
        await gateway.StartAsync();
        async Task ExpectForecastAtAsync(int minute)
        {
            var due = Noon.AddMinutes(minute).AddSeconds(5);
            gateway.Clock.SetUtcNow(due);
            await MqttTools.RetainedAsync(gateway.BrokerPort, ForecastTopic, message => Parse(message).Issued == due);
        }

        await ExpectForecastAtAsync(5);
        using (gateway.Break("forecast"))
        {
            await ExpectForecastAtAsync(10);
            await gateway.WaitUntilAsync(() => gateway.Logged("Forecasts go on from memory"));
        }
        await ExpectForecastAtAsync(15);

        await gateway.WaitUntilAsync(() => gateway.Logged("takes writes again"));
        Assert.Equal(Noon.AddMinutes(15), gateway.Latest.Start);
    }

    [Fact]
    public async Task Health_fails_when_forecasts_stop()
    {
        await using var gateway = new TestGateway();
        await gateway.StartAsync();
        using var http = gateway.CreateHttpClient();

        await gateway.EndForecastLoopAsync();
        gateway.Clock.Advance(TimeSpan.FromMinutes(16));

        Assert.Equal(HttpStatusCode.ServiceUnavailable, (await http.GetAsync("/healthz", Cancellation)).StatusCode);
    }

    [Fact]
    public async Task Stopping_stores_the_queued_measurements_and_says_offline()
    {
        await using var gateway = new TestGateway();
        await gateway.StartAsync();
        using var controller = MqttTools.Subscribe(gateway.BrokerPort, StatusTopic);
        await controller.WaitForOutputAsync("online");
        var sink = gateway.Host.Services.GetRequiredService<IMeasurementSink>();

        for (int minute = -200; minute < 0; minute++)
        {
            double ghiWm2 = minute == -1 ? 9000 : 400 + (minute % 2);
            sink.Submit([new("mast", Variables.Ghi, new(Noon.AddMinutes(minute), Noon.AddMinutes(minute + 1)), ghiWm2)]);
        }
        await gateway.StopAsync();

        await controller.WaitForOutputAsync("offline");
        Assert.Equal(199L, gateway.Sql("SELECT count(*) FROM measurement WHERE failed_checks = 0"));
        Assert.Equal(9000.0, gateway.Sql("SELECT value FROM measurement WHERE failed_checks = 1"));
    }

    [Fact]
    public async Task Samples_under_a_clock_that_booted_days_behind_are_left_out_until_it_is_set()
    {
        await using var gateway = new TestGateway();
        static Measurement At(DateTimeOffset start, double ghi) =>
            new("mast", Variables.Ghi, new(start, start.AddMinutes(1)), ghi);
        using (var store = Store.Open(gateway.SiteFile.Storage.Directory))
            store.Add(At(Noon.AddDays(3), 400), FailedChecks.None);
        await gateway.StartAsync();
        var sink = gateway.Host.Services.GetRequiredService<IMeasurementSink>();

        sink.Submit([At(Noon, 410)]);
        sink.Submit([At(Noon.AddMinutes(1), 420)]);
        gateway.Clock.Step(TimeSpan.FromDays(3));
        await gateway.RunUntilAsync(() => gateway.Logged("trusted again"));
        gateway.Clock.Advance(TimeSpan.FromMinutes(30));
        sink.Submit([At(Schedule.Floor(gateway.Clock.GetUtcNow(), TimeSpan.FromMinutes(1)).AddMinutes(-1), 430)]);
        await gateway.StopAsync();

        Assert.Equal(400.0 + 430, gateway.Sql("SELECT sum(value) FROM measurement"));
        Assert.Single(gateway.Log.Split('\n'), line => line.Contains("clock is behind"));
    }

    [Theory]
    [InlineData("broker")]
    [InlineData("http")]
    public async Task A_port_in_use_names_the_key_to_change(string table)
    {
        using var other = new TcpListener(IPAddress.Loopback, 0);
        other.Start();
        var taken = (IPEndPoint)other.LocalEndpoint;
        await using var gateway = new TestGateway();
        gateway.SiteFile = table == "http"
            ? gateway.SiteFile with { Http = new HttpSettings(taken) }
            : gateway.SiteFile with { Broker = new BrokerSettings(taken) };

        var error = await Assert.ThrowsAsync<StartupException>(gateway.StartAsync);

        Assert.StartsWith($"Cannot listen on {taken}: the port is in use.", error.Message);
        Assert.Contains($"[{table}] listen", error.Message);
    }
}
