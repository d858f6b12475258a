using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using SolarEdge.Configuration;
using SolarEdge.Devices;
using SolarEdge.Devices.Modbus;

namespace SolarEdge.Sensors;

/// <summary>Polls every sensor of the site, and hands on one-minute means. No sensor's failure stops it.</summary>
internal sealed partial class SensorPoller(SiteFile site, IMeasurementSink sink, TimeProvider clock, ILogger<SensorPoller> logger)
    : BackgroundService
{
    private enum Health
    {
        Unknown,
        Good,
        Flagged,
        Silent,
        Broken,
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var buses = new ModbusBuses(new ModbusTiming());
        await Task.WhenAll(site.Sensors.Select(sensor => PollAsync(sensor, buses, stoppingToken)))
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private async Task PollAsync(SensorSettings sensor, ModbusBuses buses, CancellationToken stop)
    {
        var minutes = new MinuteAverager(sensor.Id, sensor.Quantity, sink);
        Health health = Health.Unknown;
        while (true)
        {
            DateTimeOffset due = NextPoll(clock.GetUtcNow(), sensor.PollInterval);
            (Health latest, string? reason) = await SampleAsync(sensor, buses, minutes, stop);
            if (latest != health)
                LogChange(sensor, health, latest, reason);
            health = latest;
            await WaitUntilAsync(due, stop);
        }
    }

    private async Task<(Health, string? Reason)> SampleAsync(
        SensorSettings sensor, ModbusBuses buses, MinuteAverager minutes, CancellationToken stop)
    {
        try
        {
            minutes.AdvanceTo(clock.GetUtcNow());
            ModbusClient bus = buses.ClientFor(sensor.Endpoint, sensor.Profile.Serial);
            SensorReading reading = sensor.Profile.Decode(await bus.ReadAsync(sensor.Unit, sensor.Profile.Request, stop));
            if (reading.Fault is not null)
                return (Health.Flagged, reading.Fault);
            minutes.Add(clock.GetUtcNow(), reading.Value);
            return (Health.Good, null);
        }
        catch (ModbusException error)
        {
            return (Health.Silent, error.Message);
        }
        catch (Exception error) when (!stop.IsCancellationRequested)
        {
            return (Health.Broken, $"{error.GetType().Name}: {error.Message}");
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
            LogSilent(sensor.Id, sensor.Endpoint, sensor.Unit, reason);
        else if (to == Health.Flagged)
            LogFlagged(sensor.Id, reason);
        else if (to == Health.Broken)
            LogBroken(sensor.Id, reason);
        else if (from == Health.Unknown)
            LogReading(sensor.Id, sensor.Endpoint, sensor.Unit);
        else
            LogBack(sensor.Id);
    }

    [LoggerMessage(100, LogLevel.Information, "Reading sensor {Sensor} at {Endpoint}, unit {Unit}.")]
    private partial void LogReading(string sensor, ModbusEndpoint endpoint, byte unit);

    [LoggerMessage(101, LogLevel.Warning,
        "Sensor {Sensor} at {Endpoint}, unit {Unit}, cannot be read: {Reason}. Polling goes on.")]
    private partial void LogSilent(string sensor, ModbusEndpoint endpoint, byte unit, string? reason);

    [LoggerMessage(102, LogLevel.Warning, "Sensor {Sensor} reports a fault, so its samples are left out: {Reason}")]
    private partial void LogFlagged(string sensor, string? reason);

    [LoggerMessage(103, LogLevel.Error, "A sample of sensor {Sensor} was lost to an unexpected error: {Reason}")]
    private partial void LogBroken(string sensor, string? reason);

    [LoggerMessage(104, LogLevel.Information, "Sensor {Sensor} is back.")]
    private partial void LogBack(string sensor);
}
