using System.Net;

namespace SolarEdge.Formats.Measurements;

/// <summary>A column's title, and what it is known to mean.</summary>
internal sealed class Title
{
    private static readonly string[] Starts = ["start", "start_time", "period_start", "interval_start", "timestamp_start"];
    private static readonly string[] Ends = ["end", "end_time", "period_end", "interval_end", "timestamp_end"];
    private static readonly string[] Times = ["time", "timestamp", "date", "datetime", "date_time", "year", "observation_period"];

    public Title(string text)
    {
        // Some data portals escape their units twice.
        Text = WebUtility.HtmlDecode(Uri.UnescapeDataString(text)).Trim('\ufeff', '\u200b', ' ');
        int bracket = Text.EndsWith(')') ? Text.LastIndexOf('(') : Text.EndsWith(']') ? Text.LastIndexOf('[') : -1;
        Bracketed = bracket > 0 ? Text[(bracket + 1)..^1].Trim() : "";
        Name = (bracket > 0 ? Text[..bracket] : Text).Trim();
        Key = KeyOf(Name);
    }

    public string Text { get; }

    /// <summary>As written, without the brackets at its end.</summary>
    public string Name { get; }

    /// <summary>In lower case with underscores, without the brackets at its end.</summary>
    public string Key { get; }

    /// <summary>What stands in the brackets at its end, which is most often a unit.</summary>
    public string Bracketed { get; }

    /// <summary>The constant itself, so that later comparisons of names end at the reference.</summary>
    public string? Variable => MeasuredVariables.All.FirstOrDefault(variable => variable == Key);

    public bool IsStart => Starts.Contains(TimeKey);

    public bool IsEnd => Ends.Contains(TimeKey);

    public bool IsTime => IsStart || IsEnd || Times.Contains(TimeKey);

    private string TimeKey => Key.EndsWith("_utc", StringComparison.Ordinal) ? Key[..^4] : Key;

    public static string KeyOf(string text) =>
        string.Join('_', text.ToLowerInvariant().Split([' ', '\u00a0', '-', '_'], StringSplitOptions.RemoveEmptyEntries));

    /// <summary>Whether the user's spelling is the whole title, letter case and spacing aside.</summary>
    public bool Is(string name) => KeyOf(Text) == KeyOf(name);
}
