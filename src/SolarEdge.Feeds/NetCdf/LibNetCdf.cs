using System.Runtime.InteropServices;
using SolarEdge.Feeds.Grids;

namespace SolarEdge.Feeds.NetCdf;

/// <summary>
/// The functions of libnetcdf that are used. Each returns 0 on success, and must be called within <see cref="Enter"/>.
/// </summary>
internal static unsafe partial class LibNetCdf
{
    public const int Global = -1;
    public const int MaxNameBytes = 257;
    public const int MaxDimensions = 1024;

    private const string Library = NativeLibraries.NetCdf;

    private static readonly Lock Gate = new();
    private static readonly nint SetHdf5ErrorPrinter;

    [ThreadStatic]
    private static bool _silenced;

    static LibNetCdf()
    {
        nint library = NativeLibraries.Require(Library);
        NativeLibrary.TryGetExport(library, "H5Eset_auto2", out SetHdf5ErrorPrinter);
        // After a damaged file, HDF5's clean-up at exit fails aloud. Files are only read, so it has nothing to save.
        if (NativeLibrary.TryGetExport(library, "H5dont_atexit", out nint skipCleanUp))
            _ = ((delegate* unmanaged<int>)skipCleanUp)();
    }

    /// <summary>
    /// The library is not safe for threads, and it stops HDF5's error dumps only on the first thread that calls it.
    /// </summary>
    public static Lock.Scope Enter()
    {
        var scope = Gate.EnterScope();
        if (!_silenced && SetHdf5ErrorPrinter != 0)
            _silenced = ((delegate* unmanaged<long, nint, nint, int>)SetHdf5ErrorPrinter)(0, 0, 0) >= 0;
        return scope;
    }

    [LibraryImport(Library, EntryPoint = "nc_open", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int Open(string path, int mode, out int file);

    [LibraryImport(Library, EntryPoint = "nc_close")]
    public static partial int Close(int file);

    [LibraryImport(Library, EntryPoint = "nc_strerror")]
    public static partial nint ErrorText(int status);

    [LibraryImport(Library, EntryPoint = "nc_inq_nvars")]
    public static partial int CountVariables(int file, out int count);

    [LibraryImport(Library, EntryPoint = "nc_inq_var")]
    public static partial int DescribeVariable(
        int file, int variable, Span<byte> name, out int type, out int rank, Span<int> dimensions, nint attributeCount);

    [LibraryImport(Library, EntryPoint = "nc_inq_dim")]
    public static partial int DescribeDimension(int file, int dimension, Span<byte> name, out nuint length);

    [LibraryImport(Library, EntryPoint = "nc_inq_att", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int DescribeAttribute(int file, int variable, string name, out int type, out nuint length);

    [LibraryImport(Library, EntryPoint = "nc_get_att_text", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int GetAttributeText(int file, int variable, string name, Span<byte> text);

    [LibraryImport(Library, EntryPoint = "nc_get_att_string", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int GetAttributeString(int file, int variable, string name, out nint text);

    [LibraryImport(Library, EntryPoint = "nc_free_string")]
    public static partial int FreeStrings(nuint count, ref nint text);

    [LibraryImport(Library, EntryPoint = "nc_get_att_double", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int GetAttributeNumbers(int file, int variable, string name, Span<double> numbers);

    [LibraryImport(Library, EntryPoint = "nc_get_vara_double")]
    public static partial int GetNumbers(
        int file, int variable, ReadOnlySpan<nuint> start, ReadOnlySpan<nuint> count, Span<double> numbers);

    [LibraryImport(Library, EntryPoint = "nc_get_vara_text")]
    public static partial int GetText(
        int file, int variable, ReadOnlySpan<nuint> start, ReadOnlySpan<nuint> count, Span<byte> text);
}
