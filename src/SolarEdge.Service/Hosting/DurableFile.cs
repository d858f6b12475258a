namespace SolarEdge.Service.Hosting;

/// <summary>Files beside the store that are replaced whole.</summary>
internal static class DurableFile
{
    /// <summary>Flushed and then renamed, so that a power cut leaves the old contents or the new.</summary>
    public static void Replace(string path, Action<Stream> write)
    {
        string draft = path + ".new";
        try
        {
            using (var file = File.Create(draft))
            {
                write(file);
                file.Flush(flushToDisk: true);
            }
            File.Move(draft, path, overwrite: true);
        }
        finally
        {
            File.Delete(draft);
        }
    }

    /// <summary>.NET reports a write past the process's file-size limit (EFBIG) as an argument out of range.</summary>
    public static bool IsFailure(Exception error) =>
        error is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException;
}
