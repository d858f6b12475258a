using System.Globalization;
using System.Text;

namespace SolarEdge.Formats;

/// <summary>Puts what a user wrote into a message.</summary>
public static class UserText
{
    private const int MaxQuotedLength = 60, MaxSentenceLength = 400;

    /// <summary>The text in quotes, shortened, and printable.</summary>
    public static string Quote(ReadOnlySpan<char> text) =>
        text.Length > MaxQuotedLength ? $"\"{Printable(text[..MaxQuotedLength])}...\"" : $"\"{Printable(text)}\"";

    /// <summary>Spells out control and invisible characters, which could steer a terminal or forge a log line.</summary>
    public static string Printable(ReadOnlySpan<char> text)
    {
        var printable = new StringBuilder(text.Length);
        foreach (char letter in text)
        {
            if (char.IsControl(letter) || letter is '\u00a0' or '\u2028' or '\u2029'
                || char.GetUnicodeCategory(letter) == UnicodeCategory.Format)
                printable.Append(CultureInfo.InvariantCulture, $"\\u{(int)letter:x4}");
            else
                printable.Append(letter);
        }
        // Text that was cut short may end in half a character. Two such would differ here, and be the same once encoded.
        if (text is [.., var last] && char.IsHighSurrogate(last))
            printable.Length--;
        return printable.ToString();
    }

    /// <summary>The known word that was most likely meant, or null if none is close.</summary>
    public static string? Closest(string word, IEnumerable<string> known)
    {
        if (word.Length is 0 or > MaxQuotedLength)
            return null;
        string typed = word.Trim().ToLowerInvariant();
        return known
            .Select(candidate => (candidate, distance: Distance(typed, candidate.ToLowerInvariant())))
            .Where(match => match.distance <= Math.Max(1, Math.Min(typed.Length, match.candidate.Length) / 3)
                || (typed.Length >= 2 && match.candidate.StartsWith(typed, StringComparison.OrdinalIgnoreCase))
                || typed.StartsWith(match.candidate + "_", StringComparison.OrdinalIgnoreCase))
            .OrderBy(match => match.distance)
            .Select(match => match.candidate)
            .FirstOrDefault();
    }

    /// <summary>A question naming the closest known word, or else the list of them all.</summary>
    public static string Suggest(string word, IReadOnlyCollection<string> known) =>
        Closest(word, known) is { } closest ? $"Did you mean \"{closest}\"?" : $"Use one of: {string.Join(", ", known)}.";

    /// <summary>Someone else's words as a sentence that is short and safe to print.</summary>
    internal static string Sentence(string text) =>
        Printable(text.AsSpan(0, Math.Min(text.Length, MaxSentenceLength)).TrimEnd('.')) + ".";

    /// <summary>Edit distance in which swapping two neighbours counts once (optimal string alignment).</summary>
    private static int Distance(string a, string b)
    {
        int[,] cost = new int[a.Length + 1, b.Length + 1];
        for (int i = 0; i <= a.Length; i++)
        {
            for (int j = 0; j <= b.Length; j++)
            {
                if (i == 0 || j == 0)
                {
                    cost[i, j] = i + j;
                    continue;
                }
                int replace = cost[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1);
                cost[i, j] = Math.Min(replace, Math.Min(cost[i - 1, j], cost[i, j - 1]) + 1);
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                    cost[i, j] = Math.Min(cost[i, j], cost[i - 2, j - 2] + 1);
            }
        }
        return cost[a.Length, b.Length];
    }
}
