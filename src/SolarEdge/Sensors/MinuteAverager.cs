using SolarEdge.Forecasting.Model;

namespace SolarEdge.Sensors;

/// <summary>Averages one sensor's samples over each minute of the clock. A minute without samples yields nothing.</summary>
internal sealed class MinuteAverager(string sensor, string variable, IMeasurementSink sink)
{
    public static readonly TimeSpan Period = TimeSpan.FromMinutes(1);

    private DateTimeOffset _start;
    private double _sum;
    private int _count;

    public void Add(DateTimeOffset time, double value)
    {
        AdvanceTo(time);
        _sum += value;
        _count++;
    }

    /// <summary>Submits the open minute if the time is past it.</summary>
    public void AdvanceTo(DateTimeOffset time)
    {
        var start = new DateTimeOffset(time.UtcTicks - time.UtcTicks % Period.Ticks, TimeSpan.Zero);
        if (start == _start)
            return;

        // When the clock is set back, the open minute lies in the future, and is dropped.
        bool isComplete = _count > 0 && start > _start;
        var measurement = new Measurement(sensor, variable, new Interval(_start, _start + Period), _sum / _count);
        (_start, _sum, _count) = (start, 0, 0);
        if (isComplete)
            sink.Submit(measurement);
    }
}
