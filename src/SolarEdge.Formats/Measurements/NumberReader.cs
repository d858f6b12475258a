using System.Globalization;
using System.Text.RegularExpressions;

namespace SolarEdge.Formats.Measurements;

/// <summary>Reads the cells of a table's value columns, with the decimal mark that the table proves or the user gives.</summary>
internal sealed partial class NumberReader(Table table, int[] columns)
{
    private static readonly string[] MissingWords =
        ["NaN", "NA", "N/A", "#N/A", "null", "None", "-", "--", "---", "\u2013", "\u2014"];

    private readonly string[] _missingWords = [.. MissingWords, .. table.Conventions.MissingCodes];
    private readonly double[] _missingNumbers = [.. table.Conventions.MissingCodes.Select(code => Parse(code.Replace(',', '.')))];

    /// <summary>Null as long as no cell has needed one.</summary>
    public char? DecimalMark { get; private set; } = table.Conventions.DecimalMark;

    /// <returns>NaN for a missing value.</returns>
    public double Read(ReadOnlySpan<char> text, string variable)
    {
        text = text.Trim();
        if (text.IsEmpty)
            return double.NaN;
        if (DecimalMark is null && text.ContainsAny('.', ',') && !IsMissingWord(text))
            DecimalMark = table.Header.Separator == ',' && !text.Contains(',') ? '.' : ProvenMark(text, variable);
        double value = DecimalMark == ',' && text.Contains('.') ? double.NaN : Parse(text);
        if (!double.IsFinite(value))
        {
            if (IsMissingWord(text))
                return double.NaN;
            value = variable is Variables.Curtailed or Variables.Outage or Variables.InverterOutage && StateOf(text) is { } state
                ? state
                : ParseWritten(text.ToString(), DecimalMark ?? '.');
        }
        if (!double.IsFinite(value))
        {
            throw new InputException(
                $"{variable} is {UserText.Quote(text)}, which is not a number.",
                $"Write it as in 1234{DecimalMark ?? '.'}5, check --decimal, or give it to --missing if it means no value.");
        }
        return _missingNumbers.AsSpan().Contains(value) ? double.NaN : value;
    }

    private static double Parse(ReadOnlySpan<char> text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) ? value : double.NaN;

    private static double? StateOf(ReadOnlySpan<char> text) => text.ToString().ToLowerInvariant() switch
    {
        "true" or "yes" or "on" => 1,
        "false" or "no" or "off" => 0,
        _ => null,
    };

    /// <summary>With a decimal comma, a true minus sign, or digits in groups of three.</summary>
    private static double ParseWritten(string text, char mark)
    {
        text = text.Replace('\u2212', '-');
        if (mark == ',')
            text = text.Replace('.', '\'').Replace(',', '.');
        return Parse(Grouped().IsMatch(text) ? string.Concat(text.Where(c => char.IsAsciiDigit(c) || c is '.' or '-')) : text);
    }

    private bool IsMissingWord(ReadOnlySpan<char> text)
    {
        foreach (string word in _missingWords)
        {
            if (text.Equals(word, StringComparison.OrdinalIgnoreCase))
                return true;
        }
        return false;
    }

    /// <summary>Looks for the first number that can be read with only one of the two marks.</summary>
    private char ProvenMark(ReadOnlySpan<char> text, string variable)
    {
        char? mark = null;
        table.ForEachRow((row, _) =>
        {
            for (int i = 0; mark is null && i < columns.Length && columns[i] < row.ColCount; i++)
            {
                string cell = row[columns[i]].ToString().Trim();
                bool withPoint = double.IsFinite(ParseWritten(cell, '.')), withComma = double.IsFinite(ParseWritten(cell, ','));
                if (withPoint != withComma && !IsMissingWord(cell))
                    mark = withPoint ? '.' : ',';
            }
            return mark is null;
        });
        return mark ?? (double.IsFinite(ParseWritten(text.ToString(), '.'))
            ? throw new InputException(
                $"{variable} is {UserText.Quote(text)}, and no other number shows whether that marks decimals or thousands.",
                "Give --decimal point or --decimal comma.")
            : '.');
    }

    [GeneratedRegex(@"^-?[1-9][0-9]{0,2}([,' \u00a0\u202f\u2019][0-9]{3})+(\.[0-9]+)?$", RegexOptions.ExplicitCapture)]
    private static partial Regex Grouped();
}
