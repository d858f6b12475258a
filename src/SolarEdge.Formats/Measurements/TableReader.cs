using nietras.SeparatedValues;

namespace SolarEdge.Formats.Measurements;

/// <summary>Turns a table's rows into means over intervals of UTC, in the variables' own units.</summary>
internal sealed class TableReader
{
    private const int MaxChannels = 1000;
    private const int MaxIntervalDays = 31;

    /// <summary>As they stand, these fail the checks. Converted, as from W to kW, they might pass for a reading.</summary>
    private static readonly double[] UsualCodes =
        [-999, -999.9, -999.99, -6999, -7999, -9999, -9999.9, -9999.99, -32767, -32768, -99999, -999999];

    private readonly Table _table;
    private readonly Action<string> _warn;
    private readonly TimeColumns _times;
    private readonly NumberReader _numbers;
    private readonly Readings _readings;

    /// <summary>The columns of a table with one value a row, as `export` and `qc` write it.</summary>
    private readonly (int Sensor, int Variable, int Value)? _long;
    private readonly Dictionary<(string Sensor, string Variable), int> _channelByName = [];
    private readonly int _leastWidth;
    private int _codeCount;

    public TableReader(Table table, Action<string> warn)
    {
        (_table, _warn) = (table, warn);
        var header = table.Header;
        _leastWidth = Array.FindLastIndex(header.Titles, title => title.Text.Length > 0) + 1;
        if (header.IndexOf("variable") >= 0 && header.IndexOf("value") >= 0 && table.Conventions.Columns.Count == 0)
            _long = (header.IndexOf("sensor"), header.IndexOf("variable"), header.IndexOf("value"));
        try
        {
            if (_long is not null && table.Conventions.Units.Count + table.Conventions.Counters.Count > 0)
            {
                throw new InputException(
                    "A file with one value a row is in the variables' own units.", "Leave out --unit and --counter.");
            }
            _times = new TimeColumns(table);
            _readings = new Readings(table.Name, _long is null ? Channel.Find(table, _times.Columns, warn) : []);
        }
        catch (InputException problem)
        {
            throw problem.At($"{table.Name}:{header.TitleLine}");
        }
        int[] columns = _long is var (_, _, value) ? [value]
            : [.. _readings.Channels.SelectMany(channel => channel.Columns, (_, column) => column.Index).Order()];
        _numbers = new NumberReader(table, columns);
        _leastWidth = columns.Concat(_times.Columns).Append(_leastWidth - 1).Max() + 1;
    }

    public MeasurementCsv Read()
    {
        _table.ForEachRow(ReadRow);
        if (_codeCount > 0)
            _warn($"{_table.Name}: Values such as -9999 that were taken as missing: {_codeCount}. Name the code with --missing.");
        string zone = PlaceInUtc(), rows = GiveBothEnds();
        _readings.SortAndDropRepeats();
        foreach (var (index, channel) in _readings.Channels.Index())
        {
            if (channel is { IsEnergy: true, IsCounter: false } && _readings.LooksLikeCounter(index))
            {
                throw new InputException(
                    $"{_table.Name}: {channel.Variable} hardly ever falls, so it is a running total and no sum over each row.",
                    $"Give --counter {channel.Variable}.");
            }
        }
        _readings.DivideEnergyByTime();

        var header = _table.Header;
        string separator = header.Separator == '\t' ? "tabs" : $"\"{header.Separator}\"";
        string mark = _numbers.DecimalMark == ',' ? "comma" : "point";
        string order = _times.OrderUsed is { } used ? $", dates as {used.ToString().ToLowerInvariant()}" : "";
        var titles = _times.Columns.Select(column => $"#{column + 1} {UserText.Printable(header.Titles[column].Text)}".Trim());
        return new MeasurementCsv(_readings,
        [
            ("Format", _table.Format.Rewrite is not null ? _table.Format.Name : $"{_table.Format.Name}, "
                + $"separated by {separator}, decimal {mark}, titles on line {header.TitleLine}"),
            ("Time", $"{string.Join(", ", titles)}{order}, {zone}"),
            ("Rows", rows),
            .. _readings.Channels.Where(_ => _long is null).Select(channel => (channel.Variable, channel.Describe(header))),
        ]);
    }

