using SolarEdge.Forecasting.Dispatch.Replays;
using Spectre.Console;
using static SolarEdge.Views.Terminal.Presentation;

namespace SolarEdge.Views.Terminal;

/// <summary>The costs of a battery replay, for a person at a terminal of 100 columns.</summary>
internal static class BatteryReplayView
{
    public static void Write(IAnsiConsole console, string site, ReplayReport report)
    {
        console.MarkupLine($"[bold]{Escape(site)}[/]: the battery from {Timestamp.Format(report.Interval.Start)} "
            + $"to {Timestamp.Format(report.Interval.End)}.");
        console.WriteLine($"Energy is in kWh{(report.Currency is null ? "" : $", cost in {report.Currency}")}.\n");
        var table = TableOf("Policy", "Cost", "Gap closed", "Imported", "Exported", "Curtailed", "Discharged");
        string costFormat = Math.Abs(report.NoForecast.Cost) < 1000 ? "0.00" : "#,0";
        foreach (var policy in report.Policies)
        {
            table.AddRow(
                policy.Name, Number(policy.Cost, costFormat), report.GapClosed(policy) is { } share ? Percent(share) : "-",
                Kwh(policy.ImportKwh), Kwh(policy.ExportKwh), Kwh(policy.CurtailedKwh), Kwh(policy.DischargedKwh));
        }
        console.Write(table);
        console.WriteLine($"\nno-forecast is {report.Rules[0].Name}, the cheapest of {report.Rules.Count} fixed rules.");
        foreach (var policy in report.Policies.Where(policy => policy.ExcessKwh >= 0.5))
            console.WriteLine($"{policy.Name} went over the import limit by {Kwh(policy.ExcessKwh)} kWh.");
    }

    private static string Kwh(double value) => Number(value, "#,0");
}
