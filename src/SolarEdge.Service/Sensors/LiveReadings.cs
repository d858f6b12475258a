namespace SolarEdge.Service.Sensors;

internal sealed record LiveReading(double Value, TimeSpan Age)
{
    public bool IsFresh => Age <= TopicReadings.Patience;
}

/// <summary>The battery's charge and the site's load as last polled, which a plan cannot wait a minute for.</summary>
internal sealed class LiveReadings(TimeProvider clock)
{
    private readonly Lock _lock = new();
    private readonly Dictionary<string, (double Percent, long Timestamp)> _charges = [];

    // A kettle must not move the plan.
    private readonly FadingMean _recentKw = new(TimeSpan.FromMinutes(3));
    private readonly FadingMean _dailyKw = new(TimeSpan.FromDays(1));
    private long? _loadRead;

    public void Note(SensorSettings sensor, double value)
    {
        lock (_lock)
        {
            if (sensor.Quantity == Variables.BatterySoc && value is >= 0 and <= 100)
                _charges[sensor.Id] = (value, clock.GetTimestamp());
            if (sensor.Quantity == PlanQuantities.LoadKw)
            {
                var pause = _loadRead is { } last ? clock.GetElapsedTime(last) : TimeSpan.Zero;
                _recentKw.Add(Math.Max(value, 0), pause);
                _dailyKw.Add(Math.Max(value, 0), pause);
                _loadRead = clock.GetTimestamp();
            }
        }
    }

    /// <summary>The mean of the fresh sensors, or else the last value that any gave.</summary>
    public LiveReading? SocPercent()
    {
        lock (_lock)
        {
            List<LiveReading> all =
                [.. _charges.Values.Select(read => new LiveReading(read.Percent, clock.GetElapsedTime(read.Timestamp)))];
            return all.FindAll(reading => reading.IsFresh) is [_, ..] fresh
                ? new(fresh.Average(reading => reading.Value), fresh.Max(reading => reading.Age))
                : all.MinBy(reading => reading.Age);
        }
    }

    public (LiveReading? Recent, double? DailyKw) LoadKw()
    {
        lock (_lock)
            return _loadRead is { } last ? (new(_recentKw.Value, clock.GetElapsedTime(last)), _dailyKw.Value) : (null, null);
    }

    /// <summary>A mean in which a sample's weight falls by the factor e in the given time.</summary>
    private sealed class FadingMean(TimeSpan memory)
    {
        private double _weight;

        public double Value { get; private set; }

        public void Add(double sample, TimeSpan sinceLast)
        {
            _weight = _weight * Math.Exp(-(sinceLast / memory)) + 1;
            Value += (sample - Value) / _weight;
        }
    }
}
