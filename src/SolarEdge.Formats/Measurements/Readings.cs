using System.Runtime.InteropServices;

namespace SolarEdge.Formats.Measurements;

/// <summary>A file's values, held compactly since years of them must be sorted.</summary>
internal sealed class Readings(string name, List<Channel> channels)
{
    private readonly List<Cell> _cells = [];

    public List<Channel> Channels => channels;

    public List<RowTime> Rows { get; } = [];

    /// <summary>Adds a value to the latest row.</summary>
    public void Add(int channel, double value) => _cells.Add(new(Rows.Count - 1, channel, value));

    /// <summary>Holds until the values are sorted.</summary>
    public bool HasValues(int row) =>
        _cells.BinarySearch(new(row, 0, 0), Comparer<Cell>.Create((a, b) => a.Row.CompareTo(b.Row))) >= 0;

    public void DropUnplacedRows() => _cells.RemoveAll(cell => Rows[cell.Row].IsLocal);

    public IEnumerable<Measurement> Measurements() => _cells.Select(cell => new Measurement(
        channels[cell.Channel].Sensor, channels[cell.Channel].Variable,
        new Interval(new(Rows[cell.Row].Start, TimeSpan.Zero), new(Rows[cell.Row].End, TimeSpan.Zero)), cell.Value));

    /// <summary>Replaces a counter's readings by its rises, each in a new row from one reading to the next.</summary>
    /// <param name="readAt">The instant at which a row's counters were read.</param>
    /// <returns>How often it fell, which leaves that interval without a value.</returns>
    public int Differentiate(int channel, Func<RowTime, long> readAt)
    {
        Cell[] readings = [.. _cells.Where(cell => cell.Channel == channel).OrderBy(cell => readAt(Rows[cell.Row]))];
        _cells.RemoveAll(cell => cell.Channel == channel);
        int falls = 0;
        foreach (var (before, cell) in readings.Zip(readings.Skip(1)))
        {
            long start = readAt(Rows[before.Row]), end = readAt(Rows[cell.Row]);
            if (start == end && cell.Value != before.Value)
                throw Conflict(before, cell);
            if (cell.Value < before.Value)
            {
                falls++;
            }
            else if (end - start is > 0 and <= TimeSpan.TicksPerDay)
            {
                Rows.Add(new(start, end, Rows[cell.Row].Line));
                Add(channel, cell.Value - before.Value);
            }
        }
        return falls;
    }

    public void SortAndDropRepeats()
    {
        var cells = CollectionsMarshal.AsSpan(_cells);
        for (int i = 1; i < cells.Length; i++)
        {
            if (Compare(cells[i - 1], cells[i]) <= 0)
                continue;
            cells.Sort((a, b) => Compare(a, b) is var order and not 0 ? order : a.Row.CompareTo(b.Row));
            break;
        }
        int kept = Math.Min(1, cells.Length);
        for (int i = 1; i < cells.Length; i++)
        {
            if (Compare(cells[kept - 1], cells[i]) != 0)
                cells[kept++] = cells[i];
            else if (cells[i].Value != cells[kept - 1].Value)
                throw Conflict(cells[kept - 1], cells[i]);
        }
        CollectionsMarshal.SetCount(_cells, kept);
    }

    /// <summary>Over a whole day, energy by the interval falls about as often as it rises.</summary>
    public bool LooksLikeCounter(int channel)
    {
        Cell[] cells = [.. _cells.Where(cell => cell.Channel == channel)];
        int[] moves = [.. cells.Zip(cells.Skip(1), (before, cell) => cell.Value.CompareTo(before.Value))];
        return moves.Count(move => move > 0) > Math.Max(5, 5 * moves.Count(move => move < 0))
            && Rows[cells[^1].Row].End - Rows[cells[0].Row].Start > 20 * TimeSpan.TicksPerHour;
    }

    public void DivideEnergyByTime()
    {
        foreach (ref var cell in CollectionsMarshal.AsSpan(_cells))
        {
            if (channels[cell.Channel].IsEnergy)
                cell = cell with { Value = cell.Value * TimeSpan.TicksPerHour / (Rows[cell.Row].End - Rows[cell.Row].Start) };
        }
    }

    private int Compare(Cell a, Cell b) => a.Row == b.Row
        ? a.Channel.CompareTo(b.Channel)
        : (Rows[a.Row].End, Rows[a.Row].Start, a.Channel).CompareTo((Rows[b.Row].End, Rows[b.Row].Start, b.Channel));

    private InputException Conflict(Cell first, Cell second) => new(
        $"{name}:{Rows[second.Row].Line}: Line {Rows[first.Row].Line} gives another {channels[first.Channel].Variable} "
        + "for the same interval.",
        "Keep one. If the clock went back for daylight saving, the times are local ones: give --zone the zone's name.");

    private readonly record struct Cell(int Row, int Channel, double Value);
}
