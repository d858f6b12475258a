using SolarEdge.Storage;
using static SolarEdge.EndToEnd.Tests.Installation;

namespace SolarEdge.EndToEnd.Tests;

/// <summary>The kernel refuses the executable's writes, by a limit on the size of its files.</summary>
public sealed class DiskTests
{
    [Theory]
    [InlineData("none")]
    [InlineData("closed")]
    [InlineData("killed")]
    public async Task On_a_full_disk_it_starts_and_forecasts_with_an_alert_and_storing_resumes(string earlierStore)
    {
        using var site = new Installation();
        Task<bool> SendAsync(string source) => MqttTools.TryPublishAsync(
            site.BrokerPort, $"solaredge/field/products/{source}", SimulatedProducts.Weather(source, site.Noon, 0));
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        string status = $"http://127.0.0.1:{site.HttpPort}/api/v1/status";
        Task AlertAsync(bool stands) => Eventually.TrueAsync(
            async () => stands == (await http.GetStringAsync(status, TestContext.Current.CancellationToken))
                .Contains("store_failing"),
            () => "The alert never changed.");
        if (earlierStore != "none")
        {
            using (var earlier = site.Run())
            {
                await earlier.WaitForOutputAsync("Forecasting for");
                Assert.True(await SendAsync("before"));
            }
            if (earlierStore == "closed")
                Store.Open(site.StateDirectory).Dispose();
        }
        string[] expected = earlierStore == "none" ? ["during"] : ["before", "during"];

        using var service = site.RunOnFullDisk();
        await service.WaitForOutputAsync("Forecasting for");
        await AlertAsync(stands: true);
        Assert.False(await SendAsync("during"));
        var forecast = await site.ForecastAsync(forecast => forecast.Inputs.Any(input => input.Source == "during"));
        Assert.Equal(expected, forecast.Inputs.Select(input => input.Source).Order());

        await LimitFilesAsync(service, "unlimited");
        Assert.True(await SendAsync("after"));
        await AlertAsync(stands: false);
        await LimitFilesAsync(service, "0");
        Assert.False(await SendAsync("again"));
        await AlertAsync(stands: true);
        await LimitFilesAsync(service, "unlimited");
        Assert.True(await SendAsync("after"));
        await AlertAsync(stands: false);

        using var store = Store.OpenReadOnly(site.StateDirectory);
        Assert.Equal(
            [.. expected, "after", "again"], store.History.Replay().OfType<ProductFact>().Select(fact => fact.Product.Source));
        Assert.DoesNotContain("A fault in solaredge", service.Output);
    }

    [Fact]
    public async Task An_uplink_that_cannot_save_its_place_says_so_and_forwards_forecasts()
    {
        using var mosquitto = new Mosquitto();
        await mosquitto.StartAsync();
        using var site = new Installation($"[uplink]\nurl = \"mqtt://127.0.0.1:{mosquitto.Port}\"");
        Store.Open(site.StateDirectory).Dispose();

        using var service = site.RunOnFullDisk();

        await service.WaitForOutputAsync("a restart may repeat or miss some history");
        Assert.Equal("field", Parse(await MqttTools.RetainedAsync(mosquitto.Port, ForecastTopic)).Site);
        Assert.DoesNotContain("A fault in solaredge", service.Output);
    }
}
