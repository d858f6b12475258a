namespace SolarEdge.Simulation;

/// <summary>
/// A clock that starts at a chosen time and runs faster than another. Its timers and timestamps are scaled too.
/// </summary>
/// <param name="speed">Simulated seconds in each real one.</param>
public sealed class FastClock(DateTimeOffset start, double speed, TimeProvider real) : TimeProvider
{
    private readonly long _realStart = real.GetTimestamp();

    public override long TimestampFrequency => TimeSpan.TicksPerSecond;

    public override long GetTimestamp() => (real.GetElapsedTime(_realStart) * speed).Ticks;

    public override DateTimeOffset GetUtcNow() => start.ToUniversalTime().AddTicks(GetTimestamp());

    public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period) =>
        new FastTimer(this, real.CreateTimer(callback, state, ToReal(dueTime), ToReal(period)));

    /// <summary>Rounds up: timers count whole milliseconds, and a period cut to zero would mean "only once".</summary>
    private TimeSpan ToReal(TimeSpan simulated) =>
        simulated <= TimeSpan.Zero ? simulated : TimeSpan.FromMilliseconds(Math.Ceiling(simulated.TotalMilliseconds / speed));

    private sealed class FastTimer(FastClock clock, ITimer timer) : ITimer
    {
        public bool Change(TimeSpan dueTime, TimeSpan period) => timer.Change(clock.ToReal(dueTime), clock.ToReal(period));

        public void Dispose() => timer.Dispose();

        public ValueTask DisposeAsync() => timer.DisposeAsync();
    }
}
