using System.IO.Compression;
using SolarEdge.Formats;

namespace SolarEdge.Commands;

/// <summary>A command's result. A file is written beside its target and takes its place only when it is complete.</summary>
internal static class OutputFile
{
    private const int BufferSize = 1 << 16;

    /// <param name="path">Null for <paramref name="standardOutput"/>. A name that ends in .gz is compressed.</param>
    /// <param name="inputs">Files that must not be replaced.</param>
    public static void Write(string? path, TextWriter standardOutput, string?[] inputs, Action<TextWriter> write)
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
        });
    }

    public static void WriteBytes(string path, string?[] inputs, Action<Stream> write)
    {
        string name = $"--out \"{UserText.Printable(path)}\"";
        string target = IsDevice(Path.GetFullPath(path)) ? Path.GetFullPath(path) : Resolve(path);
        if (Directory.Exists(target))
            throw new InputException($"{name} is a folder.", "Name a file.");
        if (inputs.Any(input => input is not null && Resolve(input) == target))
            throw new InputException($"{name} is also an input.", "Name another file.");

        string? draft = IsDevice(target) ? null : $"{target}.{Environment.ProcessId}.partial";
        var file = Create(draft ?? target, name);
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

    private static FileStream Create(string path, string name)
    {
        try
        {
            return new FileStream(
                path, IsDevice(path) ? FileMode.Open : FileMode.Create, FileAccess.Write, FileShare.ReadWrite, 0);
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"{name} cannot be written.", "Check that its folder exists and that you may write there.");
        }
    }
}
