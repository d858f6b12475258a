using SolarEdge.Storage;

namespace SolarEdge.Service.Sensors;

internal enum SensorState
{
    Waiting,
    Ok,
    Asleep,

    /// <summary>It is read, but its latest minute failed a check.</summary>
    Flagged,
    Failing,
}

internal sealed record SensorStatus(SensorSettings Sensor)
{
    public SensorState State { get; init; }

    /// <summary>When it came into that state.</summary>
    public DateTimeOffset Since { get; init; }

    /// <summary>The last that was read, however old.</summary>
    public double? Value { get; init; }

    public TimeSpan? Age { get; init; }

    public FailedChecks Flags { get; init; }

    public string? Error { get; init; }
}

/// <summary>The state of each sensor of the site file: its last sample, and what the checks made of its last minute.</summary>
internal sealed class SensorMonitor(IReadOnlyList<SensorSettings> sensors, TimeProvider clock)
{
    private readonly Slot[] _slots = [.. sensors.Select(sensor => new Slot(sensor))];
    private readonly Lock _lock = new();

    public SensorStatus[] Read()
    {
        lock (_lock)
        {
            return Array.ConvertAll(_slots, slot => new SensorStatus(slot.Sensor)
            {
                State = slot.State,
                Since = slot.Since,
                Value = slot.Value,
                Age = slot.Value is null ? null : clock.GetElapsedTime(slot.Read),
                Flags = slot.Flags,
                Error = slot.State == SensorState.Failing ? UserText.Sentence(slot.Error ?? "unknown") : null,
            });
        }
    }

    public void NoteSample(SensorSettings sensor, Sample sample)
    {
        if (sample.Health == Health.Waiting)
            return;
        lock (_lock)
        {
            var slot = Array.Find(_slots, slot => slot.Sensor.Id == sensor.Id)!;
            if (sample.Health == Health.Good)
                (slot.Value, slot.Read) = (sample.Reading.Value, clock.GetTimestamp());
            else
                (slot.Flags, slot.Error) = (FailedChecks.None, sample.Reading.Fault);
            Enter(slot, sample.Health switch
            {
                Health.Good => StateOf(slot.Flags),
                Health.Asleep => SensorState.Asleep,
                _ => SensorState.Failing,
            });
        }
    }

    /// <summary>Its inverter is outside its dates, so whatever was wrong with it is nobody's problem.</summary>
    public void NoteUnused(SensorSettings sensor)
    {
        lock (_lock)
        {
            var slot = Array.Find(_slots, slot => slot.Sensor.Id == sensor.Id)!;
            slot.Flags = FailedChecks.None;
            Enter(slot, SensorState.Waiting);
        }
    }

    /// <summary>The flags of the plant's power go to each sensor that it is made of.</summary>
    public void NoteChecks(IReadOnlyList<MeasurementFact> minute)
    {
        lock (_lock)
        {
            foreach (var slot in _slots.Where(slot => slot.State is SensorState.Ok or SensorState.Flagged))
            {
                var key = (MinuteAverager.NameOf(slot.Sensor), slot.Sensor.Quantity);
                slot.Flags = minute.FirstOrDefault(fact => (fact.Measurement.Sensor, fact.Measurement.Variable) == key)?.Failed
                    ?? slot.Flags;
                Enter(slot, StateOf(slot.Flags));
            }
        }
    }

    private static SensorState StateOf(FailedChecks flags) => flags == FailedChecks.None ? SensorState.Ok : SensorState.Flagged;

    private void Enter(Slot slot, SensorState state)
    {
        if (slot.State != state)
            (slot.State, slot.Since) = (state, clock.GetUtcNow());
    }

    private sealed class Slot(SensorSettings sensor)
    {
        public SensorSettings Sensor => sensor;

        public SensorState State { get; set; }

        public DateTimeOffset Since { get; set; }

        public double? Value { get; set; }

        public long Read { get; set; }

        public FailedChecks Flags { get; set; }

        public string? Error { get; set; }
    }
}
