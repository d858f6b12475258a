using System.Runtime.InteropServices;

namespace SolarEdge.Service.Persistence;

/// <summary>What is known of the machine's own clock. A simulated clock has no such evidence.</summary>
/// <param name="IsSynchronised">Whether a time service steers the clock now.</param>
/// <param name="Earliest">A time that is certainly past.</param>
internal sealed partial record KernelClock(Func<bool> IsSynchronised, DateTimeOffset Earliest)
{
    public static KernelClock OfThisMachine { get; } = new(IsKernelSynchronised, new(2025, 1, 1, 0, 0, 0, TimeSpan.Zero));

    /// <summary>See adjtimex(2). A zeroed structure only asks, and a sandbox that denies the call gives no evidence.</summary>
    private static bool IsKernelSynchronised()
    {
        const int timexWords = 26, timeError = 5;
        return OperatingSystem.IsLinux() && AdjustTime(stackalloc long[timexWords]) is >= 0 and not timeError;
    }

    [LibraryImport("libc", EntryPoint = "adjtimex")]
    private static partial int AdjustTime(Span<long> timex);
}
