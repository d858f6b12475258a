namespace SolarEdge.EndToEnd.Tests;

/// <summary>
/// Kills a child process at a chosen one of its writes and flushes, through a preloaded library that counts them down in a file.
/// A kill by the clock would hit another write each time, and mostly none.
/// </summary>
internal sealed class WriteFuse : IDisposable
{
    private const string Source = """
        #define _GNU_SOURCE
        #include <fcntl.h>
        #include <signal.h>
        #include <stdio.h>
        #include <stdlib.h>
        #include <string.h>
        #include <sys/mman.h>
        #include <sys/syscall.h>
        #include <unistd.h>

        static volatile struct { long left, database_only; } *fuse;

        __attribute__((constructor)) static void map(void) {
            fuse = mmap(0, sizeof *fuse, PROT_READ | PROT_WRITE, MAP_SHARED, open(getenv("WRITE_FUSE"), O_RDWR), 0);
        }

        static int is_database(int file) {
            char link[32], path[4096];
            snprintf(link, sizeof link, "/proc/self/fd/%d", file);
            ssize_t length = readlink(link, path, sizeof path);
            return length > 3 && memcmp(path + length - 3, ".db", 3) == 0;
        }

        static void burn(int file) {
            if (fuse && fuse->left > 0 && (!fuse->database_only || is_database(file))
                && __atomic_sub_fetch(&fuse->left, 1, __ATOMIC_SEQ_CST) == 0)
                kill(getpid(), SIGKILL);
        }

        ssize_t pwrite64(int file, const void *bytes, size_t count, off64_t offset) {
            burn(file);
            return syscall(SYS_pwrite64, file, bytes, count, offset);
        }

        int fsync(int file) {
            burn(file);
            return syscall(SYS_fsync, file);
        }
        """;

    private readonly ScratchFolder _folder = new();

    private WriteFuse() => Arm(0);

    /// <summary>Whether it has killed since it was armed.</summary>
    public bool HasBlown => BitConverter.ToInt64(File.ReadAllBytes(_folder.PathOf("fuse"))) <= 0;

    public static async Task<WriteFuse> CreateAsync()
    {
        var fuse = new WriteFuse();
        using var gcc = ChildProcess.Start(
            "gcc", "-shared", "-fPIC", "-o", fuse._folder.PathOf("fuse.so"), fuse._folder.Write("fuse.c", Source));
        Assert.True(await gcc.WaitForExitAsync() == 0, gcc.Output);
        return fuse;
    }

    /// <summary>Variables for a child that has this fuse and that clock.</summary>
    public string[] EnvironmentWith(ShiftedClock clock) =>
    [
        .. clock.Environment.Select(
            variable => variable.Replace("LD_PRELOAD=", $"LD_PRELOAD={_folder.PathOf("fuse.so")}:", StringComparison.Ordinal)),
        $"WRITE_FUSE={_folder.PathOf("fuse")}",
    ];

    /// <param name="write">Counted from 1. The child dies just before it.</param>
    /// <param name="inCheckpoint">Count only writes to the database itself, which are those of a checkpoint.</param>
    public void Arm(long write, bool inCheckpoint = false)
    {
        using var file = File.OpenHandle(_folder.PathOf("fuse"), FileMode.OpenOrCreate, FileAccess.Write);
        RandomAccess.Write(file, BitConverter.GetBytes(inCheckpoint ? 1L : 0L), sizeof(long));
        RandomAccess.Write(file, BitConverter.GetBytes(write), 0);
    }

    public void Dispose() => _folder.Dispose();
}
