using System.Text.RegularExpressions;
using SolarEdge.Formats;

namespace SolarEdge.Tests.Commands;

public sealed class DemoCommandTests
{
    // One run serves every check, since it takes as long as the demo does.
    [Fact]
    public async Task Forecasts_through_the_outage_keeps_running_if_asked_and_leaves_nothing_behind()
    {
        using var temporary = new ScratchFolder();
        using var demo = ChildProcess.Start(
            "env", $"TMPDIR={temporary.Root}", "dotnet", typeof(Program).Assembly.Location, "demo", "--keep-running");

        await demo.WaitForOutputAsync("Press Ctrl+C");

        string script = demo.Output;
        // A busy machine shifts the outage against the weather runs, so its two signs may come in either order.
        string outage = Regex.Match(
            script, "simulated.*uplink is cut(.*)restored.*reconnected.*kept coming", RegexOptions.Singleline).Groups[1].Value;
        Assert.True(outage.Contains("misses it") && Regex.IsMatch(outage, @"weather ([6-9]|1\d) h old"), script);
        Assert.Contains("pyranometer fresh", script);
        Assert.DoesNotContain('\e', script);
        Assert.Single(Directory.GetDirectories(temporary.Root, "solaredge-demo-*"));

        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        byte[] message = await http.GetByteArrayAsync(
            Regex.Match(script, @"http://127\.0\.0\.1:\S+").Value, TestContext.Current.CancellationToken);
        Assert.InRange(ForecastJson.Parse(message).PowerKw!.Mean.Max(), 100, 500);

        string dashboard = Regex.Match(script, @"Dashboard +(\S+)").Groups[1].Value;
        Assert.Contains("dashboard/main.js", await http.GetStringAsync(dashboard, TestContext.Current.CancellationToken));

        using var terminate = ChildProcess.Start("sh", "-c", $"kill -TERM {demo.Id}");
        Assert.Equal(0, await demo.WaitForExitAsync());
        Assert.Empty(Directory.GetDirectories(temporary.Root, "solaredge-demo-*"));
    }
}