    private bool ReadRow(SepReader.Row row, int line)
    {
        if (row.ColCount < _leastWidth || row.ColCount > _table.Header.Width)
        {
            throw new InputException(
                $"The row has {row.ColCount} cells but the header has {_table.Header.Titles.Length}.",
                "Give each column a cell, empty if its value is missing, and quote a number that holds the separator.");
        }
        _readings.Rows.Add(_times.Read(row, line));
        if (_long is var (sensor, variable, value))
        {
            int channel = ChannelOf(sensor < 0 ? "" : SpreadsheetText.Read(row[sensor].ToString()), row[variable].ToString());
            Add(channel, _numbers.Read(row[value].Span, _readings.Channels[channel].Variable));
            return true;
        }
        for (int channel = 0; channel < _readings.Channels.Count; channel++)
            Add(channel, ValueOf(_readings.Channels[channel], row));
        return true;
    }

    private void Add(int channel, double value)
    {
        if (!double.IsNaN(value))
            _readings.Add(channel, value);
    }

    private double ValueOf(Channel channel, SepReader.Row row)
    {
        double sum = -0.0;
        foreach (var (index, unit) in channel.Columns)
        {
            double value = _numbers.Read(row[index].Span, channel.Variable);
            if ((unit.Converts || channel.IsCounter || channel.Columns.Length > 1) && UsualCodes.Contains(value))
                (value, _codeCount) = (double.NaN, _codeCount + 1);
            sum += unit.Convert(value);
        }
        return sum;
    }

    private int ChannelOf(string sensor, string name)
    {
        if (_channelByName.TryGetValue((sensor, name), out int known))
            return known;
        string variable = MeasuredVariables.All.FirstOrDefault(variable => variable == Title.KeyOf(name))
            ?? throw new InputException(
                $"{UserText.Quote(name)} is no variable.", UserText.Suggest(name, MeasuredVariables.All));
        if (_channelByName.Count == MaxChannels)
            throw new InputException($"There are more than {MaxChannels} sensors and variables.", "Check the column \"sensor\".");
        string owner = sensor.Length > 0 ? sensor : _table.Conventions.Sensor;
        int index = _readings.Channels.FindIndex(channel => channel.Sensor == owner && channel.Variable == variable);
        if (index < 0)
            _readings.Channels.Add(new Channel(owner, variable, []));
        return _channelByName[(sensor, name)] = index < 0 ? _readings.Channels.Count - 1 : index;
    }

    /// <returns>The zone, in words.</returns>
    private string PlaceInUtc()
    {
        if (!_readings.Rows.Exists(row => row.IsLocal))
        {
            if (_table.Conventions.Zone != _table.Format.Zone && _readings.Rows.Count > 0)
                _warn($"{_table.Name}: Every time states its own zone, so --zone has no effect.");
            return "in the zone that each states";
        }
        LocalTimes.ToUtc(_readings.Rows, _times.Zone!, _readings.HasValues, _table.Name, _warn);
        _readings.DropUnplacedRows();
        return $"in {_times.Zone!.Id}";
    }

    /// <returns>How the rows lie in time, in words.</returns>
    private string GiveBothEnds()
    {
        var rows = _readings.Rows;
        int rowCount = rows.Count;
        foreach (var (index, channel) in _readings.Channels.Index().Where(pair => pair.Item.IsCounter))
        {
            if (_readings.Differentiate(index, row => _times.HasBothEnds ? row.End : row.Start) is > 0 and var falls)
                _warn($"{_table.Name}: Intervals left out because the counter of {channel.Variable} fell or was reset: {falls}.");
        }
        string words = "each with its start and end";
        if (!_times.HasBothEnds)
        {
            if (rowCount == 0 || (_long is null && _readings.Channels.TrueForAll(channel => channel.IsCounter)))
                return $"{rowCount}, from each reading to the next";
            var stamp = _times.Stamp ?? throw new InputException(
                $"{_table.Name}: Each row has one time, and the file does not say which part of the interval that marks.",
                "Give --stamp start, end or centre; centre also suits readings of an instant.");
            // The rows that counters have added are complete.
            var stamped = rows[..rowCount];
            try
            {
                var length = Spacing.Widen(stamped, stamp, _table.Conventions.Interval);
                words = $"each of {Duration.Format(length)}, stamped at its {stamp.ToString().ToLowerInvariant()}";
            }
            catch (InputException problem)
            {
                throw problem.At(_table.Name);
            }
            rows.RemoveRange(0, rowCount);
            rows.InsertRange(0, stamped);
        }
        foreach (var row in rows)
        {
            if (row.IsLocal || row.End - row.Start is > 0 and <= MaxIntervalDays * TimeSpan.TicksPerDay)
                continue;
            throw new InputException(
                $"{_table.Name}:{row.Line}: The interval runs from {Timestamp.Format(new(row.Start, TimeSpan.Zero))} to "
                + $"{Timestamp.Format(new(row.End, TimeSpan.Zero))}.",
                $"Give an end after the start, by at most {MaxIntervalDays} days.");
        }
        return $"{rowCount}, {words}";
    }
}
