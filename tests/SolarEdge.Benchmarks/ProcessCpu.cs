using System.ComponentModel;
using System.Runtime.InteropServices;

namespace SolarEdge.Benchmarks;

/// <summary>Another process's CPU time to the nanosecond. The framework counts it in ticks of 10 ms.</summary>
internal static class ProcessCpu
{
    public static TimeSpan Of(int processId)
    {
        long[] time = new long[2];
        if (clock_getcpuclockid(processId, out int clock) != 0 || clock_gettime(clock, time) != 0)
            throw new Win32Exception($"Process {processId} has ended.");
        return TimeSpan.FromSeconds(time[0]) + TimeSpan.FromTicks(time[1] / TimeSpan.NanosecondsPerTick);
    }

    [DllImport("libc")]
    private static extern int clock_getcpuclockid(int processId, out int clock);

    [DllImport("libc")]
    private static extern int clock_gettime(int clock, [Out] long[] secondsAndNanoseconds);
}
