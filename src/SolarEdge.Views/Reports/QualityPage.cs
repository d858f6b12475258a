using SolarEdge.Forecasting.Model;
using SolarEdge.Forecasting.Quality;
using SolarEdge.Forecasting.Verification;
using static SolarEdge.Views.Terminal.Presentation;

namespace SolarEdge.Views.Reports;

/// <summary>One sensor's values of one variable, with the checks that each failed.</summary>
internal sealed record CheckedSeries(string Sensor, string Variable)
{
    /// <summary>Names the sensor where several measure the variable.</summary>
    public string Suffix { get; set; } = "";

    public List<Measurement> Values { get; } = [];

    public List<FailedChecks> Flags { get; } = [];

    public int FlaggedCount { get; set; }

    public string Title => Variable == Variables.PowerKw ? "Power" : Variable.ToUpperInvariant();

    public string Unit => Variable == Variables.PowerKw ? "kW" : "W/m²";
}

/// <summary>The report of `qc`.</summary>
internal static class QualityPage
{
    private const int MaxAlerts = 30, MaxCharted = 8;

    private static readonly string[] Charted = [Variables.Ghi, Variables.PowerKw, Variables.Dni, Variables.Dhi, Variables.Poa];

    /// <param name="measurements">At least one.</param>
    public static Page Of(
        Site site, string fileName, IEnumerable<Measurement> measurements, QualityReview review, IEnumerable<string> warnings)
    {
        List<CheckedSeries> all = [];
        var (first, last, count) = (DateTimeOffset.MaxValue, DateTimeOffset.MinValue, 0);
        foreach (var measurement in measurements)
        {
            if (all.Find(known => known.Variable == measurement.Variable && known.Sensor == measurement.Sensor) is not { } series)
                all.Add(series = new(measurement.Sensor, measurement.Variable));
            series.Values.Add(measurement);
            series.Flags.Add(review.Flags[count]);
            series.FlaggedCount += review.Flags[count++] == FailedChecks.None ? 0 : 1;
            var (start, end) = measurement.Interval;
            (first, last) = (start < first ? start : first, end > last ? end : last);
        }
        foreach (var series in all)
            series.Suffix = all.Count(other => other.Variable == series.Variable) > 1 ? $" ({series.Sensor})" : "";
        var page = new Page($"Measurement quality at {site.Id}",
            $"{fileName}, {LocalTime.Dates(first, last, site.TimeZone)}. Times are in {site.TimeZone.Id}.");
        foreach (string warning in warnings)
            page.Warning(warning);
        WriteSummary(page, all, count, review);
        WriteAlerts(page, all, review, site.TimeZone);
        WriteCharts(page, [.. Charted.SelectMany(variable => all.FindAll(series => series.Variable == variable))], site);
        return page;
    }

    private static void WriteCharts(Page page, List<CheckedSeries> charted, Site site)
    {
        var sky = new MeasurementSky(site);
        bool isAmongOthers = false;
        foreach (var series in charted.Take(MaxCharted))
        {
            bool hasIndex = series.Variable is Variables.Ghi or Variables.PowerKw;
            if (!isAmongOthers)
                page.Heading(hasIndex ? series.Title + series.Suffix : "Other irradiance");
            isAmongOthers = !hasIndex;
            ZenithChart.Write(page, series, sky, site);
            if (hasIndex)
                new IndexCharts(page, series, sky, site.TimeZone).Write();
        }
        if (charted.Count == 0)
            page.Note("The file has no irradiance or power, so there are no charts.");
        else if (charted.Count > MaxCharted)
            page.Note($"The charts show the first {Count(MaxCharted)} of {Count(charted.Count)} series.");
    }

    private static void WriteSummary(Page page, List<CheckedSeries> all, int count, QualityReview review)
    {
        int flagged = all.Sum(series => series.FlaggedCount), standing = 0;
        foreach (var (_, cleared) in review.Alerts)
            standing += cleared is null ? 1 : 0;
        page.Tile("Values checked", Count(count), $"in {Count(all.Count)} series");
        page.Tile("Flagged", Count(flagged), $"{Share(flagged, count)}, and not learned from");
        page.Tile("Alerts", Count(review.Alerts.Count),
            review.Alerts.Count == 0 ? "no slow fault found" : $"{Count(standing)} standing at the end");
        string[] titles = ["Variable", "Failed checks", "Values", "Flagged", "Share"];
        page.Table(titles, textColumns: 2, rows: all.Select(series => (string[])
        [
            series.Variable + series.Suffix, ByCheck(series), Count(series.Values.Count), Count(series.FlaggedCount),
            Share(series.FlaggedCount, series.Values.Count),
        ]));

        static string Share(int part, int whole) => Number((double)part / whole, "0.00 %");
    }

    private static string ByCheck(CheckedSeries series)
    {
        List<string> parts = [];
        foreach (var (check, name) in QualityCsv.Checks)
        {
            int count = 0;
            foreach (var failed in series.Flags)
                count += (failed & check) != 0 ? 1 : 0;
            if (count > 0)
                parts.Add($"{name} {Count(count)}");
        }
        return parts.Count == 0 ? "none" : string.Join(", ", parts);
    }

    private static void WriteAlerts(Page page, List<CheckedSeries> all, QualityReview review, TimeZoneInfo zone)
    {
        int skipped = Math.Max(0, review.Alerts.Count - MaxAlerts), position = 0;
        if (review.Alerts.Count > 0)
            page.Heading("Alerts");
        if (skipped > 0)
            page.Note($"Of the first {Count(skipped)}, only those that still stand are listed.");
        foreach (var (alert, cleared) in review.Alerts)
        {
            if (position++ < skipped && cleared is not null)
                continue;
            string until = cleared is { } end ? $"to {LocalTime.Format(end, zone)}" : "and still standing";
            string suffix = all.Find(series => series.Sensor == alert.Sensor && series.Variable == alert.Variable)?.Suffix ?? "";
            page.Warning(
                $"{alert.Kind} of {alert.Variable}{suffix}, from {LocalTime.Format(alert.Since, zone)} {until}. {alert.Message}");
        }
    }
}
