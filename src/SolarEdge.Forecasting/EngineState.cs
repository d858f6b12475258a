using System.IO.Compression;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SolarEdge.Physics;

namespace SolarEdge.Forecasting;

/// <summary>
/// Saves all that an engine has learned, and makes an engine that goes on from there with the same bytes. It is a cache, not
/// a format: only the same build reads it, for the same site and options, since any other may learn something else.
/// </summary>
internal static class EngineState
{
    private const int BufferBytes = 1 << 16;

    /// <param name="note">A plain value that is saved with it.</param>
    public static void Save<T>(Engine engine, Site site, EngineOptions options, T note, Stream stream)
    {
        // What is large is noisy, and has few long repeats to search for.
        var runs = new ZLibCompressionOptions { CompressionStrategy = ZLibCompressionStrategy.RunLengthEncoding };
        using var packed = new BufferedStream(new GZipStream(stream, runs, leaveOpen: true), BufferBytes);
        var state = new StateStream(packed, isReading: false);
        foreach ((string fingerprint, _) in Fingerprints(site, options))
            state.Text(fingerprint);
        engine.Persist(state.Value(ref note));
    }

    /// <exception cref="InvalidDataException">It is of no use. The message says why, as in "it is damaged".</exception>
    public static (Engine Engine, T Note) Restore<T>(Site site, EngineOptions options, Stream stream)
    {
        using var packed = new BufferedStream(new GZipStream(stream, CompressionMode.Decompress, leaveOpen: true), BufferBytes);
        var state = new StateStream(packed, isReading: true);
        string? mismatch;
        try
        {
            mismatch = Fingerprints(site, options).FirstOrDefault(part => state.Text(null) != part.Fingerprint).Mismatch;
            if (mismatch is null)
            {
                var engine = new Engine(site, options);
                T note = state.Pass(default(T)!);
                engine.Persist(state);
                // Reading past the end makes gzip compare its checksum.
                if (packed.ReadByte() < 0)
                    return (engine, note);
            }
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // Before the checksum is reached, wrong bytes can trip anything.
            throw new InvalidDataException("it is damaged", error);
        }
        throw new InvalidDataException(mismatch ?? "it is damaged");
    }

    private static (string Fingerprint, string Mismatch)[] Fingerprints(Site site, EngineOptions options)
    {
        static string Join(params IEnumerable<object?> parts) => string.Join('|', parts);
        var prior = new MemoryStream();
        options.Prior?.Write(prior);
        return
        [
            // A module's id is a hash of its code and resources.
            (Join(typeof(Engine).Module.ModuleVersionId, typeof(Location).Module.ModuleVersionId,
                RuntimeInformation.ProcessArchitecture, RuntimeFeature.IsDynamicCodeSupported), "another version saved it"),
            (Join(site.Id, site.Location), "it is of another site or place"),
            (site.Plant is { } plant ? Join([.. plant.Inverters, .. plant.Arrays, .. plant.Horizon]) : "",
                "the plant has changed"),
            (Join([site.ExportLimit, .. site.Exclusions]), "the export limit or an excluded period has changed"),
            (Join([options.Method, options.Horizon, options.Step, options.Origin.UtcTicks, .. options.Targets,
                Convert.ToBase64String(prior.ToArray())]), "the method or the horizon has changed"),
        ];
    }
}
