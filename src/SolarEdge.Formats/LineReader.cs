using System.Runtime.InteropServices;

namespace SolarEdge.Formats;

/// <summary>Splits UTF-8 into lines without decoding it, in bounded memory.</summary>
/// <param name="maxBytes">A longer line is cut to just over this length, so that its reader can refuse it.</param>
internal sealed class LineReader(Stream text, int maxBytes)
{
    private readonly byte[] chunk = new byte[1 << 16];
    private readonly List<byte> line = [];
    private int position, filled;
    private bool afterCarriageReturn;

    /// <summary>The current line's number, from 1.</summary>
    public int Number { get; private set; }

    public ReadOnlySpan<byte> Current => CollectionsMarshal.AsSpan(line);

    /// <summary>Moves to the next line that is not blank.</summary>
    public bool MoveNext()
    {
        while (ReadLine())
        {
            Number++;
            if (Current.ContainsAnyExcept(" \t"u8))
                return true;
        }
        return false;
    }

    private bool ReadLine()
    {
        line.Clear();
        while (true)
        {
            if (position == filled)
                (position, filled) = (0, text.Read(chunk));
            if (filled == 0)
                return line.Count > 0;
            if (afterCarriageReturn && chunk[position] == '\n')
                position++;
            var rest = chunk.AsSpan(position..filled);
            int end = rest.IndexOfAny("\r\n"u8);
            var part = end < 0 ? rest : rest[..end];
            line.AddRange(part[..Math.Min(part.Length, maxBytes + 1 - line.Count)]);
            position = end < 0 ? filled : position + end + 1;
            afterCarriageReturn = end >= 0 && rest[end] == '\r';
            if (end >= 0)
                return true;
        }
    }
}
