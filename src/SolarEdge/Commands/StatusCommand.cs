using System.CommandLine;
using SolarEdge.Checks;
using SolarEdge.Views.Terminal;

namespace SolarEdge.Commands;

/// <summary>`solaredge status`: asks the running service how it is.</summary>
internal static class StatusCommand
{
    public static Command Create()
    {
        var site = CommonOptions.Site();
        var json = new Option<bool>("--json") { Description = $"Write the reply of /{RunningService.Route} instead." };
        var command = new Command("status", "Ask the running service how it is. Exits with 1 unless it is forecasting.")
        {
            site, json,
        };
        command.SetAction(async (parsed, stop) =>
        {
            var settings = SiteFileReader.Read(parsed.GetRequiredValue(site), openCredentials: false);
            using var reply = await RunningService.StatusAsync(settings, stop);
            var (status, output) = (reply.RootElement, parsed.InvocationConfiguration.Output);
            if (parsed.GetValue(json))
                output.WriteLine(status.GetRawText());
            else
                StatusView.Write(Consoles.For(output), status, settings.Site.TimeZone);
            return status.GetProperty("healthy").GetBoolean() ? 0 : CommandRunner.Failure;
        });
        return command.WithExamples(
            ("Its health, its inputs, and what is wrong", "solaredge status --site site.toml"),
            ("For a script", "solaredge status --site site.toml --json | jq -r '.problems[].message'"));
    }
}
