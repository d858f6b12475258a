using System.Text;

namespace SolarEdge.Formats.Measurements;

/// <summary>A measurement file whose format and header have been found. Its rows may be gone through several times.</summary>
internal sealed class Table
{
    private const int MaxHeadLines = 120;
    private const int MaxLineLength = 1 << 20;
    private const string HeaderRemedy =
        "Begin the file with a header such as start,end,ghi, or name the time column with --time.";

    private readonly InputFile _file;
    private readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> _headLines;

    private Table(InputFile file, LoggerFormat format, Header header, Conventions conventions, IEnumerable<string> headLines)
    {
        (_file, Format, Header, Conventions) = (file, format, header, conventions);
        _headLines = headLines.ToHashSet(StringComparer.Ordinal).GetAlternateLookup<ReadOnlySpan<char>>();
    }

    public string Name => _file.Name;

    public LoggerFormat Format { get; }

    public Header Header { get; }

    /// <summary>The user's, filled in with those that the format states.</summary>
    public Conventions Conventions { get; }

    public static Table Open(InputFile file, Conventions given)
    {
        var lines = file.Read(text => Head(Decode(text), file.Name));
        if (lines.All(string.IsNullOrWhiteSpace))
            throw new InputException($"{file.Name}: The file is empty.", HeaderRemedy);
        if (lines[0].StartsWith('{'))
            throw new InputException($"{file.Name}: This is JSON, not a table.", "Give a file of products with --products.");
        var format = LoggerFormat.Of(lines, file.Name);
        if (format.Rewrite is { } rewrite)
            lines = [.. lines.Select(rewrite)];
        var header = Header.Find(lines, [.. given.Columns.Select(column => column.Title), .. given.TimeColumns])
            ?? throw new InputException($"{file.Name}: No row of titles stands above rows with a date.", HeaderRemedy);
        var conventions = given with
        {
            Zone = given.Zone ?? format.Zone,
            Stamp = given.Stamp ?? format.Stamp,
            MissingCodes = [.. given.MissingCodes, .. format.MissingCodes],
        };
        return new(file, format, header, conventions, lines.Take(header.LineCount));
    }

    /// <summary>Goes through the rows of data. Comments, and the header where files were joined, are passed over.</summary>
    public void ForEachRow(CsvRows.Handler take) => _file.Read(bytes =>
    {
        TextReader text = Format.Rewrite is { } rewrite
            ? new StringReader(string.Join('\n', Lines(Decode(bytes)).Select(rewrite)))
            : Decode(bytes);
        CsvRows.Read(text, Name, (row, line) =>
            (!char.IsAsciiDigit(row.Span[0]) && (row.Span is ['#', ' ', ..] || _headLines.Contains(row.Span.TrimStart('\ufeff'))))
            || take(row, line), Header.Separator, Header.LineCount);
        return true;
    });

    private static StreamReader Decode(Stream text) => new(text, Encoding.UTF8, false, bufferSize: 1 << 16);

    private static List<string> Head(TextReader text, string name) =>
    [
        .. Lines(text).Take(MaxHeadLines).Select((line, index) => line.Length <= MaxLineLength
            ? line
            : throw new InputException($"{name}:{index + 1}: The line is too long for a row of a table.", HeaderRemedy)),
    ];

    private static IEnumerable<string> Lines(TextReader text)
    {
        while (text.ReadLine() is { } line)
            yield return line;
    }
}
