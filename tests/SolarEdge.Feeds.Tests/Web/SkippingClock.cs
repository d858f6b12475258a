using SolarEdge.Feeds.Web;

namespace SolarEdge.Feeds.Tests.Web;

/// <summary>A clock on which every wait is over at once, except a request's time-out, which the test sets off.</summary>
internal sealed class SkippingClock(DateTimeOffset start) : TimeProvider
{
    public DateTimeOffset Now { get; set; } = start;

    public Action? TimeOut { get; private set; }

    public override DateTimeOffset GetUtcNow() => Now;

    public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period)
    {
        bool isTimeOut = dueTime == WebRequests.Timeout;
        if (isTimeOut)
            TimeOut = () => callback(state);
        else
            Now += dueTime;
        return System.CreateTimer(callback, state, isTimeOut ? Timeout.InfiniteTimeSpan : TimeSpan.Zero, period);
    }
}
