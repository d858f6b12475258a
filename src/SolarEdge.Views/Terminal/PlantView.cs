using SolarEdge.Forecasting.Plants;
using Spectre.Console;
using static SolarEdge.Views.Terminal.Presentation;

namespace SolarEdge.Views.Terminal;

/// <summary>A plant report for a person at a terminal of 100 columns.</summary>
internal sealed class PlantView(IAnsiConsole console, PlantReport report)
{
    public void Write()
    {
        string reference = report.Reference == SkyReference.Pyranometer ? "the pyranometer" : "a modelled clear sky";
        console.MarkupLine($"[bold]{Escape(report.Site)}[/]: power from {Timestamp.Format(report.From!.Value)} "
            + $"to {Timestamp.Format(report.To!.Value)}.");
        console.WriteLine($"Sunny days, set against {reference}: {Count(report.SunnyDays)}.\n");
        foreach (string note in report.Notes)
            console.WriteLine($"- {note}");
        WriteComparison();
        WriteShade();
        WriteHours();
    }

    private static string Kw(double? value) => value is { } kw ? Number(kw, "#,0.#") + " kW" : "-";

    private static string Angle(double? value) => value is { } degrees ? Number(degrees, "0") + "°" : "-";

    private static string Mounting(bool tracks) => tracks ? "tracker" : "fixed";

    private void WriteComparison()
    {
        var table = TableOf("Plant", "Site file", "Measured");
        table.AddRow("Modules (DC)", Kw(report.RatedDcKw), Kw(report.EffectiveDcKw));
        table.AddRow("Clipping (AC)", Kw(report.AcLimitKw), report.Clipping is { } clipping ? Kw(clipping.LevelKw) : "not seen");
        if (report.Orientation is { } found)
        {
            bool isBetter = found.Misfit < found.StatedMisfit;
            table.AddRow("Mounting", Mounting(found.StatedTracks), isBetter ? Mounting(found.Tracks) : "no better fit");
            table.AddRow("Tilt", Angle(found.StatedTiltDeg), Angle(isBetter ? found.TiltDeg : null));
            table.AddRow("Azimuth, from north", Angle(found.StatedAzimuthDeg), Angle(isBetter ? found.AzimuthDeg : null));
            table.AddRow("Misfit in sunshine", Percent(found.StatedMisfit), isBetter ? Percent(found.Misfit) : "-");
        }
        console.WriteLine();
        console.Write(table);
    }

    private void WriteShade()
    {
        var columns = report.Shading.GroupBy(cell => cell.AzimuthDeg).Where(column => column.Any(cell => cell.IsShaded)).ToList();
        if (columns.Count == 0)
            return;
        double[] elevations = [.. columns.SelectMany(column => column).Select(cell => cell.ElevationDeg).Distinct().Order()];
        static string Span(double centre, double size) => $"{Number(centre - (size / 2), "0")}-{Angle(centre + (size / 2))}";
        console.MarkupLine("\n[bold]Power lost to shade[/], by the sun's azimuth and elevation");
        var table = TableOf(["Azimuth", .. elevations.Select(elevation => Span(elevation, ShadeCell.HeightDeg))]);
        foreach (var column in columns)
        {
            string Loss(double elevation) =>
                column.FirstOrDefault(cell => cell.ElevationDeg == elevation) is { } cell ? WholePercent(cell.Loss) : "";
            table.AddRow([Span(column.Key, ShadeCell.WidthDeg), .. elevations.Select(Loss)]);
        }
        console.Write(table);
    }

    private void WriteHours()
    {
        var hours = report.Hours;
        var table = TableOf("Daylight", "Hours");
        (string Name, double Hours)[] rows =
        [
            ("Learned from", hours.Learned), ("Left out: curtailed", hours.Curtailed), ("Left out: outage", hours.Outage),
            ("Left out: full battery", hours.FullBattery), ("Left out: snow", hours.Snow),
            ("Standstill, not reported", hours.Standstill),
        ];
        foreach (var row in rows.Where((row, position) => position == 0 || row.Hours > 0))
            table.AddRow(row.Name, Number(row.Hours, "#,0.#"));
        console.WriteLine();
        console.Write(table);
    }
}
