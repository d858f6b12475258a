using System.Collections.Concurrent;
using System.Threading.Channels;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Time.Testing;
using SolarEdge.Configuration;
using SolarEdge.Devices;
using SolarEdge.Devices.Modbus;
using SolarEdge.Devices.Tests.Fakes;
using SolarEdge.Service.Sensors;

namespace SolarEdge.Service.Tests.Sensors;

public sealed class SensorPollerTests : IAsyncDisposable
{
    private static readonly DateTimeOffset Noon = new(2026, 6, 1, 12, 0, 0, TimeSpan.Zero);
    private static readonly TimeSpan PollInterval = TimeSpan.FromSeconds(20);

    private readonly SteppedClock _clock = new();
    private readonly CollectingSink _sink = new();
    private readonly CollectingLog _log = new();
    private SensorPoller? _poller;
    private SensorReader? _reader;
    private int _sensorCount;

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    public async ValueTask DisposeAsync()
    {
        if (_poller is null)
            return;
        await _poller.StopAsync(Cancel);
        _poller.Dispose();
        _reader?.Dispose();
    }

    [Fact]
    public async Task Averages_each_minute_and_leaves_out_flagged_samples()
    {
        const int StatusRegister = 3, Overflow = 2;
        int port = FreePort.Next();
        using PymodbusSensor device = await PymodbusSensor.StartTcpAsync(100, port);

        await StartAsync(Sensor("mast", port));
        await device.SetIrradianceAsync(3000);
        await device.SetRegisterAsync(StatusRegister, Overflow);
        await PollAsync();
        await device.SetIrradianceAsync(201);
        await device.SetRegisterAsync(StatusRegister, 0);
        await PollAsync(2);

        var measurement = Assert.Single(_sink.Received);
        Assert.Equal(new("mast", "ghi", new(Noon, Noon.AddMinutes(1)), 150.5), measurement);
        Assert.Single(_log.Lines, line => line.Contains("left out: overflow"));
    }

    [Fact]
    public async Task A_silent_sensor_is_logged_once_and_again_on_its_return_and_stops_no_other()
    {
        int steadyPort = FreePort.Next(), latePort = FreePort.Next();
        using PymodbusSensor steady = await PymodbusSensor.StartTcpAsync(100, steadyPort);

        await StartAsync(Sensor("steady", steadyPort), Sensor("late", latePort));
        await PollAsync(3);
        Assert.Equal("steady", Assert.Single(_sink.Received).Sensor);

        using PymodbusSensor late = await PymodbusSensor.StartTcpAsync(200, latePort);
        await PollAsync(3);

        Assert.Equal(200, Assert.Single(_sink.Received, measurement => measurement.Sensor == "late").Value);
        Assert.Collection(
            _log.Lines.Where(line => line.Contains("late")),
            line => Assert.Contains("cannot be read: cannot connect", line),
            line => Assert.Equal("Sensor late is back.", line));
    }

    [Fact]
    public async Task An_unexpected_error_outside_the_read_is_logged_and_polling_goes_on()
    {
        int port = FreePort.Next();
        using PymodbusSensor device = await PymodbusSensor.StartTcpAsync(100, port);
        _sink.Failure = new InvalidOperationException("no room");

        await StartAsync(Sensor("mast", port));
        await PollAsync(3);
        _sink.Failure = null;
        await PollAsync(3);

        Assert.Equal(new("mast", "ghi", new(Noon.AddMinutes(1), Noon.AddMinutes(2)), 100), Assert.Single(_sink.Received));
        Assert.Single(_log.Lines, line => line.EndsWith("InvalidOperationException: no room", StringComparison.Ordinal));
    }

    [Fact]
    public async Task An_inverter_that_is_silent_from_dusk_to_dawn_is_no_fault_until_the_sun_is_up()
    {
        // At 45 N in June, the sun sets at 19:35 and rises at 04:20.
        using (var device = await PymodbusRegisters.StartAsync(40000, SunSpecImage.Chain(SunSpecImage.Inverter(3000))))
            await StartAsync(Inverter(device.Port));

        foreach (double hour in (double[])[7.25, 8, 12, 16, 16.75])
            await PollAtAsync(hour);
        Assert.StartsWith("Reading sensor roof", Assert.Single(_log.Lines));
        foreach (double hour in (double[])[18, 36, 37])
            await PollAtAsync(hour);

        Assert.Contains("cannot be read", Assert.Single(_log.Lines.Skip(1)));
        Assert.Equal(
            [(12, 3), (20, 0), (0, 0), (4, 0)],
            _sink.Received.Where(row => row.Variable == "power_kw").Select(row => (row.Interval.Start.Hour, row.Value)));
    }

