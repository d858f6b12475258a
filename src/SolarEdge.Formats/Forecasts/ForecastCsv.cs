using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using nietras.SeparatedValues;
using SolarEdge.Forecasting.Verification;

namespace SolarEdge.Formats;

/// <summary>Streams a file of forecasts: CSV with issued, start and end, and a mean, quantiles such as q0.1, or both.</summary>
public sealed class ForecastCsv
{
    private const string HeaderRemedy =
        "Begin the file with a header such as issued,start,end,mean,q0.1,q0.9, and separate the columns by commas.";
    private const int MaxLevels = 999;

    /// <summary>Far above any plant's power in kW, and low enough for sums of squares to stay finite.</summary>
    private const double MaxValue = 1e12;

    private static readonly string[] Known = ["issued", "start", "end", "mean"];

    private readonly string _name;

    /// <summary>A bit for each step of an issue, so that millions of rows are checked for repeats in little memory.</summary>
    private readonly Dictionary<(long Issued, long Length, long Phase, long Block), ulong> _seen = [];
    private string[] _header = [];
    private int[] _known = [], _quantileColumns = [];
    private double[] _levels = [], _weights = [], _quantiles = [];
    private long _crossedCount;

    private ForecastCsv(string name) => _name = name;

    private int MeanColumn => _known[3];

    /// <param name="take">Given each row, whose mean is NaN if any of its values is missing.</param>
    /// <param name="warn">Told of columns that are left out, and of quantiles that had to be sorted.</param>
    /// <exception cref="InputException">Any part of the file cannot be read with certainty.</exception>
    public static void Read(string path, Action<ForecastRow> take, Action<string> warn)
    {
        var file = InputFile.Open(path);
        var csv = file.Read(text => new ForecastCsv(file.Name).Stream(text, take, warn));
        if (csv._seen.Count == 0)
            throw new InputException($"{file.Name}: The file has no forecast.", $"{HeaderRemedy} Then give a row for each step.");
        if (csv._crossedCount > 0)
            warn($"{file.Name}: Rows whose quantiles fall as the level rises, and were sorted: {csv._crossedCount}.");
    }

    private ForecastCsv Stream(Stream text, Action<ForecastRow> take, Action<string> warn)
    {
        CsvRows.Read(new StreamReader(text, Encoding.UTF8, false, bufferSize: 1 << 16), _name, (row, _) =>
        {
            if (_header.Length > 0)
                take(ReadRow(row));
            else
                ReadHeader(row, warn);
            return true;
        });
        return this;
    }

    private void ReadHeader(SepReader.Row row, Action<string> warn)
    {
        _header = [.. row[..].ToStringsArray().Select(title => title.Trim().ToLowerInvariant())];
        _known = [.. Known.Select(title => Array.IndexOf(_header, title))];
        if (_header is [var whole] && whole.AsSpan().ContainsAny(';', '\t'))
            throw new InputException("Semicolons or tabs separate the columns.", "Save it with commas, and points for decimals.");
        if (Known.SkipLast(1).Except(_header).FirstOrDefault() is { } absent)
            throw NoColumn(absent);
        SortedList<double, int> columnsByLevel = [];
        foreach (var (column, title) in _header.Index().Where(pair => pair.Item.Length > 0))
        {
            bool isRepeat = Array.IndexOf(_header, title) < column;
            if (title[0] == 'q'
                && double.TryParse(title.AsSpan(1), NumberStyles.Float, CultureInfo.InvariantCulture, out double level))
            {
                if (level is not (> 0 and < 1))
                    throw new InputException($"{UserText.Quote(title)} is no level between 0 and 1.", "Write 10 % as q0.1.");
                isRepeat = !columnsByLevel.TryAdd(level, column);
            }
            else if (!Known.Contains(title))
            {
                warn($"{_name}: The column {UserText.Quote(title)} is left out. A quantile is named by its level, as in q0.1.");
            }
            if (isRepeat)
                throw new InputException($"The column {UserText.Quote(title)} appears twice.", "Keep one.");
            if (columnsByLevel.Count > MaxLevels)
                throw new InputException($"There are more than {MaxLevels} quantiles.", "Keep fewer.");
        }
        (_levels, _quantileColumns) = ([.. columnsByLevel.Keys], [.. columnsByLevel.Values]);
        (_quantiles, _weights) = (new double[_levels.Length], ForecastRow.WeightsOf(_levels));
        if (MeanColumn < 0 && _levels.Length == 0)
            throw NoColumn("mean");
        if (MeanColumn < 0)
            warn($"{_name}: There is no column \"mean\", so the mean of the quantiles stands in.");

        InputException NoColumn(string title) =>
            new($"The header {UserText.Quote(string.Join(',', _header))} has no column \"{title}\".", HeaderRemedy);
    }

