using static System.FormattableString;

namespace SolarEdge.Forecasting.Plants;

/// <summary>Puts a report's findings into words.</summary>
internal static class PlantNotes
{
    public static IEnumerable<string> On(PlantReport report, TimeZoneInfo zone)
    {
        if (report.From is null)
        {
            yield return "No power has been measured, so the plant is taken to be as the site file describes it.";
            yield break;
        }
        yield return Capacity(report);
        foreach (CapacityChange change in report.Changes.TakeLast(3))
        {
            string verb = change.Factor > 1 ? "rose" : "fell";
            DateTimeOffset day = TimeZoneInfo.ConvertTime(change.Time, zone);
            yield return Invariant($"Capacity {verb} by {Math.Abs(change.Factor - 1):0 %}, first seen on {day:yyyy-MM-dd}.");
        }
        yield return Mounting(report);
        if (report.Orientation is not null)
            yield return Shade(report.Shading);
        if (report.Clipping is { } clipping)
        {
            yield return Invariant($"Power is held flat at {clipping.LevelKw:#,0.#} kW") + (clipping.CapsForecast
                ? Invariant($", below the inverters' {report.AcLimitKw:#,0.#} kW. Forecasts stop there until it is exceeded. ")
                    + "If this is curtailment, report it as `curtailed`."
                : ", which is the inverters' rating.");
        }
        if (report.Snow is { } snow)
        {
            yield return Invariant($"Snow seems to lie on the modules, which give {snow.Output:0 %} of their power. ")
                + "Forecasts are lowered until it clears.";
        }
    }

    private static string TooFew(string subject, int days, int needed) =>
        Invariant($"Too little data for {subject}: {days} of {needed} sunny days, with power in rows of an hour or less.");

    private static string Capacity(PlantReport report)
    {
        if (report.EffectiveDcKw is not { } dcKw)
            return TooFew("the capacity", report.SunnyDays, PlantSurvey.MinDaysForCapacity);
        double share = dcKw / report.RatedDcKw;
        return Invariant($"The plant performs like {dcKw:#,0.#} kW of modules, {share:0 %} of the site file's rating.")
            + share switch
            {
                > 1.1 => Invariant($" Forecasts follow that, but stop at the inverters' {report.AcLimitKw:#,0.#} kW. ")
                    + "If the plant was extended, update dc_kw and ac_kw.",
                < 0.85 => " Check dc_kw, and look for soiling or a dead string.",
                _ => "",
            };
    }

    private static string Mounting(PlantReport report) => report.Orientation switch
    {
        null => TooFew("orientation and shading", report.SunnyDays, PlantSurvey.MinDaysForOrientation),
        { Differs: false } => "No other orientation fits clearly better than the site file's.",
        { Tracks: true } => "Power follows a single-axis tracker better than any fixed array. Check the site file's mounting.",
        var found => Invariant($"Power fits a fixed tilt of {found.TiltDeg:0}° and an azimuth of {found.AzimuthDeg:0}° ")
            + "better than the site file's mounting. A shifted clock"
            + (report.Reference == SkyReference.Pyranometer ? " or a pyranometer that is not level" : "") + " can look the same.",
    };

    private static string Shade(IReadOnlyList<ShadeCell> cells) =>
        cells.Where(cell => cell.IsShaded).MaxBy(cell => (Math.Round(cell.Loss, 1), cell.ElevationDeg)) is { } worst
            ? Invariant($"Shade shows at {cells.Count(cell => cell.IsShaded)} of {cells.Count} sun positions. It takes up to ")
                + Invariant($"{worst.Loss:0 %}, around azimuth {worst.AzimuthDeg:0}° and elevation {worst.ElevationDeg:0}°.")
            : Invariant($"No shade shows at the {cells.Count} sun positions seen so far.");
}
