using System.Buffers.Binary;
using Microsoft.Win32.SafeHandles;

namespace SolarEdge.Storage.Recovery;

/// <summary>
/// The pages of an SQLite file as its log amends them, read without SQLite, which stops at the first bad one. The
/// layouts are those of "Database File Format", sqlite.org/fileformat2.html.
/// </summary>
internal sealed class PageFile : IDisposable
{
    /// <summary>Every store has SQLite's default, so the header need not have survived.</summary>
    public const int PageBytes = 4096;

    private const int LogHeaderBytes = 32, FrameHeaderBytes = 24;

    private readonly SafeFileHandle _file;
    private readonly SafeFileHandle? _log;
    private readonly Dictionary<long, long> _logOffsets = [];

    public PageFile(string path)
    {
        _file = File.OpenHandle(path, share: FileShare.ReadWrite);
        Count = RandomAccess.GetLength(_file) / PageBytes;
        if (File.Exists(path + "-wal"))
            IndexLog(_log = File.OpenHandle(path + "-wal", share: FileShare.ReadWrite));
    }

    /// <summary>Pages are numbered from 1.</summary>
    public long Count { get; private set; }

    public static uint Word(ReadOnlySpan<byte> bytes, int offset) => BinaryPrimitives.ReadUInt32BigEndian(bytes[offset..]);

    /// <returns>False if there is no such page, or the medium cannot give it.</returns>
    public bool TryRead(long number, Span<byte> page)
    {
        try
        {
            return number >= 1 && PageBytes == (_logOffsets.TryGetValue(number, out long offset)
                ? RandomAccess.Read(_log!, page, offset)
                : RandomAccess.Read(_file, page, (number - 1) * PageBytes));
        }
        catch (IOException)
        {
            return false;
        }
    }

    /// <summary>The pages that are known to be free. They still hold rows that were deleted.</summary>
    public HashSet<long> FreePages()
    {
        HashSet<long> free = [];
        byte[] page = new byte[PageBytes];
        if (!TryRead(1, page) || !page.AsSpan().StartsWith("SQLite format 3"u8))
            return free;
        for (long trunk = Word(page, 32); TryRead(trunk, page) && Word(page, 4) <= PageBytes / 4 - 2 && free.Add(trunk);
            trunk = Word(page, 0))
        {
            for (int leaf = 0; leaf < Word(page, 4); leaf++)
                free.Add(Word(page, 8 + 4 * leaf));
        }
        return free;
    }

    public void Dispose()
    {
        _file.Dispose();
        _log?.Dispose();
    }

    /// <summary>Takes the committed frames that bear the log's salt. Rows are checked one by one, so checksums are not.</summary>
    private void IndexLog(SafeFileHandle log)
    {
        byte[] header = new byte[LogHeaderBytes], frame = new byte[FrameHeaderBytes];
        List<(long Page, long Offset)> uncommitted = [];
        long mostPages = Count + RandomAccess.GetLength(log) / PageBytes;
        try
        {
            RandomAccess.Read(log, header, 0);
            for (long at = LogHeaderBytes; RandomAccess.Read(log, frame, at) == frame.Length; at += frame.Length + PageBytes)
            {
                if (!frame.AsSpan(8, 8).SequenceEqual(header.AsSpan(16, 8)))
                    continue;
                uncommitted.Add((Word(frame, 0), at + frame.Length));
                if (Word(frame, 4) == 0)
                    continue;
                foreach (var (page, offset) in uncommitted)
                    _logOffsets[page] = offset;
                uncommitted.Clear();
                Count = Math.Max(Count, Math.Min(Word(frame, 4), mostPages));
            }
        }
        catch (IOException)
        {
            // The frames before an unreadable sector still count.
        }
    }
}
