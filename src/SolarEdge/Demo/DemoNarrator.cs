using System.Net;
using SolarEdge.Simulation;
using SolarEdge.Views.Terminal;
using Spectre.Console;

namespace SolarEdge.Demo;

/// <summary>The demo's output. It only ever adds lines, so it reads the same in a terminal and in a file.</summary>
internal sealed class DemoNarrator(IAnsiConsole console, SimulatedSky sky)
{
    private static readonly TimeSpan Lead = TimeSpan.FromHours(1);
    private static readonly TimeSpan TableSpan = TimeSpan.FromHours(4);

    public void Introduce()
    {
        console.MarkupLine("[bold]solaredge demo.[/] [yellow]All data here is simulated[/], and says nothing of accuracy.");
        console.WriteLine("The real service runs against a simulated sky, plant, weather feed and satellite.");
    }

    public void GivePace(TimeSpan realTimePerHour)
    {
        console.WriteLine(
            $"It has {DemoHistory.Days} days of history. An hour passes in {realTimePerHour.TotalSeconds} s; times are UTC.");
        console.WriteLine();
    }

    public void ListParts(string pyranometer, string uplink, IPEndPoint broker, string topic, Uri http)
    {
        console.WriteLine($"  Plant        {DemoSite.Description}");
        console.WriteLine($"  Pyranometer  {pyranometer}");
        console.WriteLine($"  Uplink       {uplink}");
        console.WriteLine($"  Forecasts    mqtt://{broker}, topic {topic}");
        console.WriteLine($"               {new Uri(http, "/api/v1/forecast")}");
        console.MarkupLineInterpolated($"  [bold]Dashboard    {http}[/]");
        console.WriteLine();
    }

    public void Say(DateTimeOffset time, string text) => console.MarkupLineInterpolated($"[bold]{time:HH:mm}  {text}[/]");

    public void AnnounceRun(DateTimeOffset time, DateTimeOffset run, bool reachesGateway) => Say(time, reachesGateway
        ? $"The weather feed publishes its {run:HH:mm} run, of {SimulatedEnsemble.Members} members."
        : $"The weather feed publishes its {run:HH:mm} run. The gateway misses it.");

    /// <summary>One line: the sky as it is, the power expected an hour on, and the age of the weather input.</summary>
    public void Report(Forecast forecast)
    {
        int step = (int)((forecast.Issued + Lead - forecast.Start) / forecast.Step);
        string Kw(double level) => $"{forecast.PowerKw!.Quantiles[Level.Near(forecast, level).Index][step],3:0}";
        string weather = forecast.Inputs.FirstOrDefault(input => input.Source == SimulatedEnsemble.Source)?.Age is { } age
            ? $"weather {age.TotalHours:0} h old"
            : "no weather";
        console.WriteLine($"{forecast.Issued:HH:mm}  sky {sky.GhiWm2(forecast.Issued),4:0} W/m² | "
            + $"in 1 h {Kw(0.5)} kW (P10 {Kw(0.1)}, P90 {Kw(0.9)}) | {weather}");
    }

    public void Show(Forecast forecast)
    {
        TimeZoneInfo zone = TimeZoneInfo.Utc;
        console.WriteLine();
        console.Write(ForecastView.Heading(forecast, zone, forecast.Issued));
        console.Write(ForecastView.Chart(forecast, zone));
        console.Write(ForecastView.Steps(forecast, zone, forecast.Start, TableSpan));
        console.WriteLine();
    }

    public void Conclude(int received, int receivedOffline, int outageHours)
    {
        console.WriteLine();
        console.MarkupLineInterpolated(
            $"[green]Forecasts kept coming:[/] {received} in all, {receivedOffline} in the {outageHours} hours offline.");
        console.WriteLine("That was simulated data. For a real plant, start with `solaredge init`.");
    }

    public void OfferToKeepRunning() =>
        console.WriteLine("To look at the dashboard at leisure, run `solaredge demo --keep-running`.");

    public void OfferToStop(Uri dashboard, TimeSpan realTimePerHour)
    {
        console.WriteLine($"\nThe demo keeps running, now at an hour in {realTimePerHour.TotalSeconds} s.");
        console.WriteLine($"The dashboard is at {dashboard}\nPress Ctrl+C to stop the demo.\n");
    }
}
