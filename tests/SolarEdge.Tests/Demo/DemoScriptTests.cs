using Microsoft.Extensions.Time.Testing;
using SolarEdge.Demo;
using SolarEdge.Forecasting.Model;
using SolarEdge.Simulation;
using SolarEdge.Views.Terminal;

namespace SolarEdge.Tests.Demo;

public sealed class DemoScriptTests
{
    [Fact]
    public async Task A_gateway_that_falls_silent_in_the_outage_is_not_called_a_success()
    {
        var clock = new FakeTimeProvider(new DateTimeOffset(2025, 6, 10, 6, 0, 0, TimeSpan.Zero));
        var sky = new SimulatedSky(DemoSite.Location, seed: 1);
        using var output = new StringWriter();
        using var uplink = new DemoUplink(sky, clock);
        await uplink.StartAsync();
        var gateway = new SilentWhenCut(uplink, clock);
        var script = new DemoScript(gateway, uplink, new DemoNarrator(Consoles.For(output), sky), clock);

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => script.PlayAsync(TestContext.Current.CancellationToken));

        Assert.Equal("forecasts during the outage", script.Awaited);
        Assert.DoesNotContain("kept coming", output.ToString());
    }

    private sealed class SilentWhenCut(DemoUplink uplink, FakeTimeProvider clock) : IForecastSource
    {
        public int Received { get; private set; }

        public Task<Forecast> NextAsync(CancellationToken cancel)
        {
            // This is how the demo's deadline ends a wait.
            if (uplink.IsCut)
                throw new OperationCanceledException();
            Received++;
            clock.Advance(TimeSpan.FromHours(1));
            float[] steps = [.. Enumerable.Repeat(100f, 96)];
            return Task.FromResult(new Forecast(
                DemoSite.Id, clock.GetUtcNow(), clock.GetUtcNow(), TimeSpan.FromMinutes(15), [0.1, 0.5, 0.9],
                Ghi: null, new ForecastSeries(steps, [steps, steps, steps]),
                [
                    new(DemoSite.Sensor, TimeSpan.Zero, InputState.Fresh),
                    new(SimulatedEnsemble.Source, TimeSpan.Zero, InputState.Fresh),
                ]));
        }
    }
}
