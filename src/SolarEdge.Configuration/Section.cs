using System.Globalization;
using SolarEdge.Formats;

namespace SolarEdge.Configuration;

/// <summary>
/// One table of a TOML file. A reader that finds a bad value notes the problem and gives a stand-in, so reading goes on.
/// The keys that are asked for are thereby the known ones: a new key needs only the line that reads it.
/// </summary>
internal sealed class Section(string name, TomlNode table, Problems problems)
{
    private readonly Dictionary<string, TomlNode> _entries = (Dictionary<string, TomlNode>)table.Value!;
    private readonly List<string> _known = [];
    private readonly List<(string Key, string Expected)> _missing = [];
    private readonly List<Section> _children = [];

    private string Name => name;

    public bool Has(string key) => _entries.ContainsKey(key);

    public string PathOf(string key) => name.Length == 0 ? key : $"{name}.{key}";

    public int LineOf(string key) => _entries.GetValueOrDefault(key, table).Line;

    /// <summary>Notes a problem at the key's line, or at the table's if the key is absent.</summary>
    public void Report(string key, string text) => problems.Add(LineOf(key), $"{PathOf(key)} {text}");

    /// <summary>Notes something that deserves a word, but does not stop the command.</summary>
    public void Warn(string key, string text) => problems.Warn(LineOf(key), $"{PathOf(key)} {text}");

    /// <summary>Notes a problem if the key is present without the other.</summary>
    public void Needs(string key, string other)
    {
        if (Has(key) && !Has(other))
            Report(key, $"needs {other}. Give both or neither.");
    }

    /// <summary>Notes that the key holds a wrong value, and shows that value.</summary>
    public void Refuse(string key, string remedy) => Report(key, $"is {Describe(_entries[key].Value)}. {remedy}");

    /// <summary>Notes a problem if a key is present that does not apply.</summary>
    public void Forbid(string key, string why)
    {
        if (Find(key, required: false, "") is not null)
            Report(key, why);
    }

    /// <param name="fallback">The default; without one the key is required.</param>
    /// <returns>NaN after a problem.</returns>
    public double Number(string key, Bounds bounds, double? fallback = null)
    {
        string expected = $"a number {bounds}";
        if (Find(key, fallback is null, expected) is not { } node)
            return fallback ?? double.NaN;
        if (bounds.Admit(node.Value) is { } value)
            return value;
        Refuse(key, $"Give {expected}{(node.Value is string ? ", without quotes" : "")}.");
        return double.NaN;
    }

    /// <param name="fallback">The default; without one the key is required.</param>
    public int Integer(string key, Bounds bounds, int? fallback = null)
    {
        if (Find(key, fallback is null, $"a whole number {bounds}") is not { } node)
            return fallback ?? (int)bounds.Min;
        if (bounds.Admit(node.Value) is { } value && double.IsInteger(value))
            return (int)value;
        Refuse(key, $"Give a whole number {bounds}{(node.Value is string ? ", without quotes" : "")}.");
        return fallback ?? (int)bounds.Min;
    }

    /// <summary>A required list of numbers; null after a problem.</summary>
    public double[]? Numbers(string key, Bounds bounds)
    {
        string expected = $"a list in [ and ] of numbers {bounds}";
        if (Find(key, required: true, expected) is not { } node)
            return null;
        if (node.Value is not List<TomlNode> { Count: > 0 } items)
        {
            Refuse(key, $"Give {expected}.");
            return null;
        }
        foreach (var item in items.Where(item => bounds.Admit(item.Value) is null))
            problems.Add(item.Line, $"{PathOf(key)} holds {Describe(item.Value)}. Give numbers {bounds}.");
        return [.. items.Select(item => bounds.Admit(item.Value) ?? double.NaN)];
    }

    public bool Flag(string key, bool fallback)
    {
        var node = Find(key, required: false, "");
        if (node is { Value: not bool })
            Refuse(key, "Give true or false, without quotes.");
        return node?.Value as bool? ?? fallback;
    }

