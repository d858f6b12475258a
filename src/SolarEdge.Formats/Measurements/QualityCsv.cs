using System.Globalization;
using System.Text.Json;

namespace SolarEdge.Formats;

/// <summary>Measurements with their flags, one value a row.</summary>
public static class QualityCsv
{
    /// <summary>The names are published, so they do not follow the enumeration's.</summary>
    public static IReadOnlyList<(FailedChecks Check, string Name)> Checks { get; } =
    [
        (FailedChecks.PhysicalLimit, "physical_limit"), (FailedChecks.RareLimit, "rare_limit"),
        (FailedChecks.TooDark, "too_dark"), (FailedChecks.NightOffset, "night_offset"),
        (FailedChecks.MissingCode, "missing_code"), (FailedChecks.Step, "step"), (FailedChecks.Spike, "spike"),
        (FailedChecks.Stuck, "stuck"), (FailedChecks.Interpolated, "interpolated"), (FailedChecks.Consistency, "consistency"),
        (FailedChecks.Redundancy, "redundancy"), (FailedChecks.AgainstSatellite, "against_satellite"),
        (FailedChecks.AgainstPower, "against_power"), (FailedChecks.Unchecked, "unchecked"), (FailedChecks.SetAside, "set_aside"),
    ];

    /// <summary>"ok", or the failed checks' names joined by +.</summary>
    public static string NamesOf(FailedChecks failed) => failed == FailedChecks.None
        ? "ok"
        : string.Join('+', Checks.Where(entry => failed.HasFlag(entry.Check)).Select(entry => entry.Name));

    public static string NameOf(AlertKind kind) => JsonNamingPolicy.SnakeCaseLower.ConvertName(kind.ToString());

    public static void Write(TextWriter writer, IEnumerable<(Measurement Measurement, FailedChecks Failed)> rows)
    {
        writer.Write("start,end,variable,value,flag\n");
        foreach (var ((_, variable, (start, end), value), failed) in rows)
        {
            writer.Write(string.Create(
                CultureInfo.InvariantCulture,
                $"{Timestamp.Format(start)},{Timestamp.Format(end)},{variable},{value},{NamesOf(failed)}\n"));
        }
    }
}
