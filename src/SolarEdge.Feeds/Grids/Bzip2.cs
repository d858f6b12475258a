using System.Runtime.InteropServices;

namespace SolarEdge.Feeds.Grids;

/// <summary>Unpacks bzip2, in which DWD publishes, with the system's libbz2.</summary>
internal static unsafe partial class Bzip2
{
    private const string Library = NativeLibraries.Bzip2;
    private const int Ok = 0, StreamEnd = 4;
    private const int BufferBytes = 1 << 16;

    /// <summary>Reads every stream of the file: pbzip2 writes many, and users join DWD's files with cat.</summary>
    /// <exception cref="InvalidDataException">It is damaged or cut short.</exception>
    /// <exception cref="InputException">The library is not installed.</exception>
    public static void Unpack(Stream packed, Action<ReadOnlySpan<byte>> take)
    {
        NativeLibraries.Require(Library);
        byte[] input = new byte[BufferBytes], output = new byte[BufferBytes];
        fixed (byte* inputStart = input, outputStart = output)
        {
            // The library keeps the address of this state, which is why it lives on the stack.
            State state = default;
            while (Refill(&state, inputStart))
            {
                Check(Begin(&state, verbosity: 0, small: 0));
                try
                {
                    for (int status = Ok; status != StreamEnd;)
                    {
                        bool hasInput = Refill(&state, inputStart);
                        state.NextOut = outputStart;
                        state.AvailableOut = BufferBytes;
                        Check(status = Decompress(&state));
                        int count = BufferBytes - (int)state.AvailableOut;
                        if (status == Ok && count == 0 && !hasInput)
                            throw new InvalidDataException();
                        take(output.AsSpan(0, count));
                    }
                }
                finally
                {
                    _ = End(&state);
                }
            }
        }

        bool Refill(State* state, byte* start)
        {
            if (state->AvailableIn == 0)
            {
                state->NextIn = start;
                state->AvailableIn = (uint)packed.Read(input);
            }
            return state->AvailableIn > 0;
        }
    }

    private static void Check(int status)
    {
        if (status is not (Ok or StreamEnd))
            throw new InvalidDataException();
    }

    [LibraryImport(Library, EntryPoint = "BZ2_bzDecompressInit")]
    private static partial int Begin(State* state, int verbosity, int small);

    [LibraryImport(Library, EntryPoint = "BZ2_bzDecompress")]
    private static partial int Decompress(State* state);

    [LibraryImport(Library, EntryPoint = "BZ2_bzDecompressEnd")]
    private static partial int End(State* state);

    /// <summary>The library's bz_stream.</summary>
    [StructLayout(LayoutKind.Sequential)]
    private struct State
    {
        public byte* NextIn;
        public uint AvailableIn, TotalInLow, TotalInHigh;
        public byte* NextOut;
        public uint AvailableOut, TotalOutLow, TotalOutHigh;
        public nint Internal, Allocate, Free, Opaque;
    }
}
