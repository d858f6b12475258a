namespace SolarEdge.Storage;

/// <summary>The right to write a directory's store. The kernel drops it with the process, so a crash leaves none.</summary>
public sealed class StoreLock : IDisposable
{
    public const string FileName = "solaredge.lock";

    // .NET reports these with Linux's errno.
    private const int InputOutputError = 5, HeldByAnother = 11, NoSpace = 28, ReadOnlyFileSystem = 30, OverQuota = 122;

    private readonly FileStream _file;

    private StoreLock(string directory, FileStream file) => (StorePath, _file) = (Store.PathIn(directory), file);

    internal string StorePath { get; }

    public static StoreLock Take(string directory)
    {
        string path = Path.Combine(directory, FileName);
        try
        {
            Directory.CreateDirectory(directory);
            try
            {
                return new(directory, new FileStream(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None));
            }
            catch (IOException error) when (error.HResult == ReadOnlyFileSystem && File.Exists(path))
            {
                return new(directory, new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.None));
            }
        }
        catch (IOException error) when (error.HResult == HeldByAnother)
        {
            throw new StoreException(
                $"Another solaredge is already running on {directory}. Stop it, or give this one its own [storage] directory.",
                error)
            { IsInUse = true };
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new StoreException(
                $"Cannot write to {directory}: {error.Message.TrimEnd('.')}. Make it a directory that this user may write to, "
                + "or change [storage] directory.", error)
            { MayPass = error.HResult is InputOutputError or NoSpace or ReadOnlyFileSystem or OverQuota };
        }
    }

    public void Dispose() => _file.Dispose();
}
