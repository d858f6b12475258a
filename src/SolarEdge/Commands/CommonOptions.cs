using System.CommandLine;
using System.Globalization;

namespace SolarEdge.Commands;

/// <summary>Options that check their own values, and name the allowed ones when they refuse.</summary>
internal static class CommonOptions
{
    /// <summary>Reads an option's value. The remedy is null if it is a good one.</summary>
    public delegate (T Value, string? Remedy) Reader<T>(string text);

    public static Option<string> Site() => File("--site", "The site file.").Require();

    public static Option<T> Require<T>(this Option<T> option)
    {
        option.Required = true;
        return option;
    }

    public static Option<string> File(string name, string description) =>
        Checked<string>(name, "FILE", description, text => (text, text.Length > 0 ? null : "Give a file's path."));

    /// <summary>An instant, or a date for its midnight in UTC.</summary>
    public static Option<DateTimeOffset> Time(string name, string description) =>
        Checked<DateTimeOffset>(name, "TIME", description, text =>
        {
            bool read = Timestamp.TryParse(text, out var time) || Timestamp.TryParse(text + "T00:00:00Z", out time);
            bool good = read && time.Ticks % TimeSpan.TicksPerSecond == 0;
            return (time, good ? null : $"Give {Timestamp.Rule}, or a date such as 2020-06-01.");
        });

    /// <summary>The value of an option such as --to, or the end of time if it is not given.</summary>
    public static DateTimeOffset GetEnd(this ParseResult parsed, Option<DateTimeOffset> to) =>
        parsed.GetResult(to) is { Implicit: false } ? parsed.GetValue(to) : DateTimeOffset.MaxValue;

    /// <summary>A duration in whole minutes, or null if it is not given.</summary>
    public static Option<TimeSpan?> Minutes(string name, string description, TimeSpan min, TimeSpan max) =>
        Checked<TimeSpan?>(name, "DURATION", description, text =>
        {
            bool good = Duration.TryParse(text, out var span) && span >= min && span <= max && span.Seconds == 0;
            string range = $"from {Duration.Format(min)} to {Duration.Format(max)}";
            return (span, good ? null : $"Give whole minutes {range}, written as in 15m, 36h or 1h30m.");
        });

    public static Option<double?> Number(string name, string description, Bounds bounds) =>
        Checked<double?>(name, "NUMBER", description, text =>
        {
            bool read = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value);
            bool good = read && bounds.Admit(value) is not null;
            return (value, good ? null : $"Give a number {bounds}, with a point for decimals.");
        });

    public static Option<int?> Count(string name, string description, int max) => Checked<int?>(name, "N", description,
        text => int.TryParse(text, CultureInfo.InvariantCulture, out int count) && count >= 1 && count <= max
            ? (count, null)
            : (null, $"Give a whole number from 1 to {max}."));

    public static Option<string> Choice(string name, string description, IReadOnlyCollection<string> choices)
    {
        var option = Checked<string>(
            name, "NAME", description, text => (text, choices.Contains(text) ? null : UserText.Suggest(text, choices)));
        option.CompletionSources.Add([.. choices]);
        return option;
    }

    public static Option<T> Checked<T>(string name, string placeholder, string description, Reader<T> read) => new(name)
    {
        HelpName = placeholder,
        Description = description,
        Arity = ArgumentArity.ExactlyOne,
        CustomParser = result =>
        {
            string text = result.Tokens[0].Value;
            var (value, remedy) = read(text);
            if (remedy is not null)
                result.AddError($"{name} is {UserText.Quote(text)}. {remedy}");
            return value;
        },
    };
}
