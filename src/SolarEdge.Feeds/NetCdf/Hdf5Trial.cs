using System.ComponentModel;
using System.Diagnostics;

namespace SolarEdge.Feeds.NetCdf;

/// <summary>
/// Lets ncdump open a netCDF-4 file first. HDF5 can crash or loop on damaged metadata, which is too intricate to check here;
/// in a process of its own, that costs only the file.
/// </summary>
internal static class Hdf5Trial
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(1);

    /// <exception cref="InputException">The file's metadata cannot be read.</exception>
    public static void Check(string fullPath)
    {
        using var ncdump = new Process
        {
            StartInfo = new("ncdump", ["-h", fullPath]) { RedirectStandardOutput = true, RedirectStandardError = true },
        };
        try
        {
            ncdump.Start();
        }
        catch (Win32Exception)
        {
            throw new InputException("netCDF-4 files need ncdump, which is not installed.", "Run: sudo apt install netcdf-bin");
        }
        ncdump.BeginOutputReadLine();
        ncdump.BeginErrorReadLine();
        if (!ncdump.WaitForExit(Patience))
            ncdump.Kill();
        else if (ncdump.ExitCode == 0)
            return;
        throw new InputException("The file is damaged or cut short: ncdump -h cannot read it.", "Fetch it again.");
    }
}
