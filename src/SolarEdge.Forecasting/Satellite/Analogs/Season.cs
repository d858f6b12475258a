namespace SolarEdge.Forecasting.Satellite.Analogs;

/// <summary>The archived days near one time of the year, and their mask.</summary>
/// <param name="DayNumber">The solar day for which it was chosen.</param>
/// <param name="Days">Oldest first.</param>
internal sealed record Season(long DayNumber, ArchivedDay[] Days, CorrelationMask Mask)
{
    public const double YearDays = 365.2422;
    public const int WindowDays = 45;

    /// <summary>The window of a young archive widens until it holds this many days: two for each analog.</summary>
    private const int WantedDays = 2 * AnalogSearch.Neighbours;

    /// <summary>Also sets the features of the days' frames to those within the new mask.</summary>
    public static Season Around(long dayNumber, IEnumerable<ArchivedDay> archive)
    {
        double DaysAway(ArchivedDay day) => Math.Abs(Math.IEEERemainder(day.Number - dayNumber, YearDays));
        ArchivedDay[] nearest = [.. archive.OrderBy(DaysAway)];
        int within = nearest.Count(day => DaysAway(day) <= WindowDays);
        var season = new Season(
            dayNumber,
            [.. nearest.Take(Math.Max(within, WantedDays)).OrderBy(day => day.Number)],
            CorrelationMask.Of(nearest.Take(Math.Max(within, WindowDays))));
        foreach (ArchivedDay day in season.Days)
        {
            foreach (ref Frame frame in day.Frames)
                frame.Features = CloudFeatures.Of(frame, season.Mask.Cells);
        }
        return season;
    }
}