    /// <param name="expected">What the text means, to follow the word "Give".</param>
    /// <param name="confidential">Whether a wrong value may be a secret, and so is not shown.</param>
    /// <returns>Null if it is absent, and after a problem.</returns>
    public string? Text(string key, string expected, bool required = false, bool confidential = false)
    {
        if (Find(key, required, expected) is not { } node)
            return null;
        if (node.Value is not string text)
            Report(key, $"is {(confidential ? "not text" : Describe(node.Value))}. Give {expected}, in quotes.");
        else if (string.IsNullOrWhiteSpace(text) || text.Any(char.IsControl))
            Report(key, $"is blank or holds a control character. Give {expected}.");
        else if (text.Contains(TomlTree.Undecodable))
            Report(key, "holds a character that is not valid UTF-8. Save the file as UTF-8.");
        else
            return text;
        return null;
    }

    /// <summary>A date or time as written, with or without quotes; null if it is absent, and after a problem.</summary>
    public string? TimeText(string key, string expected, bool required)
    {
        if (Find(key, required, expected) is not { } node)
            return null;
        string? text = (node.Value as TomlTime)?.Text ?? node.Value as string;
        if (text is null)
            Refuse(key, $"Give {expected}.");
        return text;
    }

    /// <summary>A list of texts, each once; null if it is absent, and after a problem.</summary>
    /// <param name="expected">What the texts are, in the plural.</param>
    public string[]? Texts(string key, string expected)
    {
        if (Find(key, required: false, expected) is not { } node)
            return null;
        if (node.Value is List<TomlNode> items && items.TrueForAll(
                item => item.Value is string text && !string.IsNullOrWhiteSpace(text) && !text.Any(char.IsControl)))
            return [.. items.Select(item => (string)item.Value!).Distinct()];
        Refuse(key, $"Give a list in [ and ] of {expected}, each in quotes.");
        return null;
    }

    /// <summary>A required word from a list; null after a problem.</summary>
    public string? Choice(string key, IReadOnlyCollection<string> choices)
    {
        string? text = Text(key, $"one of: {string.Join(", ", choices)}", required: true);
        if (text is null || choices.Contains(text))
            return text;
        Refuse(key, UserText.Suggest(text, choices));
        return null;
    }

    /// <summary>A word from a list; null if it is absent, and after a problem.</summary>
    public string? OptionalChoice(string key, IReadOnlyCollection<string> choices)
    {
        Allow(key);
        return Has(key) ? Choice(key, choices) : null;
    }

    public bool IsEmptyList(string key) => _entries.GetValueOrDefault(key)?.Value is List<TomlNode> { Count: 0 };

    /// <summary>Makes an optional key known that is read only where it is present.</summary>
    public void Allow(string key) => _known.Add(key);

    /// <summary>For a table whose kind is in doubt: which other keys it may have is then unknown too.</summary>
    public void IgnoreOtherKeys() =>
        _known.AddRange([.. _entries.Keys.Where(key => UserText.Closest(key, _missing.Select(lack => lack.Key)) is null)]);

    /// <summary>The required key "id". An invalid one is returned all the same, so that references to it still hold.</summary>
    public string Id()
    {
        string? id = Text("id", $"a name of {Identifier.Rule}", required: true);
        if (id is not null && !Identifier.IsValid(id))
            Refuse("id", $"Names appear in MQTT topics, so use {Identifier.Rule}.");
        return id ?? "";
    }

    public TimeSpan Duration(string key, TimeSpan min, TimeSpan max, TimeSpan fallback)
    {
        string expected = $"a duration from \"{Formats.Duration.Format(min)}\" to \"{Formats.Duration.Format(max)}\"";
        if (Text(key, expected) is not { } text)
            return fallback;
        if (!Formats.Duration.TryParse(text, out var duration) || duration < min || duration > max)
            Refuse(key, $"Give {expected}.");
        return duration;
    }

