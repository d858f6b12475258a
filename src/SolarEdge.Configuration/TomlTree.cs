using Tomlyn;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace SolarEdge.Configuration;

/// <summary>A TOML value with its line.</summary>
/// <param name="Value">A string, long, double, bool or <see cref="TomlTime"/>, a list of nodes or a dictionary of nodes.</param>
internal sealed record TomlNode(int Line, object? Value);

/// <summary>A date, a time or both, as written.</summary>
internal sealed record TomlTime(string Text);

/// <summary>Turns TOML's several spellings of a table into one tree that keeps the line numbers.</summary>
internal static class TomlTree
{
    /// <summary>
    /// Stands for a byte that was not UTF-8. The parser refuses the usual replacement character even in a comment, where
    /// a degree sign from a Windows editor does no harm.
    /// </summary>
    public const char Undecodable = '\ue000';

    /// <exception cref="Formats.InputException">The text is not TOML.</exception>
    public static TomlNode Parse(string text, Problems problems)
    {
        var document = ParseSyntax(text, problems);
        var root = NewTable(1);
        Fill(root, document.KeyValues);
        foreach (var table in document.Tables)
        {
            int line = LineOf(table.Name!);
            string[] path = PathOf(table.Name!);
            var parent = Descend(root, path[..^1], line);
            if (table is TableArraySyntax)
            {
                parent.TryAdd(path[^1], new TomlNode(line, new List<TomlNode>()));
                (parent[path[^1]].Value as List<TomlNode>)?.Add(NewTable(line));
            }
            Fill(new TomlNode(line, Descend(root, path, line)), table.Items);
        }
        problems.ThrowIfAny();
        return root;

        TomlNode Fill(TomlNode table, IEnumerable<KeyValueSyntax> pairs)
        {
            foreach (var pair in pairs)
            {
                string[] path = PathOf(pair.Key!);
                int line = LineOf(pair.Key!);
                if (!Descend(table, path[..^1], line).TryAdd(path[^1], ToNode(pair.Value!, line)))
                    problems.Add(line, $"{path[^1]} is given twice. Keep one.");
            }
            return table;
        }

        TomlNode ToNode(ValueSyntax value, int line) => value switch
        {
            StringValueSyntax text => new(line, text.Value),
            IntegerValueSyntax integer => new(line, integer.Value),
            FloatValueSyntax number => new(line, number.Value),
            BooleanValueSyntax flag => new(line, flag.Value),
            DateTimeValueSyntax time => new(line, new TomlTime(time.Token?.Text ?? "")),
            ArraySyntax list => new(line, list.Items.Select(item => ToNode(item.Value!, LineOf(item.Value!))).ToList()),
            InlineTableSyntax table => Fill(NewTable(line), table.Items.Select(item => item.KeyValue!)),
            _ => new(line, null),
        };

        // A path through a list of tables means its latest one.
        Dictionary<string, TomlNode> Descend(TomlNode table, string[] path, int line)
        {
            var entries = (Dictionary<string, TomlNode>)table.Value!;
            foreach (string key in path)
            {
                entries.TryAdd(key, NewTable(line));
                var child = entries[key].Value is List<TomlNode> and [.., var latest] ? latest : entries[key];
                if (child.Value is not Dictionary<string, TomlNode> inner)
                {
                    problems.Add(line, $"{key} is a table here, but a value on line {child.Line}. Keep one.");
                    return [];
                }
                entries = inner;
            }
            return entries;
        }
    }

    private static DocumentSyntax ParseSyntax(string text, Problems problems)
    {
        DocumentSyntax? document = null;
        try
        {
            document = SyntaxParser.Parse(text.Replace('\ufffd', Undecodable));
            // The parser's later complaints about a line follow from its first.
            var errors = document.Diagnostics.Where(found => found.Kind == DiagnosticMessageKind.Error);
            string[] lines = document.HasErrors ? text.Split('\n') : [];
            foreach (var error in errors.DistinctBy(found => found.Span.Start.Line))
                problems.Add(error.Span.Start.Line + 1, Explain(error.Message, lines.ElementAtOrDefault(error.Span.Start.Line)));
        }
        catch (TomlException error)
        {
            problems.Add(error.Line ?? 1, $"Not valid TOML: {error.Message}");
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // The parser trips over some broken text while it words its complaint, and then names no line.
            problems.Add(1, "Not valid TOML, here or further on. Look for an unclosed quote or a stray backslash.");
        }
        problems.ThrowIfAny();
        return document!;
    }

    /// <summary>Of a repeated key, the parser's message quotes the whole first definition, which is left out here.</summary>
    private static string Explain(string message, string? line) =>
        message.IndexOf(" is already defined", StringComparison.Ordinal) is > 0 and int end
            ? $"{message[..end]} is given twice. Keep one; a table that may be repeated has double brackets, as in [[array]]."
            : MayHoldSecret(line) ? "Not valid TOML. Write text in straight quotes; put a secret in a file, and give its path."
            : $"Not valid TOML: {message.TrimEnd('.')}. Write text in straight quotes and decimals with a point.";

    /// <summary>The parser's messages quote what it did not expect.</summary>
    private static bool MayHoldSecret(string? line) => Array.Exists(
        ["password", "token", "key", "secret", "url"], word => line?.Contains(word, StringComparison.OrdinalIgnoreCase) == true);

    private static TomlNode NewTable(int line) => new(line, new Dictionary<string, TomlNode>());

    private static int LineOf(SyntaxNode node) => node.Span.Start.Line + 1;

    private static string[] PathOf(KeySyntax key) => [NameOf(key.Key), .. key.DotKeys.Select(part => NameOf(part.Key))];

    private static string NameOf(BareKeyOrStringValueSyntax? key) =>
        (key is BareKeySyntax bare ? bare.Key?.Text : (key as StringValueSyntax)?.Value) ?? "";
}
