using System.CommandLine;
using System.Net;
using System.Text.Json;
using SolarEdge.Service.Access;
using SolarEdge.Views.Terminal;

namespace SolarEdge.Commands;

/// <summary>`solaredge status`: asks the running service how it is.</summary>
internal static class StatusCommand
{
    private const string Route = "api/v1/status";
    private const int MostBytes = 1 << 20;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(20);

    public static Command Create()
    {
        var site = CommonOptions.Site();
        var json = new Option<bool>("--json") { Description = $"Write the reply of /{Route} instead." };
        var command = new Command("status", "Ask the running service how it is. Exits with 1 unless it is forecasting.")
        {
            site, json,
        };
        command.SetAction(async (parsed, stop) =>
        {
            var settings = SiteFileReader.Read(parsed.GetRequiredValue(site), openCredentials: false);
            using var reply = await AskAsync(settings, stop);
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

    /// <exception cref="IOException">This site's service gave no status.</exception>
    private static async Task<JsonDocument> AskAsync(SiteFile settings, CancellationToken stop)
    {
        using var http = OwnService.CreateHttpClient(settings.Http);
        (http.Timeout, http.MaxResponseContentBufferSize) = (Patience, MostBytes);
        string address = http.BaseAddress!.GetLeftPart(UriPartial.Authority);
        const string Restart = "If [http] was changed in the site file, restart the service.";
        try
        {
            using var reply = await http.GetAsync(Route, stop);
            if (reply.StatusCode is HttpStatusCode.Unauthorized or HttpStatusCode.Forbidden)
                throw new IOException($"The service at {address} does not accept this site file's token. {Restart}");
            var status = Parse(await reply.Content.ReadAsByteArrayAsync(stop)) ?? throw new IOException(
                $"What answers at {address} gives no status (HTTP {(int)reply.StatusCode}). It is another program, or an "
                + "older solaredge that needs a restart.");
            if (status.RootElement.GetProperty("site").ToString() is var other && other == settings.Site.Id)
                return status;
            status.Dispose();
            throw new IOException(
                $"The service at {address} is that of the site {UserText.Quote(other)}. Give each site its own [http] listen.");
        }
        catch (HttpRequestException error)
        {
            string reason = error.GetBaseException().Message.TrimEnd('.');
            throw new IOException(
                error.HttpRequestError == HttpRequestError.ConnectionError
                    ? $"No service answers at {address} ({reason}). Start `solaredge run` with this site file."
                    : $"Cannot talk to the service at {address} ({reason}). {Restart}",
                error);
        }
        catch (OperationCanceledException error) when (!stop.IsCancellationRequested)
        {
            throw new IOException(
                $"No service answers at {address} within {Duration.Format(Patience)}. If it is running, restart it.", error);
        }
    }

    private static JsonDocument? Parse(byte[] body)
    {
        try
        {
            var document = JsonDocument.Parse(body);
            if (document.RootElement is { ValueKind: JsonValueKind.Object } root
                && Array.TrueForAll(["site", "healthy", "sensors", "problems"], key => root.TryGetProperty(key, out _)))
                return document;
            document.Dispose();
            return null;
        }
        catch (JsonException)
        {
            return null;
        }
    }
}
