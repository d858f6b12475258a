using System.Runtime.InteropServices;
using SolarEdge.Forecasting;

namespace SolarEdge.Service.Hosting;

/// <summary>
/// Gives unused memory back to the system. A gateway allocates so little that, left to the collector, the garbage of a
/// rebuild or a night's refit would stay resident for days. It stops the whole process for a moment, so only
/// `run` uses it.
/// </summary>
internal sealed class MemoryRelease
{
    private const long SlackBytes = 1024 * 1024;

    private long _settledBytes = Environment.WorkingSet;

    /// <param name="engine">The engine to shrink first, if the caller owns it.</param>
    public void Now(Engine? engine = null)
    {
        engine?.Shrink();
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        TrimNativeHeap();
        _settledBytes = Environment.WorkingSet;
    }

    public void IfGrown(Engine? engine = null)
    {
        engine?.Shrink();
        if (Environment.WorkingSet > _settledBytes + SlackBytes)
            Now();
    }

    /// <summary>The C library keeps what SQLite and zlib have freed, in a heap for each thread.</summary>
    private static void TrimNativeHeap()
    {
        try
        {
            _ = malloc_trim(0);
        }
        catch (EntryPointNotFoundException)
        {
            // Only glibc has it, and the tool package may run on another C library.
        }
    }

    [DllImport("libc")]
    private static extern int malloc_trim(nuint slackBytes);
}
