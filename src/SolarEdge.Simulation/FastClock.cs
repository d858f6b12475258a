namespace SolarEdge.Simulation;

/// <summary>
/// A clock that starts at a chosen time and runs faster than another. Its timers and timestamps are scaled too.
/// </summary>
/// <param name="speed">Simulated seconds in each real one.</param>
public sealed class FastClock(DateTimeOffset start, double speed, TimeProvider real) : TimeProvider
{
    private volatile Pace _pace = new(real.GetTimestamp(), 0, speed);

    public override long TimestampFrequency => TimeSpan.TicksPerSecond;

    public override long GetTimestamp() => _pace.TicksAt(real, real.GetTimestamp());

    /// <summary>Goes on from the present time at another speed. A timer follows it from its next tick on.</summary>
    public void ChangeSpeed(double newSpeed)
    {
        long now = real.GetTimestamp();
        _pace = new(now, _pace.TicksAt(real, now), newSpeed);
    }

    public override DateTimeOffset GetUtcNow() => start.ToUniversalTime().AddTicks(GetTimestamp());

    public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period)
    {
        var timer = new FastTimer(this, real, () => callback(state));
        timer.Change(dueTime, period);
        return timer;
    }

    /// <summary>Rounds up: timers count whole milliseconds, and a period cut to zero would mean "only once".</summary>
    private TimeSpan ToReal(TimeSpan simulated) => simulated <= TimeSpan.Zero
        ? simulated
        : TimeSpan.FromMilliseconds(Math.Ceiling(simulated.TotalMilliseconds / _pace.Speed));

    private sealed record Pace(long RealStart, long StartTicks, double Speed)
    {
        public long TicksAt(TimeProvider real, long now) => StartTicks + (real.GetElapsedTime(RealStart, now) * Speed).Ticks;
    }

    private sealed class FastTimer : ITimer
    {
        private readonly FastClock _clock;
        private readonly ITimer _timer;
        private Pace _setAt;
        private TimeSpan _period;

        public FastTimer(FastClock clock, TimeProvider real, Action tick)
        {
            (_clock, _setAt) = (clock, clock._pace);
            _timer = real.CreateTimer(
                _ =>
                {
                    if (_period > TimeSpan.Zero && _setAt != _clock._pace)
                        Change(_period, _period);
                    tick();
                },
                state: null, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
        }

        public bool Change(TimeSpan dueTime, TimeSpan period)
        {
            (_setAt, _period) = (_clock._pace, period);
            return _timer.Change(_clock.ToReal(dueTime), _clock.ToReal(period));
        }

        public void Dispose() => _timer.Dispose();

        public ValueTask DisposeAsync() => _timer.DisposeAsync();
    }
}
