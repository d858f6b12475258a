using SolarEdge.Benchmarks.Studies.Fleet;

namespace SolarEdge.EndToEnd.Tests;

public sealed class FleetTests
{
    [Fact]
    public async Task One_feed_serves_a_fleet_and_each_gateway_gets_only_its_own_products()
    {
        using var weather = new FleetWeather();
        using var broker = new SingleBroker();
        using var fleet = new SimulatedFleet(Installation.Executable, broker, weather, sites: 24, gateways: 2);
        await fleet.StartAsync();

        using var feed = ChildProcess.Start(fleet.Feed[0], [.. fleet.Feed[1..], "--gzip"]);

        Assert.True(await feed.WaitForExitAsync() == 0, feed.Output);
        Assert.Contains("delivered: 72. Not delivered: 0.", feed.Output);
        await fleet.StartLateGatewayAsync();
        await fleet.CheckAsync(polls: 1);
        await broker.CheckFencesAsync(fleet);
        Assert.Equal(0, fleet.Repeats);
    }
}
