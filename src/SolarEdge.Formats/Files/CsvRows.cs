using nietras.SeparatedValues;

namespace SolarEdge.Formats;

/// <summary>The loop over the rows of a CSV file, which puts the file and the line in front of every mistake.</summary>
internal static class CsvRows
{
    /// <returns>False to stop reading.</returns>
    public delegate bool Handler(SepReader.Row row, int line);

    /// <summary>Gives <paramref name="take"/> each row that is not blank, after the lines that are to be skipped.</summary>
    public static void Read(TextReader text, string name, Handler take, char separator = ',', int skippedLines = 0)
    {
        int line = 1;
        for (; line <= skippedLines; line++)
            text.ReadLine();
        string filler = separator + " \t\"\u001a";
        try
        {
            using var rows = Format(separator).From(text);
            for (; rows.MoveNext(); line++)
            {
                var row = rows.Current;
                // A stray quote would swallow the rows up to the next one.
                if (row.Span.ContainsAny('\r', '\n'))
                    throw UnclosedQuote();
                if (row.Span.ContainsAnyExcept(filler) && !take(row, line))
                    return;
            }
        }
        catch (Exception problem) when (problem is InputException or NotSupportedException)
        {
            throw (problem as InputException ?? UnclosedQuote()).At($"{name}:{line}");
        }

        static InputException UnclosedQuote() => new("A quote is not closed on its line.", "Close or remove it.");
    }

    /// <summary>The cells of one line, trimmed.</summary>
    public static string[] Split(string line, char separator)
    {
        if (!line.Contains('"'))
            return line.Split(separator, StringSplitOptions.TrimEntries);
        using var rows = Format(separator).FromText(line);
        return rows.MoveNext() ? [.. rows.Current[..].ToStringsArray().Select(cell => cell.Trim())] : [];
    }

    private static SepReaderOptions Format(char separator) => Sep.New(separator).Reader(options =>
        options with { HasHeader = false, DisableColCountCheck = true, Unescape = true, Trim = SepTrim.All });
}