    [Fact]
    public async Task The_real_smas_night_registers_are_no_power_and_no_fault()
    {
        using var device = await PymodbusRegisters.StartAsync(40000, SunSpecImage.Dump("sma-sunnyboy36-2025-06-08-night"));
        _clock.SetUtcNow(Noon.AddHours(12));

        await StartAsync(Inverter(device.Port));
        await PollAtAsync(13);

        Assert.Equal([("power_kw", 0.0)], _sink.Received.Select(row => (row.Variable, row.Value)));
        Assert.Empty(_log.Lines);
    }

    [Theory]
    [InlineData(0, 5, 5)]
    [InlineData(7.3, 5, 10)]
    [InlineData(57, 7, 60)]
    [InlineData(30, 60, 60)]
    public void Polls_keep_to_the_clock_and_never_skip_the_end_of_a_minute(double nowS, int intervalS, int nextS) =>
        Assert.Equal(Noon.AddSeconds(nextS), SensorPoller.NextPoll(Noon.AddSeconds(nowS), TimeSpan.FromSeconds(intervalS)));

    [Fact]
    public void Thirty_sleeping_inverters_on_its_bus_cost_a_pyranometer_no_minute_and_are_all_asked()
    {
        var mast = new PollTurn(Sensor("mast", 1));
        PollTurn[] turns = [.. Enumerable.Range(0, 30).Select(i => new PollTurn(Sensor($"inverter-{i}", 1))), mast];
        List<(PollTurn Turn, DateTimeOffset Time)> polls = [];

        for (var now = Noon; now < Noon.AddMinutes(10);)
        {
            var next = PollTurn.Next(turns, now);
            now = next.Due > now ? next.Due : now;
            polls.Add((next, now));
            next.Due = SensorPoller.NextPoll(now, TimeSpan.FromSeconds(next == mast ? 5 : 60));
            now += TimeSpan.FromSeconds(next == mast ? 0.05 : 3);
            next.GivenUp = next == mast ? null : now;
        }

        var settled = polls.Where(poll => poll.Turn == mast && poll.Time >= Noon.AddMinutes(2));
        Assert.Equal(Enumerable.Repeat(12, 8), settled.CountBy(poll => poll.Time.Minute).Select(minute => minute.Value));
        Assert.All(turns, turn => Assert.True(polls.Count(poll => poll.Turn == turn) >= 5));
    }

    private static SensorSettings Sensor(string id, int port) => new(
        id, "ghi", new RegisterSource(SensorProfiles.KippZonenSmp, new ModbusTcpEndpoint("127.0.0.1", port), 1), PollInterval);

    private static SensorSettings Inverter(int port) =>
        TestSite.Parse(TestSite.Sensor("roof", "power_kw", "sunspec", TestSite.Url(port))).Sensors[0]
            with
        { PollInterval = PollInterval };

    private async Task PollAtAsync(double hoursAfterNoon)
    {
        _clock.SetUtcNow(Noon.AddHours(hoursAfterNoon));
        await _clock.WaitForSleepersAsync(_sensorCount);
    }

    private async Task StartAsync(params SensorSettings[] sensors)
    {
        _sensorCount = sensors.Length;
        var site = new SiteFile(
            new("test", new(45, 0), TimeZoneInfo.Utc, Plant: null), sensors, Battery: null, Uplink: null,
            BrokerSettings.Default, HttpSettings.Default, new StorageSettings("unused"));
        // A device that is gone refuses the connection at once, so no test waits for this timeout.
        var timing = new ModbusTiming { Timeout = TimeSpan.FromSeconds(30), Recovery = TimeSpan.Zero };
        _reader = new SensorReader(site, new TopicReadings(site, _clock), new FakeBoard(), timing, _clock);
        _poller = new SensorPoller(site, _reader, _sink, _clock, _log);
        await _poller.StartAsync(Cancel);
        await _clock.WaitForSleepersAsync(_sensorCount);
    }

    private async Task PollAsync(int times = 1)
    {
        for (int i = 0; i < times; i++)
        {
            _clock.Advance(PollInterval);
            await _clock.WaitForSleepersAsync(_sensorCount);
        }
    }

    /// <summary>Tells when the pollers have gone to sleep, so that time moves only between polls.</summary>
    private sealed class SteppedClock() : FakeTimeProvider(Noon)
    {
        private readonly Channel<bool> _sleepers = Channel.CreateUnbounded<bool>();

        public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period)
        {
            ITimer timer = base.CreateTimer(callback, state, dueTime, period);
            _sleepers.Writer.TryWrite(true);
            return timer;
        }

        public async Task WaitForSleepersAsync(int count)
        {
            for (int i = 0; i < count; i++)
                await _sleepers.Reader.ReadAsync(Cancel).AsTask().WaitAsync(TimeSpan.FromSeconds(60), Cancel);
        }
    }

    private sealed class CollectingLog : ILogger<SensorPoller>
    {
        public ConcurrentQueue<string> Lines { get; } = [];

        public IDisposable? BeginScope<TState>(TState state) where TState : notnull => null;

        public bool IsEnabled(LogLevel logLevel) => true;

        public void Log<TState>(
            LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter) =>
            Lines.Enqueue(formatter(state, exception));
    }
}
