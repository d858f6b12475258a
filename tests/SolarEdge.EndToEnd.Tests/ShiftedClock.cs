namespace SolarEdge.EndToEnd.Tests;

/// <summary>Moves the wall clock of a child process, through a preloaded library that adds the seconds in a file.</summary>
internal sealed class ShiftedClock : IDisposable
{
    private const string Source = """
        #include <fcntl.h>
        #include <stdlib.h>
        #include <sys/mman.h>
        #include <sys/syscall.h>
        #include <time.h>
        #include <unistd.h>

        static volatile long *shift;

        __attribute__((constructor)) static void map(void) {
            shift = mmap(0, sizeof *shift, PROT_READ, MAP_SHARED, open(getenv("CLOCK_SHIFT"), O_RDONLY), 0);
        }

        int clock_gettime(clockid_t clock, struct timespec *time) {
            int result = syscall(SYS_clock_gettime, clock, time);
            if (clock == CLOCK_REALTIME && shift) time->tv_sec += *shift;
            return result;
        }
        """;

    private readonly ScratchFolder _folder = new();
    private long _shiftSeconds;

    private ShiftedClock() => Advance(0);

    /// <summary>Variables for the child.</summary>
    public string[] Environment => [$"LD_PRELOAD={_folder.PathOf("shift.so")}", $"CLOCK_SHIFT={_folder.PathOf("shift")}"];

    /// <summary>What the child's clock shows.</summary>
    public DateTimeOffset Now => TimeProvider.System.GetUtcNow().AddSeconds(_shiftSeconds);

    public static async Task<ShiftedClock> CreateAsync()
    {
        var clock = new ShiftedClock();
        using var gcc = ChildProcess.Start(
            "gcc", "-shared", "-fPIC", "-o", clock._folder.PathOf("shift.so"), clock._folder.Write("shift.c", Source));
        Assert.True(await gcc.WaitForExitAsync() == 0, gcc.Output);
        return clock;
    }

    public void Advance(int seconds)
    {
        using var file = File.OpenHandle(_folder.PathOf("shift"), FileMode.OpenOrCreate, FileAccess.Write);
        RandomAccess.Write(file, BitConverter.GetBytes(_shiftSeconds += seconds), 0);
    }

    /// <summary>To within the second after that time, from where it runs on.</summary>
    public void Set(DateTimeOffset time) => Advance((int)Math.Ceiling((time - Now).TotalSeconds));

    public void Dispose() => _folder.Dispose();
}
