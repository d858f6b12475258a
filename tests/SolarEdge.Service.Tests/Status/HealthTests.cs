using System.Collections;
using System.Net;
using System.Text.Json.Nodes;
using SolarEdge.Forecasting.Model;
using SolarEdge.Service.State;
using static SolarEdge.Service.Tests.Controllers.ControllerSite;

namespace SolarEdge.Service.Tests.Status;

public sealed class HealthTests : StatusTestBase
{
    [Fact]
    public async Task A_failing_store_and_a_clock_that_is_behind_are_raised_and_cleared()
    {
        await Running.StartAsync();
        using (Running.Break("forecast"))
        {
            await AdvanceAsync(Schedule.Period);
            Assert.False((bool)(await StatusWhenAsync(status => Kinds(status)[0] == "store_failing"))["store"]!["ok"]!);
        }
        await AdvanceAsync(Schedule.Period);
        await StatusWhenAsync(status => Kinds(status) is ["no_weather"]);

        Running.Clock.Step(TimeSpan.FromHours(-3));
        Service<Inbox>().Wake();
        await StatusWhenAsync(status => Kinds(status)[0] == "clock_behind");
        Running.Clock.Step(TimeSpan.FromHours(3));
        Service<Inbox>().Wake();
        await StatusWhenAsync(status => Kinds(status) is ["no_weather"]);
    }

    [Fact]
    public async Task A_hung_loop_fails_the_health_check_while_every_route_still_answers()
    {
        await Running.StartAsync();
        using var http = Running.CreateHttpClient();
        var hang = new Hang();
        try
        {
            Service<Inbox>().Submit(hang);
            await hang.Entered.Task.WaitAsync(Cancellation);
            Running.Clock.Advance(TimeSpan.FromMinutes(14));
            Assert.Equal("ok\n", await http.GetStringAsync("/healthz", Cancellation));
            Running.Clock.Advance(TimeSpan.FromMinutes(2));

            Assert.Equal(HttpStatusCode.ServiceUnavailable, (await http.GetAsync("/healthz", Cancellation)).StatusCode);
            foreach (string route in new[] { "measurements", "satellite", "record" })
                await Running.GetAsync(route);
            var metrics = await Scrape.OfAsync(Running);
            Assert.Equal((0, 960), (metrics["solaredge_healthy"], metrics["solaredge_forecast_age_seconds"]));
            Assert.True(metrics["solaredge_queue_depth"] > 0);
            var run = await RunCommandAsync();
            Assert.Equal(1, run.Status);
            Assert.Contains("No forecast has been issued for 16 minutes.", run.Output);
        }
        finally
        {
            hang.Released.SetResult();
        }
        await StatusWhenAsync(status => (bool)status["healthy"]!);
        var recovered = await RunCommandAsync("--json");
        Assert.Equal((0, "field"), (recovered.Status, JsonNode.Parse(recovered.Output)!["site"].Text()));
    }

    /// <summary>A minute of measurements that holds whoever counts it.</summary>
    private sealed class Hang : IReadOnlyList<Measurement>
    {
        public TaskCompletionSource Entered { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public TaskCompletionSource Released { get; } = new();

        public int Count
        {
            get
            {
                Entered.TrySetResult();
                Released.Task.Wait(Cancellation);
                return 0;
            }
        }

        public Measurement this[int index] => throw new ArgumentOutOfRangeException(nameof(index));

        public IEnumerator<Measurement> GetEnumerator() => Enumerable.Empty<Measurement>().GetEnumerator();

        IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
    }
}
