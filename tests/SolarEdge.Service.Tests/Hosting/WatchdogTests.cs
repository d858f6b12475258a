using System.Collections;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Time.Testing;
using SolarEdge.Forecasting.Model;
using SolarEdge.Service.Hosting;
using SolarEdge.Service.State;

namespace SolarEdge.Service.Tests.Hosting;

/// <summary>The watchdog has a clock of its own here, so that no forecast falls due and hides what is tested.</summary>
public sealed class WatchdogTests : IAsyncLifetime
{
    private const string Ping = "WATCHDOG=1";
    private static readonly TimeSpan Period = TimeSpan.FromSeconds(30);
    private static readonly int PatientPings = (int)(Watchdog.Patience / Period);

    private readonly TestGateway _gateway = new();
    private readonly NotifySocket _systemd = new();
    private readonly FakeTimeProvider _clock = new();
    private readonly CancellationTokenSource _stopping = new();
    private readonly Stall _stall = new();
    private Task _watching = Task.CompletedTask;

    private Inbox Inbox => _gateway.Host.Services.GetRequiredService<Inbox>();

    private LatestForecast Forecasts => _gateway.Host.Services.GetRequiredService<LatestForecast>();

    public async ValueTask InitializeAsync() => await _gateway.StartAsync();

    public async ValueTask DisposeAsync()
    {
        _stall.Release.TrySetResult();
        await _stopping.CancelAsync();
        await _watching;
        await _gateway.DisposeAsync();
        _systemd.Dispose();
        _stopping.Dispose();
    }

    [Fact]
    public async Task Pings_stop_while_the_loop_hangs_and_resume_with_it()
    {
        await HangAsync();
        await WatchAsync();
        Assert.Equal(Ping, await _systemd.NextAsync());
        for (int ping = 0; ping < PatientPings; ping++)
            await ExpectPingAsync();

        _clock.Advance(Period);
        await _gateway.WaitUntilAsync(() => _gateway.Logged("forecast loop has hung"));
        Assert.True(_systemd.IsEmpty);

        _stall.Release.SetResult();
        await IdleAsync();
        await ExpectPingAsync();
    }

    [Fact]
    public async Task Pings_go_on_with_a_failing_disk_and_a_clock_that_has_jumped()
    {
        using var fault = _gateway.Break("forecast");
        long first = Forecasts.Latest!.Timestamp;
        _gateway.Clock.Advance(Schedule.Period);
        await _gateway.WaitUntilAsync(() => Forecasts.Latest.Timestamp != first && _gateway.Logged("simulated fault"));
        await WatchAsync();
        Assert.Equal(Ping, await _systemd.NextAsync());
        _clock.AdjustTime(_clock.GetUtcNow().AddYears(3));

        for (int ping = 0; ping < 2 * PatientPings; ping++)
        {
            await IdleAsync();
            await ExpectPingAsync();
        }
    }

    [Fact]
    public async Task Pings_go_on_while_forecasts_come_from_a_queue_that_is_never_empty()
    {
        await HangAsync();
        await WatchAsync();
        Assert.Equal(Ping, await _systemd.NextAsync());

        for (int ping = 0; ping < 2 * PatientPings; ping++)
        {
            _gateway.Clock.Advance(TimeSpan.FromMilliseconds(1));
            Forecasts.Publish(Forecasts.Latest!.Forecast);
            await ExpectPingAsync();
        }
    }

    [Theory]
    [InlineData(null, null)]
    [InlineData("soon", null)]
    [InlineData("120000000", "0")]
    public async Task No_ping_goes_out_unless_it_is_asked_of_this_process(string? limitUs, string? processId)
    {
        await WatchAsync(limitUs, processId);
        await _stopping.CancelAsync();

        Assert.Equal("STOPPING=1", await _systemd.NextAsync());
    }

    private async Task WatchAsync(string? limitUs = "120000000", string? processId = null)
    {
        var variables = new Dictionary<string, string?>
        {
            ["NOTIFY_SOCKET"] = _systemd.Address,
            ["WATCHDOG_USEC"] = limitUs,
            ["WATCHDOG_PID"] = processId,
        };
        _watching = new Watchdog(variables.GetValueOrDefault, Inbox, Forecasts, _clock, _gateway).RunAsync(_stopping.Token);
        Assert.Equal("READY=1", await _systemd.NextAsync());
    }

    private async Task ExpectPingAsync()
    {
        _clock.Advance(Period);
        Assert.Equal(Ping, await _systemd.NextAsync());
    }

    private Task IdleAsync() => _gateway.WaitUntilAsync(() => Inbox.Reader.Count == 0);

    private Task HangAsync()
    {
        Inbox.Submit(_stall);
        return _gateway.WaitUntilAsync(() => _stall.IsReached);
    }

    /// <summary>A minute of measurements that holds whoever reads it.</summary>
    private sealed class Stall : IReadOnlyList<Measurement>
    {
        private volatile bool _isReached;

        public TaskCompletionSource Release { get; } = new();

        public bool IsReached => _isReached;

        public int Count => Hold().Count;

        public Measurement this[int index] => Hold()[index];

        public IEnumerator<Measurement> GetEnumerator() => Hold().GetEnumerator();

        IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

        private List<Measurement> Hold()
        {
            _isReached = true;
            Release.Task.Wait();
            return [];
        }
    }
}
