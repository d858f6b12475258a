using System.Runtime.InteropServices;

namespace SolarEdge.Formats;

/// <summary>Splits UTF-8 into lines without decoding it, in bounded memory.</summary>
/// <param name="maxBytes">A longer line is cut to just over this length, so that its reader can refuse it.</param>
internal sealed class LineReader(Stream text, int maxBytes)
{
    private readonly byte[] _chunk = new byte[1 << 16];
    private readonly List<byte> _line = [];
    private int _position, _filled;
    private bool _afterCarriageReturn;

    /// <summary>The current line's number, from 1.</summary>
    public int Number { get; private set; }

    public ReadOnlySpan<byte> Current => CollectionsMarshal.AsSpan(_line);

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
        _line.Clear();
        while (true)
        {
            if (_position == _filled)
                (_position, _filled) = (0, text.Read(_chunk));
            if (_filled == 0)
                return _line.Count > 0;
            if (_afterCarriageReturn && _chunk[_position] == '\n')
                _position++;
            var rest = _chunk.AsSpan(_position.._filled);
            int end = rest.IndexOfAny("\r\n"u8);
            var part = end < 0 ? rest : rest[..end];
            _line.AddRange(part[..Math.Min(part.Length, maxBytes + 1 - _line.Count)]);
            _position = end < 0 ? _filled : _position + end + 1;
            _afterCarriageReturn = end >= 0 && rest[end] == '\r';
            if (end >= 0)
                return true;
        }
    }
}
