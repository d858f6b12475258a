using System.IO.Compression;

namespace SolarEdge.Formats;

/// <summary>A command's result. A file is written beside its target and takes its place only when it is complete.</summary>
internal static class OutputFile
{
    private const int BufferSize = 1 << 16;

    /// <param name="path">Null for <paramref name="standardOutput"/>. A name that ends in .gz is compressed.</param>
    /// <param name="inputs">Files that must not be replaced.</param>
    public static void Write(
        string? path, TextWriter standardOutput, string?[] inputs, Action<TextWriter> write, string option = "--out")
    {
        if (path is null or "-")
        {
            // The console's own writer flushes at every row.
            using var buffered = standardOutput == Console.Out
                ? new StreamWriter(Console.OpenStandardOutput(), null, BufferSize)
                : null;
            write(buffered ?? standardOutput);
            return;
        }
        WriteBytes(path, inputs, file =>
        {
            using var writer = new StreamWriter(file, null, BufferSize, leaveOpen: true);
            write(writer);
        }, option);
    }

    public static void WriteBytes(string path, string?[] inputs, Action<Stream> write, string option = "--out")
    {
        string name = $"{option} \"{UserText.Printable(path)}\"";
        string target = IsDevice(Path.GetFullPath(path)) ? Path.GetFullPath(path) : Resolve(path);
        if (Directory.Exists(target))
            throw new InputException($"{name} is a folder.", "Name a file.");
        if (inputs.Any(input => input is not null && Resolve(input) == target))
            throw new InputException($"{name} is also an input.", "Name another file.");

        var inPlace = OpenDeviceOrPipe(target, name);
        string? draft = inPlace is null ? $"{target}.{Environment.ProcessId}.partial" : null;
        var file = inPlace ?? Open(draft!, FileMode.Create, name);
        try
        {
            bool compress = path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase);
            using (Stream stream = compress ? new GZipStream(file, CompressionLevel.Fastest) : file)
                write(stream);
            if (draft is not null)
                File.Move(draft, target, overwrite: true);
        }
        finally
        {
            if (draft is not null)
                File.Delete(draft);
        }
    }

    /// <summary>Such as /dev/null, /dev/stdout and a shell's process substitution, which must not be replaced.</summary>
    private static bool IsDevice(string fullPath) =>
        Path.GetDirectoryName(fullPath) is "/dev" or "/dev/fd" or "/dev/pts" or "/proc/self/fd";

    private static string Resolve(string path) => new FileInfo(path) is { LinkTarget: not null } link
        ? link.ResolveLinkTarget(returnFinalTarget: true)!.FullName
        : Path.GetFullPath(path);

    /// <summary>Null for a regular file. To .NET, a named pipe is an empty file that, once open, cannot seek.</summary>
    private static FileStream? OpenDeviceOrPipe(string target, string name)
    {
        if (!IsDevice(target) && new FileInfo(target) is not { Exists: true, Length: 0 })
            return null;
        var stream = Open(target, FileMode.Open, name);
        if (IsDevice(target) || !stream.CanSeek)
            return stream;
        stream.Dispose();
        return null;
    }

    private static FileStream Open(string path, FileMode mode, string name)
    {
        try
        {
            return new FileStream(path, mode, FileAccess.Write, FileShare.ReadWrite, 0);
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"{name} cannot be written.", "Check that its folder exists and that you may write there.");
        }
    }
}
