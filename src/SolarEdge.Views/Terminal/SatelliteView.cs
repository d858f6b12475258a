using System.Globalization;
using SolarEdge.Forecasting.Satellite.Diagnostics;
using Spectre.Console;
using static SolarEdge.Views.Terminal.Presentation;

namespace SolarEdge.Views.Terminal;

/// <summary>A satellite survey for a person at a terminal of 100 columns.</summary>
internal sealed class SatelliteView(IAnsiConsole console, SatelliteReport report)
{
    private const int RecentDays = 7;
    private const int RecentMonths = 13;

    public void Write()
    {
        console.MarkupLine($"[bold]{Escape(report.Site)}[/]: daylight maps from {Timestamp.Format(report.From)} "
            + $"to {Timestamp.Format(report.To)}.");
        foreach (var source in report.Sources)
        {
            console.MarkupLine($"  {Escape(source.Name)}: {Count(source.Maps)} of {source.Rows} x {source.Columns} pixels "
                + $"of {Number(source.PixelKm, "0.#")} km, with {WholePercent(source.MissingShare)} of the pixels missing.");
        }
        WriteError();
        WriteClimate();
        if (report.Mask is not { } mask)
        {
            console.WriteLine("\nThe maps show one pixel, so there is no mask and there are no cloud regimes.");
        }
        else
        {
            WriteMask(mask);
            WriteRegimes();
        }
        console.WriteLine("\nMore: --out FILE for the GHI series, --json for every day, --to TIME for another season.");
    }

    private static string Index(double value) => Number(value, "0.00");

    private static string Bias(EstimateError? error) =>
        Number((error?.Bias / error?.MeasuredMean) ?? double.NaN, "+0.0 %;-0.0 %;0.0 %");

    private void Heading(string title, string rest) => console.MarkupLine($"\n[bold]{title}[/]{rest}");

    private void WriteError()
    {
        if (report is not { Error: { } raw, AdaptedError: { } adapted })
        {
            console.WriteLine("\nNo pyranometer reading goes with these maps, so their error is unknown.");
            return;
        }
        Heading("Against the pyranometer", $", in W/m²: {Count(raw.Steps)} daylight steps of "
            + $"{Duration.Format(TimeSpan.FromMinutes(report.StepMinutes))}, "
            + $"with a measured mean of {Number(raw.MeasuredMean, "0")}.");
        var table = TableOf("GHI", "Bias", "of mean", "MAE", "RMSE", "of mean");
        var text = new VerificationText(raw.MeasuredMean);
        foreach (var (name, error) in new[] { ("From the maps", raw), ("Adapted to the site", adapted) })
        {
            table.AddRow(
                name, text.Signed(error.Bias), Bias(error), text.Value(error.Mae), text.Value(error.Rmse),
                Percent(error.Rmse / error.MeasuredMean));
        }
        console.Write(table);
    }

    private void WriteClimate()
    {
        if (report.Days.Count == 0)
        {
            console.WriteLine("\nThe maps cover no whole day, so there are no daily indices.");
            return;
        }
        Heading("The sky", " from the maps. A clear day has a clearness and a variability near 1; an overcast");
        console.WriteLine("day has less of both, and passing clouds raise the variability.");
        bool compares = report.Error is not null;
        var months = TableOf(
            ["Month", "kWh/m²/day", "Clearness", "Variability", "Clear", "Intermittent", "Overcast", .. If(["Bias"])]);
        foreach (var month in report.Months.TakeLast(RecentMonths))
        {
            months.AddRow([
                $"{month.Year}-{month.Month:00}", Index(month.KwhM2), Index(month.Clearness), Index(month.Variability),
                $"{month.Clear} d", $"{month.Intermittent} d", $"{month.Overcast} d", .. If([Bias(month.Error)])]);
        }
        console.Write(months);

        var days = TableOf(["Day", "kWh/m²", "Clearness", "Variability", "Sky", .. If(["Measured kWh/m²"])]);
        foreach (var (date, day, measured) in report.Days.TakeLast(RecentDays))
        {
            days.AddRow([
                date.ToString("O", CultureInfo.InvariantCulture), Index(day.KwhM2), Index(day.Clearness), Index(day.Variability),
                day.Sky, .. If([Index(measured?.KwhM2 ?? double.NaN)])]);
        }
        console.Write(days);

        string[] If(string[] cells) => compares ? cells : [];
    }

    private void WriteMask(MaskSummary mask)
    {
        Heading("The mask", $" at the last map: the {mask.Cells.Count} cells whose clouds go most with the site's.");
        console.WriteLine($"North is up, and a cell is {Number(mask.CellWidthKm, "0.#")} km wide "
            + $"and {Number(mask.CellHeightKm, "0.#")} km high.\n");
        double strong = (1 + mask.Threshold) / 2;
        string[] legend =
        [
            "<> the site", $"██ correlation of {Index(strong)} or more", $"▓▓ {Index(mask.Threshold)} or more",
            "▒▒ less, but needed for the mask's least size", "·· outside the mask", "   (blank) no data",
        ];
        List<string> rows = [.. Enumerable.Range(0, mask.Correlations.Count).Select(Shade).Chunk(mask.Side).Select(Join)];
        int north = rows.FindLastIndex(row => row.Trim().Length > 0), south = rows.FindIndex(row => row.Trim().Length > 0);
        for (int line = 0; line < Math.Max(north - south + 1, legend.Length); line++)
        {
            string cells = (rows.ElementAtOrDefault(north - line) ?? "").PadRight(2 * mask.Side);
            console.WriteLine($"  {cells}    {legend.ElementAtOrDefault(line)}".TrimEnd());
        }

        static string Join(string[] cells) => string.Concat(cells);

        string Shade(int cell) => cell == mask.Correlations.Count / 2 ? "<>"
            : mask.Correlations[cell] is not { } correlation ? "  "
            : !mask.Cells.Contains(cell) ? "··"
            : correlation >= strong ? "██"
            : correlation >= mask.Threshold ? "▓▓" : "▒▒";
    }

    private void WriteRegimes()
    {
        if (report.Regimes is not { } regimes)
        {
            console.WriteLine("\nThere are too few maps to find cloud regimes; a few days' worth will do.");
            return;
        }
        Heading("Cloud regimes", $" in {Count(regimes.Maps)} maps of {report.Mask?.Days} days around that season. "
            + $"Silhouette: {Index(regimes.Silhouette)}.");
        console.WriteLine("A silhouette of 0 means that they overlap, and 1 that they are distinct. Each map is split into");
        console.WriteLine("a darker and a lighter part, whose cloud index is 0 under a clear sky and 1 with no light.");
        var hour = regimes.Transitions.FirstOrDefault(transitions => transitions.LeadHours == 1);
        var clusters = TableOf(
            "Regime", "Maps", "Darker part", "Its compactness", "Its cloud index", "Lighter part's", "Same after 1h");
        foreach (var (i, regime) in regimes.Clusters.Index())
        {
            clusters.AddRow(
                $"{i + 1}", WholePercent(regime.Share), WholePercent(regime.CloudFraction), Index(regime.CloudSpread),
                Index(regime.CloudIntensity), Index(regime.ClearIntensity),
                WholePercent(hour?.Probabilities[i][i] ?? double.NaN));
        }
        console.Write(clusters);
        if (regimes.Transitions.Count == 0)
            return;
        var leads = TableOf(["The regime is guessed right after", .. regimes.Transitions.Select(lead => $"{lead.LeadHours}h")]);
        leads.AddRow(["From the regime now", .. regimes.Transitions.Select(lead => WholePercent(lead.LikeliestShare))]);
        leads.AddRow(["Without a map", .. regimes.Transitions.Select(lead => WholePercent(lead.ChanceShare))]);
        console.Write(leads);
    }
}
