namespace SolarEdge.Formats;

/// <summary>Names of sites, devices and sources. Each is safe as one level of an MQTT topic, and in a file name or URL.</summary>
public static class Identifier
{
    public const int MaxLength = 64;

    public const string Rule = "1 to 64 letters (a-z, A-Z), digits, '-', '_' or '.', starting with a letter or digit";

    public static bool IsValid(string text) =>
        text.Length is > 0 and <= MaxLength
        && char.IsAsciiLetterOrDigit(text[0])
        && text.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '-' or '_' or '.');
}
