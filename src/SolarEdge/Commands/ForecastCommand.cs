using System.CommandLine;
using System.Text;
using SolarEdge.Storage;
using SolarEdge.Views.Terminal;

namespace SolarEdge.Commands;

/// <summary>`solaredge forecast`: shows the latest stored forecast, whether or not the service is running.</summary>
internal static class ForecastCommand
{
    public static Command Create(TimeProvider clock)
    {
        var site = CommonOptions.Site();
        var horizon = CommonOptions.Minutes(
            "--horizon", "How far the table reaches. [default: 24h]", TimeSpan.FromMinutes(5), TimeSpan.FromDays(16));
        var json = new Option<bool>("--json") { Description = "Write the whole forecast message instead, as on MQTT." };
        var command = new Command("forecast", "Show the latest forecast, as a chart and a table.") { site, horizon, json };
        command.SetAction(parsed =>
        {
            var streams = parsed.InvocationConfiguration;
            var settings = SiteFileReader.Read(parsed.GetRequiredValue(site), openCredentials: false);
            if (Latest(settings.Storage.Directory) is not { } forecast)
            {
                streams.Error.WriteLine("error: No forecast has been stored yet. Start `solaredge run` with this site file.");
                return CommandRunner.Failure;
            }
            if (parsed.GetValue(json))
                streams.Output.WriteLine(Encoding.UTF8.GetString(ForecastJson.Write(forecast)));
            else
            {
                ForecastView.Write(
                    Consoles.For(streams.Output), forecast, settings.Site.TimeZone, clock.GetUtcNow(), parsed.GetValue(horizon));
            }
            return 0;
        });
        return command.WithExamples(
            ("The next day, in the site's local time", "solaredge forecast --site site.toml"),
            ("For a script", "solaredge forecast --site site.toml --json | jq '.power_kw.mean[0:4]'"));
    }

    private static Forecast? Latest(string directory)
    {
        using var store = Store.OpenReadOnly(directory);
        return store.LatestForecast();
    }
}
