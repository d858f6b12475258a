namespace SolarEdge.Formats;

/// <summary>Text in a CSV cell, which a spreadsheet must not take for a formula.</summary>
internal static class SpreadsheetText
{
    /// <summary>An apostrophe goes before whatever does not begin with a letter or digit.</summary>
    public static string Write(string text)
    {
        text = UserText.Printable(text);
        if (text.Length > 0 && !char.IsLetterOrDigit(text[0]))
            text = "'" + text;
        return text.AsSpan().ContainsAny(",;\"") ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;
    }

    public static string Read(string cell) => cell.StartsWith('\'') ? cell[1..] : cell;
}
