using System.Globalization;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.WebUtilities;

namespace SolarEdge.Service.Http;

/// <summary>A request's parameters. Whatever is wrong with one throws a <see cref="RefusalException"/> that names it.</summary>
internal sealed class Query
{
    public const string From = "from";
    public const string To = "to";

    private readonly Dictionary<string, string> _values = [];

    public Query(string? queryString, string[] known)
    {
        foreach (var pair in new QueryStringEnumerable(queryString))
        {
            string name = pair.DecodeName().ToString();
            if (!known.Contains(name))
                throw Refuse(name, $"is unknown. {(known.Length > 0 ? UserText.Suggest(name, known) : "Give no query.")}");
            if (!_values.TryAdd(name, pair.DecodeValue().ToString()))
                throw Refuse(name, "is repeated. Give it once.");
        }
    }

    public string? this[string name] => _values.GetValueOrDefault(name);

    public static RefusalException Refuse(string name, string complaint) =>
        new(StatusCodes.Status400BadRequest, $"The parameter {UserText.Quote(name)} {complaint}", name);

    /// <param name="fallback">The default; without one the parameter is required.</param>
    public double Number(string name, Bounds bounds, double? fallback = null)
    {
        if (this[name] is not { } text)
            return fallback ?? throw Wrong(name, $"Give a number {bounds}.");
        return double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            && bounds.Admit(value) is not null ? value : throw Wrong(name, $"Give a number {bounds}.");
    }

    public int Count(string name, int most, int fallback)
    {
        if (this[name] is not { } text)
            return fallback;
        return int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int count) && count >= 1 && count <= most
            ? count
            : throw Wrong(name, $"Give a whole number from 1 to {most}.");
    }

    public string Choice(string name, string[] choices, string fallback) => this[name] is not { } text
        ? fallback
        : choices.Contains(text) ? text : throw Wrong(name, UserText.Suggest(text, choices));

    /// <summary>A length of time that is a whole number of <paramref name="unit"/>.</summary>
    /// <param name="fallback">The default; without one the parameter is required.</param>
    public TimeSpan Length(string name, TimeSpan unit, TimeSpan most, TimeSpan? fallback = null)
    {
        if (this[name] is null && fallback is { } usual)
            return usual;
        return Duration.TryParse(this[name], out var length) && length >= unit && length <= most && length.Ticks % unit.Ticks == 0
            ? length
            : throw Wrong(
                name, $"Give a multiple of {Duration.Format(unit)}, up to {Duration.Format(most)}, such as 30m or 1h30m.");
    }

    /// <summary>The stretch between "from" and "to", which must lie in what the forecast covers.</summary>
    /// <param name="usualLength">For a query without "to". It is cut at the forecast's end.</param>
    public Interval Window(DateTimeOffset now, Interval covered, TimeSpan usualLength)
    {
        string range = $"The forecast covers {Timestamp.Format(covered.Start)} to {Timestamp.Format(covered.End)}";
        var start = Time(From, now) ?? now;
        if (start < covered.Start || start >= covered.End)
        {
            throw this[From] is null
                ? RefusalException.Unavailable($"{range}, which does not hold the present. Check the gateway's clock and log.")
                : Wrong(From, $"{range}; give a time in that range.");
        }
        var end = Time(To, now) ?? (start + usualLength < covered.End ? start + usualLength : covered.End);
        if (end <= start)
            throw Wrong(To, $"Give a time after the window's start, {Timestamp.Format(start)}.");
        return end <= covered.End ? new Interval(start, end) : throw Wrong(To, $"{range}; give a time in that range.");
    }

    /// <summary>A time, or a time before now such as -3h.</summary>
    public DateTimeOffset? Past(string name, DateTimeOffset now) => this[name] switch
    {
        null => null,
        ['-', .. var length] when Duration.TryParse(length, out var ago) && ago < now - DateTimeOffset.UnixEpoch => now - ago,
        var text when TryParseTime(text, out var time) => time,
        _ => throw Wrong(name, $"Give {Timestamp.Rule}, or a time before now, such as -3h."),
    };

    private DateTimeOffset? Time(string name, DateTimeOffset now)
    {
        if (this[name] is not { } text)
            return null;
        if (Duration.TryParse(text, out var ahead))
            return now + ahead;
        return TryParseTime(text, out var time)
            ? time
            : throw Wrong(name, $"Give {Timestamp.Rule}, or a time from now, such as 3h.");
    }

    private static bool TryParseTime(string text, out DateTimeOffset time)
    {
        // The + of an offset arrives as a space unless the client escaped it.
        if (text is [.., ' ', _, _, ':', _, _] && text.IndexOf(':') < text.Length - 6)
            text = $"{text[..^6]}+{text[^5..]}";
        return Timestamp.TryParse(text, out time);
    }

    private RefusalException Wrong(string name, string remedy) =>
        Refuse(name, $"is {(this[name] is { } text ? UserText.Quote(text) : "missing")}. {remedy}");
}