    /// <summary>A table such as [site].</summary>
    public Section? Table(string key, bool required = false)
    {
        if (Find(key, required, $"the table [{PathOf(key)}]") is not { } node)
            return null;
        if (node.Value is Dictionary<string, TomlNode>)
            return Child(key, node);
        Report(key, $"must be one table. Head it [{PathOf(key)}], in single brackets.");
        return node.Value is List<TomlNode> and [{ Value: Dictionary<string, TomlNode> } first, ..] ? Child(key, first) : null;
    }

    /// <summary>Tables that may be repeated, such as [[array]], each with an id of its own.</summary>
    public IReadOnlyList<(string Id, Section Section)> Tables(string key)
    {
        List<(string, Section)> sections = [];
        var lineOfId = new Dictionary<string, int>();
        foreach (var section in UnnamedTables(key))
        {
            string id = section.Id();
            if (id.Length > 0 && !lineOfId.TryAdd(id, section.LineOf("id")))
                section.Refuse("id", $"So is the one on line {lineOfId[id]}; give each {key} its own.");
            sections.Add((id, section));
        }
        return sections;
    }

    /// <summary>Tables that may be repeated, and need no id.</summary>
    public IReadOnlyList<Section> UnnamedTables(string key)
    {
        if (Find(key, required: false, "") is not { } node)
            return [];
        var items = node.Value as List<TomlNode>;
        if (items is null || !items.TrueForAll(item => item.Value is Dictionary<string, TomlNode>))
            Report(key, $"is a table that may be repeated. Head it [[{PathOf(key)}]], in double brackets.");
        return [.. (items ?? [node]).Where(item => item.Value is Dictionary<string, TomlNode>).Select(item => Child(key, item))];
    }

    /// <summary>Once all is read, notes the keys that nothing asked for and those that were lacking, here and below.</summary>
    public void ReportUnknownAndMissingKeys() => ReportKeys([.. Family()]);

    private void ReportKeys(Section[] all)
    {
        foreach (string key in _entries.Keys.Except(_known))
        {
            string? meant = UserText.Closest(key, _known.Where(other => !Has(other))) ?? UserText.Closest(key, _known);
            // A misspelt key is one mistake, not two.
            _missing.RemoveAll(lack => lack.Key == meant);
            var home = Array.Find(all, section => section.Name.Length > 0 && section._known.Contains(key));
            string remedy = meant is not null ? $"Did you mean \"{meant}\"?"
                : home is not null ? $"It belongs in the table \"{home.Name}\"."
                : $"Use one of: {string.Join(", ", _known.Distinct())}.";
            Report(key, $"is unknown. {remedy}");
        }
        foreach (var (key, expected) in _missing)
            Report(key, $"is missing. Give {expected}.");
        foreach (var child in _children)
            child.ReportKeys(all);
    }

    private IEnumerable<Section> Family() => _children.SelectMany(child => child.Family()).Prepend(this);

    private TomlNode? Find(string key, bool required, string expected)
    {
        _known.Add(key);
        if (required && !Has(key))
            _missing.Add((key, expected));
        return _entries.GetValueOrDefault(key);
    }

    private Section Child(string key, TomlNode node)
    {
        _children.Add(new Section(PathOf(key), node, problems));
        return _children[^1];
    }

    private static string Describe(object? value) => value switch
    {
        string text => UserText.Quote(text),
        bool flag => flag ? "true" : "false",
        IFormattable number => number.ToString(null, CultureInfo.InvariantCulture),
        List<TomlNode> items => items.Count == 0 ? "an empty list" : "a list",
        TomlTime time => time.Text,
        _ => "a table",
    };
}

/// <summary>The allowed range of a number, both ends included.</summary>
/// <param name="Meaning">Its unit or convention.</param>
internal sealed record Bounds(double Min, double Max, string Meaning)
{
    /// <summary>The value as a number, or null if it is none or is out of range.</summary>
    public double? Admit(object? value) => (value as long? ?? value as double?) is { } number && number >= Min && number <= Max
        ? number
        : null;

    public override string ToString() => string.Create(CultureInfo.InvariantCulture, $"from {Min} to {Max} ({Meaning})");
}
