using System.CommandLine;
using System.Text;
using SolarEdge.Formats.Measurements;
using static SolarEdge.Commands.CommonOptions;

namespace SolarEdge.Commands;

/// <summary>The options that say how a measurement file is written, for every command that reads one.</summary>
internal sealed class MeasurementOptions
{
    private readonly Option<(string, string)[]> _columns = Repeated(
        "--column", "VARIABLE=TITLE", "A variable's column, by title or as #3. Several of power_kw are added up.", Assignment);
    private readonly Option<(string, string)[]> _units = Repeated(
        "--unit", "VARIABLE=UNIT", "Its unit, such as W, kWh, Wh/m2 or F, if the file does not state it.", Assignment);
    private readonly Option<string[]> _counters = Repeated(
        "--counter", "VARIABLE", "Its column is a running total, such as a meter's reading.", Variable);
    private readonly Option<string[]> _times = Repeated<string>(
        "--time", "TITLE", "The time column; twice for a date and a time of day, or a start and an end.", text => (text, null));
    private readonly Option<TimeZoneInfo?> _zone = Checked(
        "--zone", "ZONE", "The zone of times that state none: UTC, a fixed offset such as -07:00, or Europe/Paris.", Zone);
    private readonly Option<Stamp?> _stamp = Word<Stamp>(
        "--stamp", "start|end|centre", "What a row's one time marks.",
        new() { ["start"] = Stamp.Start, ["end"] = Stamp.End, ["centre"] = Stamp.Centre, ["center"] = Stamp.Centre });
    private readonly Option<TimeSpan?> _interval = Checked<TimeSpan?>(
        "--interval", "DURATION", "The length of a row with one time. [default: the rows' spacing]",
        text => Duration.TryParse(text, out var span) && span > TimeSpan.Zero && span <= TimeSpan.FromDays(1)
            ? (span, null)
            : (null, "Give 1s to 24h, written as in 10s, 15m or 1h."));
    private readonly Option<DateOrder?> _dateOrder = Word<DateOrder>(
        "--date-order", "dmy|mdy|ymd", "How to read 01/02/2024, if no other date shows it.",
        new() { ["dmy"] = DateOrder.Dmy, ["mdy"] = DateOrder.Mdy, ["ymd"] = DateOrder.Ymd });
    private readonly Option<char?> _decimal = Word<char>(
        "--decimal", "point|comma", "How to read 1,234, if no other number shows it.",
        new() { ["point"] = '.', ["comma"] = ',', ["."] = '.', [","] = ',' });
    private readonly Option<Encoding?> _encoding = Checked(
        "--encoding", "NAME", "That of a file without a byte-order mark, such as windows-1252. [default: utf-8]", EncodingOf);
    private readonly Option<string[]> _missing = Repeated<string>(
        "--missing", "CODE", "A number or word that stands for no value, such as -9999.", text => (text, null));

    /// <summary>Reads a file, and warns if the sun disagrees with its times.</summary>
    public static MeasurementCsv Read(string path, Conventions conventions, Site site, Action<string> warn)
    {
        var file = MeasurementCsv.Read(path, warn, conventions);
        if (SunShift.Warning(file, site) is { } shift)
            warn($"{UserText.Printable(path)}: {shift}");
        return file;
    }

    public MeasurementCsv Read(ParseResult parsed, string path, Site site, Action<string> warn) =>
        Read(path, ConventionsOf(parsed), site, warn);

    /// <param name="file">The option that names the file, without which these would have no effect.</param>
    public void AddTo(Command command, Option file)
    {
        Option[] all = [_columns, _units, _counters, _times, _zone, _stamp, _interval, _dateOrder, _decimal, _encoding, _missing];
        foreach (var option in all)
            command.Options.Add(option);
        command.Validators.Add(result =>
        {
            if (result.GetResult(file) is null && Array.Find(all, option => result.GetResult(option) is not null) is { } idle)
                result.AddError($"{idle.Name} describes a file of measurements. Name one with {file.Name}.");
        });
    }

    public Conventions ConventionsOf(ParseResult parsed) => new()
    {
        Columns = parsed.GetValue(_columns) ?? [],
        Units = parsed.GetValue(_units) ?? [],
        Counters = parsed.GetValue(_counters) ?? [],
        TimeColumns = parsed.GetValue(_times) ?? [],
        Zone = parsed.GetValue(_zone),
        Stamp = parsed.GetValue(_stamp),
        Interval = parsed.GetValue(_interval),
        DateOrder = parsed.GetValue(_dateOrder),
        DecimalMark = parsed.GetValue(_decimal),
        Encoding = parsed.GetValue(_encoding),
        MissingCodes = parsed.GetValue(_missing) ?? [],
    };

    private static Option<T[]> Repeated<T>(string name, string placeholder, string description, Reader<T> read) => new(name)
    {
        HelpName = placeholder,
        Description = description,
        Arity = ArgumentArity.OneOrMore,
        CustomParser = result => [.. result.Tokens.Select(token =>
        {
            var (value, remedy) = read(token.Value);
            if (remedy is not null)
                result.AddError($"{name} is {UserText.Quote(token.Value)}. {remedy}");
            return value;
        })],
    };

    private static Option<T?> Word<T>(string name, string choices, string description, Dictionary<string, T> meanings)
        where T : struct => Checked<T?>(name, choices, description, text =>
            meanings.TryGetValue(text.ToLowerInvariant(), out var meaning) ? (meaning, null) : (null, $"Give one of {choices}."));

    private static (string, string?) Variable(string text) =>
        MeasuredVariables.All.FirstOrDefault(known => known.Equals(text.Trim(), StringComparison.OrdinalIgnoreCase))
            is { } variable
            ? (variable, null)
            : (text, UserText.Suggest(text, MeasuredVariables.All));

    private static ((string, string), string?) Assignment(string text)
    {
        if (text.Split('=', 2) is not [var name, { Length: > 0 } value])
            return (default, "Give a variable, = and its value, as in --column power_kw=Pac --unit power_kw=W.");
        var (variable, remedy) = Variable(name);
        return ((variable, value), remedy);
    }

    private static (TimeZoneInfo?, string?) Zone(string text) =>
        FixedZone.Parse(text) is { } offset ? (offset, null)
        : TimeZones.TryFind(text, out var zone, out string remedy) ? (zone, null)
        : (null, remedy + " A fixed offset is written as -07:00.");

    private static (Encoding?, string?) EncodingOf(string name)
    {
        try
        {
            return (CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name), null);
        }
        catch (Exception unknown) when (unknown is ArgumentException or NotSupportedException)
        {
            return (null, "Give a name such as windows-1252, iso-8859-1, shift_jis or utf-16.");
        }
    }
}
