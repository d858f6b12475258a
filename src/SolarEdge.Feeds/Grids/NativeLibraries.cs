using System.Runtime.InteropServices;

namespace SolarEdge.Feeds.Grids;

/// <summary>Loads the decoders on first use, by the versioned names that exist without Debian's -dev packages.</summary>
internal static class NativeLibraries
{
    public const string EcCodes = "eccodes";
    public const string NetCdf = "netcdf";
    public const string Bzip2 = "bz2";

    static NativeLibraries() => NativeLibrary.SetDllImportResolver(typeof(NativeLibraries).Assembly, (name, _, _) => Load(name));

    /// <exception cref="InputException">The library is not installed.</exception>
    public static nint Require(string library) => Load(library) is not 0 and var handle ? handle : throw Missing(library);

    private static InputException Missing(string library) => library switch
    {
        EcCodes => new("GRIB files need the ecCodes library, which is not installed.", "Run: sudo apt install libeccodes0"),
        NetCdf => new("netCDF files need libnetcdf, which is not installed.", "Run: sudo apt install netcdf-bin"),
        _ => new("bzip2 files need libbz2, which is not installed.", "Run: sudo apt install libbz2-1.0"),
    };

    private static nint Load(string library)
    {
        IEnumerable<string> names = library switch
        {
            EcCodes => ["libeccodes.so.0", "libeccodes.so.0d", "libeccodes.so"],
            // The number rises with most releases: 15 in Ubuntu 20.04, 19 in Debian 12.
            NetCdf => Enumerable.Range(13, 18).Reverse().Select(version => $"libnetcdf.so.{version}").Append("libnetcdf.so"),
            Bzip2 => ["libbz2.so.1.0", "libbz2.so.1"],
            _ => [],
        };
        return names.Select(name => NativeLibrary.TryLoad(name, out nint handle) ? handle : 0).FirstOrDefault(h => h != 0);
    }
}
