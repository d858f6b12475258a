using System.Text.RegularExpressions;
using nietras.SeparatedValues;

namespace SolarEdge.Formats.Measurements;

/// <summary>Finds where a table keeps its times, and reads them as they are written.</summary>
internal sealed partial class TimeColumns
{
    private static readonly string[] DateParts = ["year", "month", "day", "hour", "minute", "second"];

    /// <summary>The standard times by which MIDC names its time column.</summary>
    private static readonly Dictionary<string, int> StandardTimes =
        new() { ["est"] = -5, ["cst"] = -6, ["mst"] = -7, ["pst"] = -8, ["hst"] = -10 };

    private readonly Table _table;
    private readonly Layout _layout;
    private DateOrder? _order;

    public TimeColumns(Table table)
    {
        _table = table;
        (_layout, Columns) = Find(table.Header, table.Conventions.TimeColumns);
        Title[] titles = [.. Columns.Select(column => table.Header.Titles[column])];
        string said = string.Join(' ', Columns.SelectMany(column =>
            table.Header.Remarks.Select(row => row.ElementAtOrDefault(column)).Prepend(table.Header.Titles[column].Text)));
        _order = table.Conventions.DateOrder ?? (DayFirst().IsMatch(said) ? DateOrder.Dmy
            : MonthFirst().IsMatch(said) ? DateOrder.Mdy : null);
        Zone = table.Conventions.Zone
            ?? (StatedZone().Match(said) is { Success: true } zone ? FixedZone.Parse(zone.Value.Replace(" ", ""))
            : table.Format.Name == "MIDC" && StandardTimes.TryGetValue(titles[^1].Key, out int hours)
                ? FixedZone.At(TimeSpan.FromHours(hours)) : null);
        Stamp = table.Conventions.Stamp
            ?? (titles[^1].IsStart ? Measurements.Stamp.Start : titles[^1].IsEnd ? Measurements.Stamp.End : null);
    }

    private enum Layout
    {
        One,
        DateAndClock,
        Parts,
        StartAndEnd,
        Period,
    }

    public int[] Columns { get; }

    public bool HasBothEnds => _layout is Layout.StartAndEnd or Layout.Period;

    public TimeZoneInfo? Zone { get; }

    public Stamp? Stamp { get; }

    /// <summary>The order of the latest date for which the order mattered.</summary>
    public DateOrder? OrderUsed { get; private set; }

    /// <summary>A row with one time has it at both ends.</summary>
    public RowTime Read(SepReader.Row row, int line)
    {
        var start = Read(row, isEnd: false);
        var end = HasBothEnds ? Read(row, isEnd: true) : start;
        return start.IsLocal == end.IsLocal
            ? new(start.Ticks, end.Ticks, line, start.IsLocal)
            : throw new InputException("Only one of the row's times states its zone.", "Give both a zone, or neither.");
    }

    private static (Layout, int[]) Find(Header header, IReadOnlyList<string> named)
    {
        int[] all = [.. Enumerable.Range(0, header.Titles.Length)];
        if (named.Count > 0)
            return LayoutOf([.. named.Select(name => header.Named(name, "--time"))]);
        int[] starts = [.. all.Where(column => header.Titles[column].IsStart)];
        int[] ends = [.. all.Where(column => header.Titles[column].IsEnd)];
        if (starts is [var start] && ends is [var end] && !IsClock(start))
            return (Layout.StartAndEnd, [start, end]);

        int[] titled = [.. all.Where(column => header.Titles[column].IsTime && header.Titles[column].Key != "year")];
        // A bare number may be a counter or a serial number, unless its title says that it is a time.
        int[] dated = [.. all.Where(column => Header.IsDate(Cell(column))
            && (column == 0 || titled.Contains(column) || !Cell(column).All(char.IsAsciiDigit)))];
        int[] clocks = [.. all.Where(IsClock)], parts = [.. DateParts.Select(header.IndexOf).TakeWhile(column => column >= 0)];
        return (dated, clocks) switch
        {
            ([var date], [var clock]) when WrittenTime.Parse(Cell(date)) is { Clock: null } => LayoutOf([date, clock]),
            ([var one], _) when clocks.Length == 0 || WrittenTime.Parse(Cell(one)) is not { Clock: null } => LayoutOf([one]),
            ([], _) when parts.Length >= 4 => (Layout.Parts, parts),
            ([], _) when titled.Length == 1 => (Layout.One, titled),
            _ => throw new InputException(
                dated.Length == 0 ? "No column holds a date." : "Several columns hold times.",
                $"Name one with --time; or two, for a date and a time of day, or a start and an end. {header.Listing()}"),
        };

        string Cell(int column) => header.FirstRow.ElementAtOrDefault(column) ?? "";

        bool IsClock(int column) => Cell(column).Contains(':') && WrittenTime.Parse("2000-01-01 " + Cell(column)) is not null;

        (Layout, int[]) LayoutOf(int[] columns) => (columns switch
        {
            [var one] => Header.IsPeriod(Cell(one)) ? Layout.Period : Layout.One,
            [_, var second] => IsClock(second) ? Layout.DateAndClock : Layout.StartAndEnd,
            { Length: >= 4 and <= 6 } => Layout.Parts,
            _ => throw new InputException(
                $"--time is given {columns.Length} times.", "Name one or two columns, or the year, month, day, hour and minute."),
        }, columns);
    }

