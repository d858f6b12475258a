using SolarEdge.Physics;

namespace SolarEdge.Formats.Measurements;

/// <summary>
/// Compares a file's clock with the sun. Clouds and the plant's orientation move the bulk of a day's energy, but hardly its
/// first and last light, whose middle is solar noon.
/// </summary>
public static class SunShift
{
    private const double LitWm2 = 10, LitShareOfPlant = 0.005;
    private const int DaysPerStretch = 21;

    private static readonly TimeSpan ShortestNight = TimeSpan.FromHours(3), LongestRow = TimeSpan.FromHours(2);

    /// <summary>Says by how much the stamps are shifted and when; null if they agree or cannot be judged.</summary>
    public static string? Warning(MeasurementCsv file, Site site)
    {
        string? variable = ((string[])[Variables.Ghi, Variables.Poa, Variables.PowerKw])
            .FirstOrDefault(name => file.Columns.Contains(name) && (name != Variables.PowerKw || site.Plant is not null));
        if (variable is null)
            return null;
        double lit = variable == Variables.PowerKw ? LitShareOfPlant * site.Plant!.AcLimitKw : LitWm2;
        var days = Days(file.Measurements.Where(each => each.Variable == variable && each.Value > lit), site.Location).ToList();
        int count = Math.Max(1, days.Count / DaysPerStretch);
        var stretches =
            days.Index().GroupBy(day => day.Index * count / days.Count, day => day.Item).Select(group => group.ToList());
        var shifted = stretches.Where(stretch => IsShifted(stretch, variable)).ToList();
        if (shifted.Count == 0)
            return null;

        double minutes = 5 * Math.Round(MedianMinutes(shifted.SelectMany(stretch => stretch)) / 5);
        string when = shifted.Count == count ? ""
            : $" in part of the file, between {shifted[0][0].Noon:yyyy-MM-dd} and {shifted[^1][^1].Noon:yyyy-MM-dd}";
        return $"By the sun, the times are about {Duration.Format(TimeSpan.FromMinutes(Math.Abs(minutes)))} too "
            + $"{(minutes > 0 ? "late" : "early")}{when}. Check --zone{(when.Length > 0 ? " for daylight saving" : "")}, "
            + "--stamp, the logger's clock and the site's longitude.";
    }

    /// <summary>A row hides where in it the light began, and a tilted plane sees one end of the day better.</summary>
    private static bool IsShifted(List<Day> days, string variable) => Math.Abs(MedianMinutes(days)) > Math.Max(
        variable != Variables.Ghi ? 40 : days.Count < 5 ? 25 : 12, 0.66 * days.Max(day => day.Row.TotalMinutes));

    private static double MedianMinutes(IEnumerable<Day> days)
    {
        double[] minutes = [.. days.Select(day => day.Shift.TotalMinutes).Order()];
        return minutes[minutes.Length / 2];
    }

    private static IEnumerable<Day> Days(IEnumerable<Measurement> lit, Location location)
    {
        Interval? first = null;
        Interval last = default;
        foreach (var row in lit.Select(each => each.Interval).Where(row => row.Length <= LongestRow))
        {
            if (first is { } dawn && row.Start - last.End >= ShortestNight)
            {
                if (Judge(dawn, last, location) is { } day)
                    yield return day;
                first = null;
            }
            (first, last) = (first ?? row, row);
        }
        if (first is not null && Judge(first.Value, last, location) is { } final)
            yield return final;
    }

    /// <summary>Null unless the light lasts about as long as the day, since a part of a day has another middle.</summary>
    private static Day? Judge(Interval first, Interval last, Location location)
    {
        var light = last.End - first.Start;
        var middle = first.Start + (light / 2);
        // The sun's height is mean + swing cos(hour angle), which four samples six hours apart determine.
        double now = Height(0), before = Height(-6), after = Height(6), opposite = Height(12);
        double mean = (before + after) / 2, swing = double.Hypot(before - after, now - opposite) / 2;
        var shift = TimeSpan.FromHours(Math.Atan2(before - after, now - opposite) * 12 / Math.PI);
        double missingHours = (Math.Acos(-mean / swing) * 24 / Math.PI) - light.TotalHours;
        return missingHours < 1.5 && missingHours > -1 - (2 * first.Length.TotalHours)
            ? new Day(middle - shift, shift, first.Length)
            : null;

        double Height(int hours) =>
            Math.Cos(double.DegreesToRadians(SolarPosition.At(location, middle.AddHours(hours)).ZenithDeg));
    }

    private sealed record Day(DateTimeOffset Noon, TimeSpan Shift, TimeSpan Row);
}
