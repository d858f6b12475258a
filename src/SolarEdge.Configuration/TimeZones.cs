using System.Diagnostics.CodeAnalysis;
using SolarEdge.Formats;

namespace SolarEdge.Configuration;

internal static class TimeZones
{
    /// <summary>Finds an IANA zone, or else the one that was probably meant.</summary>
    public static bool TryFind(string name, [NotNullWhen(true)] out TimeZoneInfo? zone, out string remedy)
    {
        remedy = "";
        zone = null;
        // The name becomes a path under the system's zone folder.
        bool plain = name.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '/' or '_' or '-' or '+');
        if (plain && TimeZoneInfo.TryFindSystemTimeZoneById(name, out zone))
            return true;
        string[] names =
            [.. TimeZoneInfo.GetSystemTimeZones(skipSorting: true).Select(known => known.Id).Order(StringComparer.Ordinal)];
        string? meant =
            Array.Find(names, known => known.EndsWith("/" + name.Replace(' ', '_'), StringComparison.OrdinalIgnoreCase))
            ?? UserText.Closest(name, names);
        remedy = names.Length <= 1 ? "This system has no time zones; install the package tzdata."
            : meant is not null ? $"Did you mean \"{meant}\"?"
            : "Give an IANA time zone such as \"Europe/Paris\"; `timedatectl list-timezones` lists them.";
        return false;
    }
}
