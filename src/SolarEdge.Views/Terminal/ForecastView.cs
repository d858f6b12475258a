using System.Globalization;
using SolarEdge.Forecasting.Model;
using Spectre.Console;
using Spectre.Console.Rendering;
using static SolarEdge.Views.Terminal.Presentation;

namespace SolarEdge.Views.Terminal;

/// <summary>A forecast for a person at a terminal, in the site's local time. Each part can also be shown alone.</summary>
internal static class ForecastView
{
    /// <summary>The service issues every five minutes, so an older forecast means that it has stopped.</summary>
    private static readonly TimeSpan Overdue = TimeSpan.FromMinutes(15);

    /// <param name="tableSpan">How far the table reaches; by default a day.</param>
    public static void Write(
        IAnsiConsole console, Forecast forecast, TimeZoneInfo zone, DateTimeOffset now, TimeSpan? tableSpan = null)
    {
        var from = now > forecast.Start && now < EndOf(forecast) ? now : forecast.Start;
        console.Write(Heading(forecast, zone, now));
        foreach (var part in (IRenderable[])[Chart(forecast, zone), Days(forecast, zone), Steps(forecast, zone, from, tableSpan)])
        {
            console.WriteLine();
            console.Write(part);
        }
    }

    /// <summary>The site, the forecast's age and health, and the state of its inputs.</summary>
    public static IRenderable Heading(Forecast forecast, TimeZoneInfo zone, DateTimeOffset now)
    {
        var age = now - forecast.Issued;
        string issued =
            TimeZoneInfo.ConvertTime(forecast.Issued, zone).ToString("ddd d MMM yyyy HH:mm", CultureInfo.InvariantCulture);
        string when = age < -Overdue ? "which is ahead of this machine's clock" : $"{Age(age)} ago";
        List<IRenderable> lines = [new Markup($"[bold]{Escape(forecast.Site)}[/]: issued {issued} ({Escape(zone.Id)}), {when}")];
        if (now >= EndOf(forecast))
            lines.Add(new Markup("[red]This forecast has run out. Is the service running?[/]"));
        else if (age > Overdue)
            lines.Add(new Markup("[yellow]A newer forecast is overdue. Is the service running?[/]"));
        string inputs = string.Join(", ", forecast.Inputs.Select(Describe));
        lines.Add(new Markup($"Inputs when issued: {(inputs.Length > 0 ? inputs : "none")}"));
        if (forecast.HealthReasons is [])
            lines.Add(new Markup($"Health when issued: [green]{HealthTable.Good}[/]"));
        foreach (var (reason, _, cause, remedy) in (forecast.HealthReasons ?? []).Select(HealthTable.Of))
            lines.Add(new Markup($"[yellow]Degraded ({Escape(reason)}):[/] {Escape(cause)} {Escape(remedy)}"));
        return new Rows(lines);
    }

    /// <summary>A fan chart of the whole horizon: of power if the site has a plant, and else of irradiance.</summary>
    public static IRenderable Chart(Forecast forecast, TimeZoneInfo zone) => VariablesOf(forecast) is [.., var shown]
        ? new FanChart(forecast, shown.Series, $"{shown.Name} ({shown.Unit})", zone)
        : Text.Empty;

    /// <summary>The expected energy of each local day. Means add up; quantiles do not, so none is given.</summary>
    public static IRenderable Days(Forecast forecast, TimeZoneInfo zone)
    {
        var variables = VariablesOf(forecast);
        var table = new Table().Border(TableBorder.Rounded).AddColumn("Expected energy");
        foreach (var variable in variables)
            table.AddColumn(new TableColumn($"{variable.Name} ({variable.EnergyUnit})").RightAligned());
        foreach (var day in Enumerable.Range(0, StepCount(forecast)).GroupBy(step => LocalStart(forecast, step, zone).Date))
        {
            DateTimeOffset first = LocalStart(forecast, day.First(), zone), after = LocalStart(forecast, day.Last() + 1, zone);
            string label = Format(first, "ddd d MMM")
                + (LocalStart(forecast, day.First() - 1, zone).Date == day.Key ? Format(first, "' from 'HH:mm") : "")
                + (after.Date == day.Key ? Format(after, "' to 'HH:mm") : "");
            var totals = variables.Select(variable =>
                variable.Format(day.Sum(step => (double)variable.Series.Mean[step]) * forecast.Step.TotalHours));
            table.AddRow([label, .. totals]);
        }
        return table;
    }

