namespace SolarEdge.EndToEnd.Tests;

/// <summary>What the executable tells systemd.</summary>
public sealed class SystemdTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task It_reports_that_it_is_ready_alive_and_stopping(bool isAbstract)
    {
        using var systemd = new NotifySocket(isAbstract);
        using var site = new Installation();
        using var service = site.Run($"NOTIFY_SOCKET={systemd.Address}", "WATCHDOG_USEC=1000000");

        Assert.Equal("READY=1", await systemd.NextAsync());
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        string health = await http.GetStringAsync(
            $"http://127.0.0.1:{site.HttpPort}/healthz", TestContext.Current.CancellationToken);
        Assert.StartsWith("ok", health);
        Assert.Equal("WATCHDOG=1", await systemd.NextAsync());
        Assert.Equal("WATCHDOG=1", await systemd.NextAsync());

        using var kill = ChildProcess.Start("sh", "-c", $"kill -TERM {service.Id}");
        string last;
        do
            last = await systemd.NextAsync();
        while (last == "WATCHDOG=1");
        Assert.Equal("STOPPING=1", last);
        Assert.Equal(0, await service.WaitForExitAsync());
    }

    [Fact]
    public async Task A_socket_that_is_gone_does_not_stop_forecasts()
    {
        using var site = new Installation();
        using var service = site.Run($"NOTIFY_SOCKET={site.StateDirectory}/gone");

        await service.WaitForOutputAsync("Cannot reach systemd");
        await site.ForecastAsync(forecast => forecast.Site == "field");
    }
}
