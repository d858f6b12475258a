using Microsoft.Extensions.Time.Testing;

namespace SolarEdge.Service.Tests;

/// <summary>A fake clock whose wall time can also be set, as `date` sets it: timers and timestamps do not notice.</summary>
internal sealed class SteppingClock(DateTimeOffset start) : FakeTimeProvider(start)
{
    private long _offsetTicks;

    public void Step(TimeSpan step) => Interlocked.Add(ref _offsetTicks, step.Ticks);

    public override DateTimeOffset GetUtcNow() => base.GetUtcNow().AddTicks(Interlocked.Read(ref _offsetTicks));

    public override long GetTimestamp() => base.GetUtcNow().UtcTicks;
}
