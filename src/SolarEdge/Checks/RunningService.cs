using System.Net;
using System.Text.Json;
using SolarEdge.Service.Access;

namespace SolarEdge.Checks;

/// <summary>Asks a site's running service how it is.</summary>
internal static class RunningService
{
    public const string Route = "api/v1/status";

    private const int MostBytes = 1 << 20;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(20);

    /// <exception cref="IOException">This site's service gave no status.</exception>
    public static async Task<JsonDocument> StatusAsync(SiteFile settings, CancellationToken stop)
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
