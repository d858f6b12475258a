using System.Buffers;
using System.Text.Json;
using SolarEdge.Devices;

namespace SolarEdge.Service.Sensors;

/// <summary>Keeps what the brokers deliver on sensors' topics until the next poll. A flood takes no extra room.</summary>
internal sealed class TopicReadings
{
    /// <summary>Loggers seldom send less often than every quarter of an hour.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromMinutes(20);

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

    /// <summary>Takes a message. A retained one is of unknown age, so only dated prices are taken from it.</summary>
    /// <returns>Whether it counted for a sensor.</returns>
    public bool Deliver(bool onUplink, string topic, ReadOnlySequence<byte> payload, bool wasRetained = false)
    {
        // An empty message is how MQTT clears a retained one.
        if (payload.IsEmpty)
            return false;
        bool counted = false;
        foreach (var slot in _slots.Where(slot => slot.Source.OnUplink == onUplink && slot.Source.Topic == topic))
        {
            bool fits = payload.Length <= TopicPayload.MaxBytes;
            if (slot.IsPrice && fits && TopicPayload.FindList(payload.ToArray(), slot.Source.Field) is { } list)
                TakePrices(slot, list);
            else if (wasRetained)
                continue;
            else if (fits)
                TakeValue(slot, Calibration.Apply(slot.Sensor, TopicPayload.Parse(payload.ToArray(), slot.Source.Field)));
            else
            {
                TakeValue(slot, SensorReading.Faulty(
                    $"the message is over {TopicPayload.MaxBytes / 1024} KiB; send the value on its own topic"));
            }
            counted = true;
        }
        return counted;
    }

    /// <returns>The prices that a sensor has given, and the time since it last gave any.</returns>
    public (PriceSlots Prices, TimeSpan? Age) PricesOf(SensorSettings sensor)
    {
        var slot = SlotOf(sensor);
        lock (_lock)
            return (slot.Prices, slot.Priced is { } priced ? _clock.GetElapsedTime(priced) : null);
    }

    /// <returns>The mean of the values since the last call, or else the one that is held, or else null.</returns>
    /// <exception cref="DeviceException">Nothing has come for a long time.</exception>
    public SensorReading? Take(SensorSettings sensor)
    {
        var slot = SlotOf(sensor);
        lock (_lock)
        {
            TimeSpan age = _clock.GetElapsedTime(slot.Heard);
            SensorReading? reading =
                slot.Count > 0 ? new(slot.Sum / slot.Count, null)
                : slot.IsNew || age < slot.Source.Hold ? slot.Latest
                : null;
            if (reading is null && slot.Prices.At(_clock.GetUtcNow()) is { } price)
                reading = new(price, null);
            (slot.Sum, slot.Count, slot.IsNew) = (0, 0, false);
            return reading is null && age > Patience + slot.Source.Hold
                ? throw new DeviceException($"no message for {age.TotalMinutes:F0} minutes; check the logger, topic and broker")
                : reading;
        }
    }

    private Slot SlotOf(SensorSettings sensor) => Array.Find(_slots, slot => slot.Sensor.Id == sensor.Id)!;

    private void TakeValue(Slot slot, SensorReading reading)
    {
        lock (_lock)
        {
            (slot.Latest, slot.Heard, slot.IsNew) = (reading, _clock.GetTimestamp(), true);
            if (reading.Fault is not null)
                return;
            (slot.Sum, slot.Count) = (slot.Sum + reading.Value, slot.Count + 1);
            if (slot.IsPrice && _clock.GetUtcNow() is var now)
                KeepPrices(slot, new([new(now, now + slot.Source.Hold, reading.Value)]));
        }
    }

    private void TakePrices(Slot slot, JsonElement list)
    {
        try
        {
            var prices = PriceSlots.Parse(list, raw => raw == slot.Sensor.MissingValue ? null
                : Calibration.Apply(slot.Sensor, new(raw, null)) is var reading && reading.Fault is null ? reading.Value
                : throw new FormatException(reading.Fault));
            lock (_lock)
            {
                (slot.Latest, slot.Heard) = (null, _clock.GetTimestamp());
                KeepPrices(slot, prices);
            }
        }
        catch (FormatException error)
        {
            TakeValue(slot, SensorReading.Faulty(error.Message));
        }
    }

    private void KeepPrices(Slot slot, PriceSlots newer) =>
        (slot.Prices, slot.Priced) = (slot.Prices.UpdatedBy(newer, _clock.GetUtcNow()), _clock.GetTimestamp());

    private sealed class Slot(SensorSettings sensor, TopicSource source)
    {
        public SensorSettings Sensor => sensor;

        public TopicSource Source => source;

        public bool IsPrice => PlanQuantities.Prices.Contains(sensor.Quantity);

        public PriceSlots Prices { get; set; } = PriceSlots.None;

        public long? Priced { get; set; }

        public SensorReading? Latest { get; set; }

        public long Heard { get; set; }

        public bool IsNew { get; set; }

        public double Sum { get; set; }

        public int Count { get; set; }
    }
}
