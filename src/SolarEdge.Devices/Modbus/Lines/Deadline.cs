using System.Diagnostics;

namespace SolarEdge.Devices.Modbus.Lines;

/// <summary>When a blocking wait on the wire is given up. It counts from its making.</summary>
internal readonly struct Deadline(TimeSpan limit, CancellationToken cancel)
{
    /// <summary>A blocking call cannot be cancelled, so this is how soon a cancellation is noticed.</summary>
    private static readonly TimeSpan LongestWait = TimeSpan.FromMilliseconds(500);

    private readonly long _began = Stopwatch.GetTimestamp();

    /// <summary>How long the next blocking call may take.</summary>
    public TimeSpan NextWait => TimeSpan.FromTicks(Math.Clamp(Left.Ticks, 0, LongestWait.Ticks));

    private TimeSpan Left => limit == Timeout.InfiniteTimeSpan ? TimeSpan.MaxValue : limit - Stopwatch.GetElapsedTime(_began);

    /// <exception cref="TimeoutException">The time is up.</exception>
    public void ThrowIfPassed()
    {
        cancel.ThrowIfCancellationRequested();
        if (Left <= TimeSpan.Zero)
            throw new TimeoutException();
    }

    /// <summary>Reads at least one byte. What has arrived is taken even if this thread comes to it late.</summary>
    public int Read(ILine line, Span<byte> buffer)
    {
        while (true)
        {
            if (line.Read(buffer, NextWait) is > 0 and int count)
                return count;
            ThrowIfPassed();
        }
    }
}
