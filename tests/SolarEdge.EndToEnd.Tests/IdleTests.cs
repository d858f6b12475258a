namespace SolarEdge.EndToEnd.Tests;

/// <summary>What the executable must not do between forecasts. The CPU that it saves is the benchmark's to measure.</summary>
public sealed class IdleTests
{
    /// <summary>It rests on private fields, which an update or the AOT compiler could take away.</summary>
    [Fact]
    public async Task Kestrels_heartbeat_which_renews_the_date_header_is_slowed()
    {
        using var site = new Installation();
        using var service = site.Run();
        await service.WaitForOutputAsync("Forecasting for");
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        var cancel = TestContext.Current.CancellationToken;

        SortedSet<DateTimeOffset> dates = [];
        for (int asked = 0; dates.Count < 2 && asked < 600; asked++)
        {
            using var reply = await http.GetAsync($"http://127.0.0.1:{site.HttpPort}/healthz", cancel);
            dates.Add(reply.Headers.Date!.Value);
            await Task.Delay(100, cancel);
        }

        Assert.InRange((dates.Max - dates.Min).TotalSeconds, 4, 120);
    }
}
