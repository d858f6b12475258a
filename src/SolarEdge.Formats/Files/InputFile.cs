using System.IO.Compression;
using System.Text;

namespace SolarEdge.Formats;

/// <summary>A user's text file, plain or gzipped, in UTF-8 or in the encoding that its byte-order mark names.</summary>
public sealed class InputFile
{
    // UTF-32's mark begins with UTF-16's, so it is tried first.
    private static readonly Encoding[] MarkedEncodings =
        [Encoding.UTF8, Encoding.UTF32, new UTF32Encoding(bigEndian: true, true), Encoding.Unicode, Encoding.BigEndianUnicode];

    private readonly string _path;

    /// <summary>The contents of a pipe, which cannot be read twice.</summary>
    private readonly byte[]? _piped;

    private readonly Encoding? _unmarked;

    private InputFile(string path, byte[]? piped, Encoding? unmarked) => (_path, _piped, _unmarked) = (path, piped, unmarked);

    /// <summary>The path, fit for a message.</summary>
    public string Name => UserText.Printable(_path);

    /// <param name="encoding">That of a file without a byte-order mark; null for UTF-8.</param>
    /// <exception cref="InputException">The file is absent or may not be read.</exception>
    public static InputFile Open(string path, Encoding? encoding = null)
    {
        try
        {
            using var file = OpenShared(path);
            if (file.CanSeek)
                return new InputFile(path, null, encoding);
            var copy = new MemoryStream();
            file.CopyTo(copy);
            return new InputFile(path, copy.ToArray(), encoding);
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException or ArgumentException)
        {
            string name = $"\"{UserText.Printable(path)}\"";
            throw Directory.Exists(path) ? new InputException($"{name} is a folder.", "Name a file.")
                : !File.Exists(path) ? new InputException($"There is no file {name}.", "Check the path.")
                : new InputException($"The file {name} may not be read.", "Check its owner and permissions.");
        }
    }

    /// <summary>Gives the text from its beginning to <paramref name="read"/>, as UTF-8 without a byte-order mark.</summary>
    /// <exception cref="InputException">The file is not text, or its compression is damaged.</exception>
    public T Read<T>(Func<Stream, T> read)
    {
        try
        {
            using var text = OpenText();
            return read(text);
        }
        catch (InvalidDataException)
        {
            throw new InputException($"{Name}: The gzip data is damaged or cut short.", "Copy or compress the file again.");
        }
    }

    internal Stream OpenText()
    {
        Span<byte> head = stackalloc byte[64];
        using (var peek = Decompress())
            head = head[..peek.ReadAtLeast(head, head.Length, throwOnEndOfStream: false)];
        foreach (var encoding in MarkedEncodings)
        {
            if (!head.StartsWith(encoding.Preamble))
                continue;
            var text = Decompress();
            text.ReadExactly(head[..encoding.Preamble.Length]);
            return encoding == Encoding.UTF8 ? text : Encoding.CreateTranscodingStream(text, encoding, Encoding.UTF8);
        }
        if (_unmarked is not null)
            return Encoding.CreateTranscodingStream(Decompress(), _unmarked, Encoding.UTF8);
        return head.Contains((byte)0)
            ? throw new InputException(
                $"{Name}: This is not a text file, or it is UTF-16 without a byte-order mark.",
                "Save it as UTF-8 text, plain or gzipped; a workbook or zip archive cannot be read.")
            : Decompress();
    }

    private static FileStream OpenShared(string path) => new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);

    internal Stream Decompress()
    {
        Stream bytes = _piped is null ? OpenShared(_path) : new MemoryStream(_piped);
        bool gzipped = bytes.ReadByte() == 0x1f && bytes.ReadByte() == 0x8b;
        bytes.Position = 0;
        return gzipped ? new GZipStream(bytes, CompressionMode.Decompress) : bytes;
    }
}
