using System.Runtime.InteropServices;
using SolarEdge.Feeds.Grids;

namespace SolarEdge.Feeds.Grib;

/// <summary>The functions of ecCodes that are used. A C long is as wide as a pointer on Linux.</summary>
internal static unsafe partial class EcCodes
{
    private const string Library = NativeLibraries.EcCodes;

    [ThreadStatic]
    private static bool _assertionFailed;

    static EcCodes()
    {
        NativeLibraries.Require(Library);
        // Left alone, the library logs to standard error, and ends the process when an assertion fails.
        SetLogger(DefaultContext(), &IgnoreLog);
        SetAssertionHandler(&NoteAssertion);
    }

    /// <summary>Not every build of the library is safe for threads.</summary>
    public static Lock Gate { get; } = new();

    /// <summary>Whether an assertion failed on this thread since the last call.</summary>
    public static bool TakeFailedAssertion()
    {
        bool failed = _assertionFailed;
        _assertionFailed = false;
        return failed;
    }

    [LibraryImport(Library, EntryPoint = "codes_handle_new_from_message_copy")]
    public static partial nint NewHandle(nint context, ReadOnlySpan<byte> message, nuint length);

    [LibraryImport(Library, EntryPoint = "codes_handle_delete")]
    public static partial int DeleteHandle(nint handle);

    [LibraryImport(Library, EntryPoint = "codes_get_long", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int GetLong(nint handle, string key, out nint value);

    [LibraryImport(Library, EntryPoint = "codes_set_long", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int SetLong(nint handle, string key, nint value);

    [LibraryImport(Library, EntryPoint = "codes_get_double", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int GetDouble(nint handle, string key, out double value);

    [LibraryImport(Library, EntryPoint = "codes_set_double", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int SetDouble(nint handle, string key, double value);

    [LibraryImport(Library, EntryPoint = "codes_get_string", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int GetString(nint handle, string key, Span<byte> text, ref nuint length);

    [LibraryImport(Library, EntryPoint = "codes_get_size", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int GetSize(nint handle, string key, out nuint size);

    [LibraryImport(Library, EntryPoint = "codes_get_double_array", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int GetDoubles(nint handle, string key, Span<double> values, ref nuint length);

    [LibraryImport(Library, EntryPoint = "codes_context_get_default")]
    private static partial nint DefaultContext();

    [LibraryImport(Library, EntryPoint = "grib_context_set_logging_proc")]
    private static partial void SetLogger(nint context, delegate* unmanaged<nint, int, nint, void> logger);

    [LibraryImport(Library, EntryPoint = "codes_set_codes_assertion_failed_proc")]
    private static partial void SetAssertionHandler(delegate* unmanaged<nint, void> handler);

    [UnmanagedCallersOnly]
    private static void IgnoreLog(nint context, int level, nint message)
    {
    }

    [UnmanagedCallersOnly]
    private static void NoteAssertion(nint message) => _assertionFailed = true;
}
