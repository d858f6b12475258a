using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using nietras.SeparatedValues;
using SolarEdge.Forecasting.Model;

namespace SolarEdge.Formats;

/// <summary>A file of measurements: CSV with the columns start and end, and one for each variable.</summary>
public sealed class MeasurementCsv
{
    /// <summary>The sensor to which every value is credited.</summary>
    public const string Sensor = "measurements";

    private const string HeaderRemedy = "Begin the file with a header such as start,end,ghi, and separate the columns by commas.";
    private static readonly TimeSpan MaxInterval = TimeSpan.FromDays(31);

    private readonly string _name;
    private readonly List<Cell> _cells = [];
    private string[] _header = [];
    private int[] _variableColumns = [];
    private int _startColumn, _endColumn;

    private MeasurementCsv(string name) => _name = name;

    /// <summary>The variables that have a column.</summary>
    public IEnumerable<string> Columns => _variableColumns.Select(column => _header[column]);

    /// <summary>Every value, in the order in which it became known.</summary>
    public IEnumerable<Measurement> Measurements => _cells.Select(cell => new Measurement(
        Sensor, _header[cell.Column], new Interval(new(cell.StartTicks, TimeSpan.Zero), new(cell.EndTicks, TimeSpan.Zero)),
        cell.Value));

    /// <param name="warn">Told of each column that is left out.</param>
    /// <exception cref="InputException">Any part of the file cannot be read with certainty.</exception>
    public static MeasurementCsv Read(string path, Action<string> warn)
    {
        var file = InputFile.Open(path);
        var csv = file.Read(text => new MeasurementCsv(file.Name).ReadRows(text, warn));
        csv.SortAndDropRepeats();
        return csv;
    }

    private MeasurementCsv ReadRows(Stream text, Action<string> warn)
    {
        int line = 0;
        try
        {
            using var reader = Sep.New(',')
                .Reader(options =>
                    options with { HasHeader = false, DisableColCountCheck = true, Unescape = true, Trim = SepTrim.All })
                .From(new StreamReader(text, Encoding.UTF8));
            foreach (var row in reader)
            {
                line++;
                // A stray quote would swallow the rows up to the next one.
                if (row.Span.ContainsAny('\r', '\n'))
                    throw new InputException("A quote is not closed on its line.", "Close or remove it.");
                if (IsBlank(row))
                    continue;
                if (_header.Length == 0)
                    ReadHeader(row, warn);
                else
                    ReadRow(row, line);
            }
        }
        catch (InputException problem)
        {
            throw problem.At($"{_name}:{line}");
        }
        catch (NotSupportedException)
        {
            throw new InputException($"{_name}:{line + 1}: The row does not end.", "Look for a quote that is not closed.");
        }
        return _header.Length > 0 ? this : throw new InputException($"{_name}: The file is empty.", HeaderRemedy);
    }

    private static bool IsBlank(SepReader.Row row)
    {
        for (int column = 0; column < row.ColCount; column++)
        {
            if (!row[column].Span.IsWhiteSpace())
                return false;
        }
        return true;
    }

    private void ReadHeader(SepReader.Row row, Action<string> warn)
    {
        _header = new string[row.ColCount];
        for (int column = 0; column < _header.Length; column++)
        {
            string title = row[column].ToString().Trim().ToLowerInvariant();
            // The constant itself, so that later comparisons of names end at the reference.
            _header[column] = Variables.All.FirstOrDefault(variable => variable == title.Replace(' ', '_')) ?? title;
        }
        (_startColumn, _endColumn) = (Array.IndexOf(_header, "start"), Array.IndexOf(_header, "end"));
        if (_header is [var whole] && whole.AsSpan().ContainsAny(';', '\t'))
        {
            throw new InputException(
                $"The columns are separated by {(whole.Contains(';') ? "semicolons" : "tabs")}.",
                "Save the file with commas between columns and a point for decimals.");
        }
        if (_startColumn < 0 || _endColumn < 0)
        {
            string found = UserText.Quote(string.Join(',', _header)), absent = _startColumn < 0 ? "start" : "end";
            throw new InputException($"The header {found} has no column \"{absent}\".", HeaderRemedy);
        }
        var titles = _header.Where(title => title.Length > 0).CountBy(title => title).ToList();
        if (titles.Find(title => title.Value > 1).Key is { } repeated)
            throw new InputException($"The column {UserText.Quote(repeated)} appears twice.", "Keep one.");
        _variableColumns = [.. Enumerable.Range(0, _header.Length).Where(column => Variables.All.Contains(_header[column]))];
        foreach (string unknown in titles.Select(title => title.Key).Except(["start", "end", .. Variables.All]))
            warn($"{_name}: The column {UserText.Quote(unknown)} is left out. {UserText.Suggest(unknown, Variables.All)}");
        if (_variableColumns.Length == 0)
            throw new InputException("No column is a known variable.", $"Name one of: {string.Join(", ", Variables.All)}.");
    }

    private void ReadRow(SepReader.Row row, int line)
    {
        if (row.ColCount != _header.Length)
        {
            throw new InputException(
                $"The row has {row.ColCount} cells but the header has {_header.Length}.",
                "Give each column a cell, empty if its value is missing, and write decimals with a point.");
        }
        var (start, end) = (ReadTime(row, _startColumn), ReadTime(row, _endColumn));
        if (end <= start || end - start > MaxInterval)
        {
            throw new InputException(
                $"The interval runs from {Timestamp.Format(start)} to {Timestamp.Format(end)}.",
                $"Give an end after the start, by at most {MaxInterval.Days} days.");
        }
        foreach (int column in _variableColumns)
        {
            var text = row[column].Span.Trim();
            if (text.IsEmpty || text.Equals("NaN", StringComparison.OrdinalIgnoreCase))
                continue;
            if (!double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
                || !double.IsFinite(value))
            {
                throw new InputException(
                    $"{_header[column]} is {UserText.Quote(text)}, which is not a number.",
                    "Write it as in 1234.5, or leave the cell empty.");
            }
            _cells.Add(new Cell(end.UtcTicks, start.UtcTicks, column, line, value));
        }
    }

    private DateTimeOffset ReadTime(SepReader.Row row, int column) => Timestamp.TryParse(row[column].Span.Trim(), out var time)
        ? time
        : throw new InputException($"{_header[column]} is {UserText.Quote(row[column].Span)}.", $"Give {Timestamp.Rule}.");

    private void SortAndDropRepeats()
    {
        CollectionsMarshal.AsSpan(_cells).Sort(static (a, b) => a.EndTicks != b.EndTicks
            ? a.EndTicks.CompareTo(b.EndTicks)
            : (a.StartTicks, a.Column, a.Line).CompareTo((b.StartTicks, b.Column, b.Line)));
        int kept = Math.Min(1, _cells.Count);
        for (int i = 1; i < _cells.Count; i++)
        {
            var (last, cell) = (_cells[kept - 1], _cells[i]);
            if ((cell.EndTicks, cell.StartTicks, cell.Column) != (last.EndTicks, last.StartTicks, last.Column))
            {
                _cells[kept++] = cell;
            }
            else if (cell.Value != last.Value)
            {
                throw new InputException(
                    $"{_name}:{cell.Line}: Line {last.Line} gives another {_header[cell.Column]} for the same interval.",
                    "Keep one, and check that the times are not local ones marked as UTC.");
            }
        }
        CollectionsMarshal.SetCount(_cells, kept);
    }

    /// <summary>Half the size of a <see cref="Measurement"/>, since years of them are held for sorting.</summary>
    private readonly record struct Cell(long EndTicks, long StartTicks, int Column, int Line, double Value);
}
