using System.Buffers;
using SolarEdge.Configuration;
using SolarEdge.Devices;

namespace SolarEdge.Sensors;

/// <summary>Keeps what the brokers deliver on sensors' topics until the next poll. A flood takes no extra room.</summary>
internal sealed class TopicReadings
{
    /// <summary>Loggers seldom send less often than every quarter of an hour.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(20);

    private readonly TimeProvider _clock;
    private readonly Slot[] _slots;
    private readonly Lock _lock = new();

    public TopicReadings(SiteFile site, TimeProvider clock)
    {
        _clock = clock;
        _slots = [.. site.Sensors.Where(sensor => sensor.Source is TopicSource)
            .Select(sensor => new Slot(sensor, (TopicSource)sensor.Source) { Heard = clock.GetTimestamp() })];
    }

    public IEnumerable<string> Topics(bool onUplink) =>
        _slots.Where(slot => slot.Source.OnUplink == onUplink).Select(slot => slot.Source.Topic).Distinct();

    /// <summary>Takes a message that was published just now. One that a broker had retained is of unknown age.</summary>
    public void Deliver(bool onUplink, string topic, ReadOnlySequence<byte> payload)
    {
        // An empty message is how MQTT clears a retained one.
        if (payload.IsEmpty)
            return;
        foreach (var slot in _slots.Where(slot => slot.Source.OnUplink == onUplink && slot.Source.Topic == topic))
        {
            var reading = Calibration.Apply(slot.Sensor, payload.Length > TopicPayload.MaxBytes
                ? SensorReading.Faulty($"the message is over {TopicPayload.MaxBytes / 1024} KiB; send the value on its own topic")
                : TopicPayload.Parse(payload.ToArray(), slot.Source.Field));
            lock (_lock)
            {
                (slot.Latest, slot.Heard, slot.IsNew) = (reading, _clock.GetTimestamp(), true);
                if (reading.Fault is null)
                    (slot.Sum, slot.Count) = (slot.Sum + reading.Value, slot.Count + 1);
            }
        }
    }

    /// <returns>The mean of the values since the last call, or else the one that is held, or else null.</returns>
    /// <exception cref="DeviceException">Nothing has come for a long time.</exception>
    public SensorReading? Take(SensorSettings sensor)
    {
        var slot = Array.Find(_slots, slot => slot.Sensor.Id == sensor.Id)!;
        lock (_lock)
        {
            TimeSpan age = _clock.GetElapsedTime(slot.Heard);
            SensorReading? reading =
                slot.Count > 0 ? new(slot.Sum / slot.Count, null)
                : slot.IsNew || age < slot.Source.Hold ? slot.Latest
                : null;
            (slot.Sum, slot.Count, slot.IsNew) = (0, 0, false);
            return reading is null && age > Patience + slot.Source.Hold
                ? throw new DeviceException($"no message for {age.TotalMinutes:F0} minutes; check the logger, topic and broker")
                : reading;
        }
    }

    private sealed class Slot(SensorSettings sensor, TopicSource source)
    {
        public SensorSettings Sensor => sensor;

        public TopicSource Source => source;

        public SensorReading? Latest { get; set; }

        public long Heard { get; set; }

        public bool IsNew { get; set; }

        public double Sum { get; set; }

        public int Count { get; set; }
    }
}