    /// <summary>The first step of each hour of daylight, with its median and 80 % band.</summary>
    /// <param name="span">How far the table reaches; by default a day.</param>
    public static IRenderable Steps(Forecast forecast, TimeZoneInfo zone, DateTimeOffset from, TimeSpan? span = null)
    {
        var variables = VariablesOf(forecast);
        Level[] levels = [Level.Near(forecast, 0.1), Level.Near(forecast, 0.5), Level.Near(forecast, 0.9)];
        var table =
            new Table().Border(TableBorder.Rounded).AddColumn(new TableColumn($"{Duration.Format(forecast.Step)} from").NoWrap());
        foreach (var variable in variables)
        {
            foreach (var level in levels)
                table.AddColumn(new TableColumn($"{variable.Unit}\n{level.Name}").RightAligned());
        }
        var until = from + (span ?? TimeSpan.FromDays(1));
        var rows = Enumerable.Range(0, StepCount(forecast))
            .Select(step => (Step: step, Start: LocalStart(forecast, step, zone)))
            .Where(row => row.Start + forecast.Step > from && row.Start < until)
            .DistinctBy(row => (row.Start.Date, row.Start.Hour, row.Start.Offset))
            .Where(row => variables.Any(variable => variable.Series.Quantiles[^1][row.Step] > 0));
        foreach (var (step, start) in rows)
        {
            var values = variables.SelectMany(
                _ => levels, (variable, level) => variable.Format(variable.Series.Quantiles[level.Index][step]));
            table.AddRow([Format(start, "ddd HH:mm"), .. values]);
        }
        return table.Rows.Count > 0 ? table : new Markup($"No daylight in the next {Duration.Format(until - from)}.\n");
    }

    private static List<Variable> VariablesOf(Forecast forecast)
    {
        List<Variable> variables = [];
        if (forecast.Ghi is { Mean.Length: > 0 } ghi)
            variables.Add(new Variable("GHI", "W/m²", "Wh/m²", ghi, "0"));
        if (forecast.PowerKw is { Mean.Length: > 0 } power)
        {
            variables.Add(
                new Variable("Power", "kW", "kWh", power, power.Mean.Max() switch { < 10 => "0.00", < 100 => "0.0", _ => "0" }));
        }
        return variables;
    }

    private static string Describe(InputStatus input) => Escape(input.Source) + input.State switch
    {
        InputState.Fresh => " [green]fresh[/]",
        InputState.Stale => " [yellow]stale[/]",
        _ => " [red]missing[/]",
    } + (input.Age is { } age ? $" ({Age(age)} old)" : "");

    private static string Age(TimeSpan age) => Duration.Format(TimeSpan.FromMinutes((long)age.TotalMinutes));

    private static int StepCount(Forecast forecast) => (forecast.Ghi ?? forecast.PowerKw)?.Mean.Length ?? 0;

    private static DateTimeOffset EndOf(Forecast forecast) => forecast.Start + StepCount(forecast) * forecast.Step;

    private static DateTimeOffset LocalStart(Forecast forecast, int step, TimeZoneInfo zone) =>
        TimeZoneInfo.ConvertTime(forecast.Start + step * forecast.Step, zone);

    private static string Format(DateTimeOffset time, string format) => time.ToString(format, CultureInfo.InvariantCulture);

    private sealed record Variable(string Name, string Unit, string EnergyUnit, ForecastSeries Series, string NumberFormat)
    {
        public string Format(double value) => value.ToString(NumberFormat, CultureInfo.InvariantCulture);
    }
}
