using Microsoft.Extensions.Hosting;

namespace SolarEdge.Service.Sensors;

/// <summary>Polls every sensor of the site, and hands on one-minute means. No sensor's failure stops it.</summary>
/// <remarks>Each bus has a thread that sleeps between polls. Waking the timer's and the pool's would cost more CPU.</remarks>
internal sealed partial class SensorPoller(
    SiteFile site, SensorReader reader, IMeasurementSink sink, TimeProvider clock, ILogger<SensorPoller> logger,
    LiveReadings? live = null, SensorMonitor? monitor = null) : BackgroundService
{
    /// <summary>Half of what the systemd unit allows the process. Further buses share these.</summary>
    private const int MostThreads = 128;

    private readonly MinuteAverager _minutes = new(site, sink, clock);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        if (!site.HasMeter && site.ReadsSomeInvertersAt(clock.GetUtcNow()))
            LogFewInverters();
        var threads = site.Sensors.GroupBy(sensor => SensorBuses.NameOf(sensor.Source)).Index()
            .GroupBy(bus => bus.Index % MostThreads, bus => bus.Item)
            .Select(buses => Task.Factory.StartNew(
                () => PollInTurn([.. buses.SelectMany(bus => bus)], stoppingToken),
                stoppingToken, TaskCreationOptions.LongRunning, TaskScheduler.Default));
        await Task.WhenAll(threads).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private void PollInTurn(SensorSettings[] sensors, CancellationToken stop)
    {
        PollTurn[] turns = [.. sensors.Select(sensor => new PollTurn(sensor))];
        while (true)
        {
            stop.ThrowIfCancellationRequested();
            var now = clock.GetUtcNow();
            var next = PollTurn.Next(turns, now);
            if (next.WaitAt(now) > TimeSpan.Zero)
                Sleep(next.WaitAt(now), stop);
            else
                next.Due = NextPoll(now, PollOrLog(next, now, stop));
        }
    }

    /// <summary>An error that left the thread would end all polls of its bus, and nothing would tell of it.</summary>
    private TimeSpan PollOrLog(PollTurn turn, DateTimeOffset now, CancellationToken stop)
    {
        try
        {
            return Poll(turn, now, stop);
        }
        catch (Exception error) when (!stop.IsCancellationRequested)
        {
            if (turn.Logged != Health.Broken)
                LogBroken(turn.Sensor.Id, $"{error.GetType().Name}: {error.Message}");
            turn.Logged = Health.Broken;
            return turn.Sensor.PollInterval;
        }
    }

    /// <returns>The interval until the sensor's next poll.</returns>
    private TimeSpan Poll(PollTurn turn, DateTimeOffset now, CancellationToken stop)
    {
        var sensor = turn.Sensor;
        _minutes.Advance();
        if (!site.IsInUse(sensor, now))
        {
            monitor?.NoteUnused(sensor);
            turn.Logged = Health.Waiting;
            return MinuteAverager.Period;
        }
        var (health, reading) = reader.Sample(sensor, stop);
        monitor?.NoteSample(sensor, new(health, reading));
        turn.GivenUp = health is Health.Silent or Health.Asleep ? clock.GetUtcNow() : null;
        if (health == Health.Good)
        {
            _minutes.Add(sensor, reading);
            live?.Note(sensor, reading.Value);
        }
        // A sleeping inverter delivers nothing. Of one that was lost by day, or while the sun is up, nothing is known.
        else if (health == Health.Asleep && sensor.IsInverter && turn.Logged is Health.Good or Health.Waiting
            && reader.SunElevationDeg < 0)
            _minutes.Add(sensor, new(0, null));

        if (health is not (Health.Waiting or Health.Asleep) && health != turn.Logged)
        {
            LogChange(sensor, turn.Logged, health, reading.Fault);
            turn.Logged = health;
        }
        // A sleeper's timeouts would hold its bus all night.
        return health == Health.Asleep ? MinuteAverager.Period : sensor.PollInterval;
    }

    /// <summary>Polls count from the start of each minute, so that the one before is closed on time.</summary>
    internal static DateTimeOffset NextPoll(DateTimeOffset now, TimeSpan interval)
    {
        long minute = MinuteAverager.Period.Ticks;
        long intoMinute = now.UtcTicks % minute;
        return now.AddTicks(Math.Min(interval.Ticks - intoMinute % interval.Ticks, minute - intoMinute));
    }

    private void Sleep(TimeSpan time, CancellationToken stop)
    {
        var wholeMs = TimeSpan.FromMilliseconds(Math.Ceiling(time.TotalMilliseconds));
        if (clock == TimeProvider.System)
            stop.WaitHandle.WaitOne(wholeMs);
        else
            Task.Delay(wholeMs, clock, stop).GetAwaiter().GetResult();
    }

    private void LogChange(SensorSettings sensor, Health from, Health to, string? reason)
    {
        if (to == Health.Silent)
            LogSilent(sensor.Id, sensor.Source, reason);
        else if (to == Health.Flagged)
            LogFlagged(sensor.Id, reason);
        else if (to == Health.Broken)
            LogBroken(sensor.Id, reason);
        else if (from == Health.Waiting)
            LogReading(sensor.Id, sensor.Source);
        else
            LogBack(sensor.Id);
    }

    [LoggerMessage(100, LogLevel.Information, "Reading sensor {Sensor} at {Source}.")]
    private partial void LogReading(string sensor, SensorSource source);

    [LoggerMessage(101, LogLevel.Warning, "Sensor {Sensor} at {Source}, cannot be read: {Reason}. Polling goes on.")]
    private partial void LogSilent(string sensor, SensorSource source, string? reason);

    [LoggerMessage(102, LogLevel.Warning, "Sensor {Sensor} reports a fault, so its samples are left out: {Reason}")]
    private partial void LogFlagged(string sensor, string? reason);

    [LoggerMessage(103, LogLevel.Error, "A sample of sensor {Sensor} was lost to an unexpected error: {Reason}")]
    private partial void LogBroken(string sensor, string? reason);

    [LoggerMessage(104, LogLevel.Information, "Sensor {Sensor} is back.", EventName = LogEvent.Recovery + "OfSensor")]
    private partial void LogBack(string sensor);

    [LoggerMessage(105, LogLevel.Warning,
        "Fewer inverters are read than the plant has, yet their sum counts as its power. Add a [[sensor]] for each, or a meter.")]
    private partial void LogFewInverters();
}