    private (long Ticks, bool IsLocal) Read(SepReader.Row row, bool isEnd)
    {
        var text = TextOf(row, isEnd);
        if (text is [.., 'Z'] && Timestamp.TryParse(text, out var usual))
            return (usual.UtcTicks, false);
        string title = _table.Header.Titles[Columns[isEnd ? ^1 : 0]].Text is { Length: > 0 } own ? own : "The time";
        if ((WrittenTime.Parse(text.ToString()) ?? WrittenTime.ParseSerial(text.ToString())) is not { } written)
            throw Unreadable(text, "", $"Give {Timestamp.Rule}, or remove a row that holds no measurement.");

        var order = written.Orders is [var only] && !(only == DateOrder.Dmy && _table.Conventions.DateOrder is not null)
            ? only
            : _order ??= ProvenOrder() ?? throw Unreadable(
                text, ", and no date in the file shows which number is the day", "Give --date-order dmy, mdy or ymd.");
        OrderUsed = written.A == written.B ? OrderUsed : order;
        if (written.In(order) is not { } wall)
        {
            throw Unreadable(
                text, $", which is no date from 1970 to 2199 in the order {order.ToString().ToLowerInvariant()}",
                "Mend it, or check --date-order.");
        }
        if (written.Offset is { } offset)
            return ((wall - offset).Ticks, false);
        return Zone is not null ? (wall.Ticks, true) : throw Unreadable(
            text, ", without a zone",
            "Give --zone: UTC, a fixed offset such as -07:00, or Europe/Paris and the like for a clock with daylight saving.");

        InputException Unreadable(ReadOnlySpan<char> text, string why, string remedy) =>
            new($"{UserText.Printable(title)} is {UserText.Quote(text)}{why}.", remedy);
    }

    private ReadOnlySpan<char> TextOf(SepReader.Row row, bool isEnd)
    {
        var text = row[Columns[isEnd ? ^1 : 0]].Span.Trim();
        switch (_layout)
        {
            case Layout.Period when text.IndexOf('/') is >= 0 and var slash:
                return isEnd ? text[(slash + 1)..] : text[..slash];
            case Layout.DateAndClock:
                return $"{text} {row[Columns[1]].Span.Trim()}";
            case Layout.Parts:
                string[] parts = ["", "", "", "", "00", "00"];
                for (int i = 0; i < Columns.Length; i++)
                    parts[i] = row[Columns[i]].ToString().PadLeft(2, '0');
                return $"{parts[0]}-{parts[1]}-{parts[2]} {parts[3]}:{parts[4]}:{parts[5]}";
            default:
                return text;
        }
    }

    /// <summary>The one order in which every date exists, or any if all that are left agree; else null.</summary>
    private DateOrder? ProvenOrder()
    {
        List<DateOrder> possible = [.. Enum.GetValues<DateOrder>()];
        bool dayAndMonthDiffer = false, yearDiffers = false;
        _table.ForEachRow((row, _) =>
        {
            for (int end = 0; end < (HasBothEnds ? 2 : 1) && row.ColCount > Columns.Max(); end++)
            {
                if (WrittenTime.Parse(TextOf(row, isEnd: end == 1).ToString()) is not { Orders.Length: > 1 } written
                    || !possible.Exists(order => written.In(order) is not null))
                    continue;
                possible.RemoveAll(order => !written.Orders.Contains(order) || written.In(order) is null);
                dayAndMonthDiffer |= written.A != written.B;
                yearDiffers |= written.A != written.C;
            }
            return possible.Count > 1;
        });
        bool agree = !dayAndMonthDiffer && !(yearDiffers && possible.Contains(DateOrder.Ymd));
        return possible.Count == 1 || (agree && possible.Count > 0) ? possible[0] : null;
    }

    [GeneratedRegex("dd[-/.]mm[-/.]yy", RegexOptions.IgnoreCase)]
    private static partial Regex DayFirst();

    [GeneratedRegex("mm[-/.]dd[-/.]yy", RegexOptions.IgnoreCase)]
    private static partial Regex MonthFirst();

    [GeneratedRegex("(?<![a-z])(UTC|GMT)(?![a-z])( ?[+-] ?[0-9:.]+)?", RegexOptions.IgnoreCase)]
    private static partial Regex StatedZone();
}
