using System.Globalization;

namespace SolarEdge.Formats.Measurements;

/// <summary>The lines above a table's data: any preamble, the titles, and rows of units and other remarks.</summary>
/// <param name="Remarks">The rows between the titles and the data.</param>
/// <param name="FirstRow">The first row of data; empty if there is none.</param>
/// <param name="TitleLine">Counted from 1.</param>
internal sealed record Header(char Separator, Title[] Titles, string[][] Remarks, string[] FirstRow, int TitleLine, int LineCount)
{
    private const string Separators = "\t;|,";
    private const int MaxListed = 60;

    /// <summary>The cells of a row, which is one more than the titles if only the rows end in a separator.</summary>
    public int Width { get; private init; }

    /// <param name="lines">The beginning of the file.</param>
    /// <param name="named">Titles that the user has given.</param>
    public static Header? Find(IReadOnlyList<string> lines, IReadOnlyList<string> named)
    {
        var tables = Separators
            .Where(separator => lines.Any(line => line.Contains(separator)))
            .Select(separator => (separator, rows: lines.Select(line => CellsOf(line, separator)).ToArray()))
            .ToList();
        // Each row is weighed once, however many of the rows above it are tried as the top.
        Dictionary<string[], (int, int)> merits = [];
        (int Known, int Distinct) MeritOf(string[] row) =>
            merits.TryGetValue(row, out var merit) ? merit : merits[row] = (Known(row, named), row.Distinct().Count());
        // A known title above a dated row is the surest sign. A preamble may well have a date of its own.
        foreach (var (needsKnown, needsDate) in ((bool, bool)[])[(true, true), (true, false), (false, true)])
        {
            foreach (var (separator, rows) in tables)
            {
                for (int top = 0; top < rows.Length; top++)
                {
                    if (At(rows, top, separator, MeritOf) is { } header
                        && (!needsKnown || MeritOf(rows[header.TitleLine - 1]).Known > 0)
                        && (!needsDate || header.FirstRow.Any(IsDate) || header.IndexOf("year") >= 0))
                        return header;
                }
            }
        }
        return null;
    }

    public static bool IsDate(string cell) => WrittenTime.Parse(cell) is not null || IsPeriod(cell);

    /// <summary>Two ISO 8601 times around a slash.</summary>
    public static bool IsPeriod(string cell) => cell.Split('/') is [var start, var end]
        && WrittenTime.Parse(start) is not null && WrittenTime.Parse(end) is not null;

    public int IndexOf(string key) => Array.FindIndex(Titles, title => title.Key == key);

    /// <summary>The column that an option names by its title, with or without the brackets at its end, or as #3.</summary>
    public int Named(string name, string option)
    {
        if (name is ['#', .. var digits] && int.TryParse(digits, NumberStyles.None, null, out int number))
        {
            return number >= 1 && number <= Titles.Length
                ? number - 1
                : throw new InputException($"{option} names column {number}, of {Titles.Length}.", Listing());
        }
        int[] found = [.. Enumerable.Range(0, Titles.Length).Where(column => Titles[column].Is(name))];
        if (found.Length == 0)
            found = [.. Enumerable.Range(0, Titles.Length).Where(column => Titles[column].Key == Title.KeyOf(name))];
        return found switch
        {
            [var column] => column,
            [] => throw new InputException($"{option} names {UserText.Quote(name)}, and there is no such column.", Listing()),
            _ => throw new InputException(
                $"The column {UserText.Quote(name)} appears twice.",
                $"Give {option} its number: {string.Join(" or ", found.Select(column => $"#{column + 1}"))}."),
        };
    }

    /// <summary>The titles with their numbers, to end a message.</summary>
    public string Listing() =>
        (Titles.Any(title => title.Text.Contains('\ufffd')) ? "The file is not UTF-8: give --encoding, as in windows-1252. " : "")
        + "The columns are:" + string.Concat(Titles.Index().Where(pair => pair.Item.Text.Length > 0).Take(MaxListed)
            .Select(pair => $"\n  #{pair.Index + 1} {UserText.Printable(pair.Item.Text)}"))
        + (Titles.Length > MaxListed ? "\n  and more" : "");

    private static string[] CellsOf(string line, char separator) =>
        CsvRows.Split(
            line.StartsWith('#') && !line.StartsWith("#" + separator, StringComparison.Ordinal) ? line[1..] : line, separator);

    private static Header? At(string[][] rows, int top, char separator, Func<string[], (int, int)> meritOf)
    {
        if (!CouldBeTitles(rows[top]))
            return null;
        // Only rows without any number count as remarks, so that a damaged first row is never skipped as one.
        int data = top + 1;
        while (data < rows.Length && !rows[data].Any(cell => IsNumber(cell) || IsDate(cell)))
            data++;
        int titles = Enumerable.Range(top, data - top).Where(row => CouldBeTitles(rows[row]))
            .MaxBy(row => meritOf(rows[row]));
        var body = rows[data..].Where(row => row.Any(cell => cell.Length > 0)).ToList();
        int width = rows[titles].Length;
        bool endsInSeparator = body.Count > 1 && body.All(row => row.Length == width + 1 && row[^1].Length == 0);
        return new(
            separator, [.. rows[titles].Select(cell => new Title(cell))], rows[(titles + 1)..data], body.FirstOrDefault() ?? [],
            titles + 1, data < rows.Length ? data : titles + 1)
        { Width = endsInSeparator ? width + 1 : width };
    }

    private static bool CouldBeTitles(string[] row) =>
        row.Count(cell => cell.Length > 0) is var filled && (filled >= 2 || row is ["", not ""])
        && 2 * row.Count(IsNumber) < filled && !row.Any(IsDate);

    private static int Known(string[] row, IReadOnlyList<string> named) => row.Select(cell => new Title(cell))
        .Count(title => title.IsTime || title.Variable is not null || named.Any(title.Is));

    private static bool IsNumber(string cell) =>
        cell.Any(char.IsAsciiDigit) && double.TryParse(cell.Replace(',', '.'), CultureInfo.InvariantCulture, out _);
}
