using Microsoft.Extensions.Hosting;

namespace SolarEdge.Service.Sensors;

/// <summary>Polls every sensor of the site, and hands on one-minute means. No sensor's failure stops it.</summary>
internal sealed partial class SensorPoller(
    SiteFile site, SensorReader reader, IMeasurementSink sink, TimeProvider clock, ILogger<SensorPoller> logger,
    LiveReadings? live = null, SensorMonitor? monitor = null) : BackgroundService
{
    private readonly MinuteAverager _minutes = new(site, sink, clock);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        if (!site.HasMeter && site.ReadsSomeInvertersAt(clock.GetUtcNow()))
            LogFewInverters();
        await Task.WhenAll(site.Sensors.Select(sensor => PollAsync(sensor, stoppingToken)))
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private async Task PollAsync(SensorSettings sensor, CancellationToken stop)
    {
        Health logged = Health.Waiting;
        while (true)
        {
            DateTimeOffset began = clock.GetUtcNow();
            _minutes.Advance();
            if (!site.IsInUse(sensor, began))
            {
                monitor?.NoteUnused(sensor);
                logged = Health.Waiting;
                await WaitUntilAsync(NextPoll(began, MinuteAverager.Period), stop);
                continue;
            }
            var (health, reading) = await reader.SampleAsync(sensor, stop);
            monitor?.NoteSample(sensor, new(health, reading));
            if (health == Health.Good)
            {
                _minutes.Add(sensor, reading);
                live?.Note(sensor, reading.Value);
            }
            // A sleeping inverter delivers nothing. Of one that was lost by day, or while the sun is up, nothing is known.
            else if (health == Health.Asleep && sensor.IsInverter && logged is Health.Good or Health.Waiting
                && reader.SunElevationDeg < 0)
                _minutes.Add(sensor, new(0, null));

            if (health is not (Health.Waiting or Health.Asleep) && health != logged)
            {
                LogChange(sensor, logged, health, reading.Fault);
                logged = health;
            }
            // A sleeper's timeouts would hold its bus all night.
            await WaitUntilAsync(NextPoll(began, health == Health.Asleep ? MinuteAverager.Period : sensor.PollInterval), stop);
        }
    }

    /// <summary>Polls count from the start of each minute, so that the one before is closed on time.</summary>
    internal static DateTimeOffset NextPoll(DateTimeOffset now, TimeSpan interval)
    {
        long minute = MinuteAverager.Period.Ticks;
        long intoMinute = now.UtcTicks % minute;
        return now.AddTicks(Math.Min(interval.Ticks - intoMinute % interval.Ticks, minute - intoMinute));
    }

    private async Task WaitUntilAsync(DateTimeOffset due, CancellationToken stop)
    {
        // Timers may fire a little early; and a wait of over a minute means that the clock was set back.
        while (due - clock.GetUtcNow() is var left && left > TimeSpan.Zero && left <= MinuteAverager.Period)
            await Task.Delay(TimeSpan.FromMilliseconds(Math.Ceiling(left.TotalMilliseconds)), clock, stop);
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
