using System.Diagnostics;
using System.Globalization;
using System.Numerics;
using SolarEdge.Testing;

namespace SolarEdge.Benchmarks.Studies;

/// <summary>A program that has run to its end on one core, with what GNU time says that it took.</summary>
internal sealed record TimedRun(double CpuS, double WallS, double PeakMib)
{
    /// <exception cref="IOException">The program failed.</exception>
    public static TimedRun Of(params string[] command)
    {
        using var scratch = new ScratchFolder();
        string report = scratch.PathOf("time");
        using var self = Process.GetCurrentProcess();
        int core = OperatingSystem.IsLinux() ? BitOperations.Log2((nuint)self.ProcessorAffinity) : 0;
        string[] arguments = ["-f", "%U %S %e %M", "-o", report, "taskset", "-c", $"{core}", .. command];
        using var process = Process.Start(new ProcessStartInfo("/usr/bin/time", arguments) { RedirectStandardError = true })!;
        string log = process.StandardError.ReadToEnd();
        process.WaitForExit();
        if (process.ExitCode != 0)
            throw new IOException($"{command[0]} ended with status {process.ExitCode}:\n{log}");
        double[] figures = [.. File.ReadAllText(report).Split(' ').Select(x => double.Parse(x, CultureInfo.InvariantCulture))];
        return new(figures[0] + figures[1], figures[2], figures[3] / 1024);
    }
}