    private ForecastRow ReadRow(SepReader.Row row)
    {
        if (row.ColCount != _header.Length)
        {
            throw new InputException(
                $"There are {row.ColCount} cells under {_header.Length} titles.",
                "Leave the cell of a missing value empty, and write decimals with a point.");
        }
        DateTimeOffset issued = Time(row, _known[0]), start = Time(row, _known[1]), end = Time(row, _known[2]);
        if (end - start < TimeSpan.FromMinutes(1) || end - start > TimeSpan.FromDays(1))
        {
            throw new InputException(
                $"The step runs from {Timestamp.Format(start)} to {Timestamp.Format(end)}.", "Give steps of a minute to a day.");
        }
        RefuseRepeat(issued, start, end);

        double mean = MeanColumn < 0 ? 0 : Number(row, MeanColumn);
        bool isCrossed = false;
        for (int i = 0; i < _quantiles.Length; i++)
        {
            _quantiles[i] = Number(row, _quantileColumns[i]);
            isCrossed |= i > 0 && _quantiles[i] < _quantiles[i - 1];
            if (double.IsNaN(_quantiles[i]))
                mean = double.NaN;
        }
        if (isCrossed)
        {
            Array.Sort(_quantiles);
            _crossedCount++;
        }
        for (int i = 0; MeanColumn < 0 && i < _quantiles.Length; i++)
            mean += _weights[i] * _quantiles[i];
        return new(issued, new Interval(start, end), mean, _levels, _quantiles);
    }

    private void RefuseRepeat(DateTimeOffset issued, DateTimeOffset start, DateTimeOffset end)
    {
        long length = (end - start).Ticks;
        var (number, phase) = Math.DivRem(start.UtcTicks, length);
        var key = (issued.UtcTicks, length, phase, number / 64);
        ref ulong block = ref CollectionsMarshal.GetValueRefOrAddDefault(_seen, key, out _);
        ulong bit = 1UL << (int)(number % 64);
        if ((block & bit) != 0)
        {
            throw new InputException(
                $"The forecast issued at {Timestamp.Format(issued)} gives the step at {Timestamp.Format(start)} twice.",
                "Keep one, and give each provider, site and variable a file of its own.");
        }
        block |= bit;
    }

    private DateTimeOffset Time(SepReader.Row row, int column) => Timestamp.TryParse(row[column].Span.Trim(), out var time)
        ? time
        : throw Unreadable(row, column, $"Give {Timestamp.Rule}.");

    private double Number(SepReader.Row row, int column)
    {
        var text = row[column].Span.Trim();
        if (TryParsePlain(text, out double value))
            return value;
        if (text.IsEmpty || text.Equals("NaN", StringComparison.OrdinalIgnoreCase))
            return double.NaN;
        return double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value) && Math.Abs(value) < MaxValue
            ? value
            : throw Unreadable(row, column, "Give a number such as 1234.5, or leave the cell empty.");
    }

    /// <summary>Up to 12 digits with a point: exact, and several times faster than the general parser.</summary>
    private static bool TryParsePlain(ReadOnlySpan<char> text, out double value)
    {
        value = 0;
        if (text.Length > 12 || text is "" or ".")
            return false;
        long digits = 0, scale = 0;
        foreach (char letter in text)
        {
            if (char.IsAsciiDigit(letter))
                (digits, scale) = ((digits * 10) + (letter - '0'), scale * 10);
            else if (letter == '.' && scale == 0)
                scale = 1;
            else
                return false;
        }
        value = (double)digits / Math.Max(scale, 1);
        return true;
    }

    private InputException Unreadable(SepReader.Row row, int column, string remedy) =>
        new($"{_header[column]} is {UserText.Quote(row[column].Span)}.", remedy);
}
