using System.Net;
using System.Text;
using System.Text.Json;
using SolarEdge.Feeds.Web;

namespace SolarEdge.Feeds.OpenMeteo;

/// <summary>A reply in which Open-Meteo gives no data, but may say why.</summary>
/// <param name="Reason">The service's own words in brackets, or nothing.</param>
internal sealed record ErrorReply(int Status, string Reason)
{
    private const int MaxReasonLength = 200;

    /// <summary>The service sends its status before it reads any data, so a later error ends the body as plain text.</summary>
    private static ReadOnlySpan<byte> StreamingError => "Unexpected error while streaming data: "u8;

    /// <param name="apiKey">The service's words may quote it.</param>
    /// <returns>Null if the reply is not an error.</returns>
    public static ErrorReply? Of(WebReply reply, string? apiKey)
    {
        int at = reply.Body.AsSpan().IndexOf(StreamingError);
        if (reply is { Status: HttpStatusCode.OK, Body.Length: > 0 } && at < 0 && !reply.Body.AsSpan().StartsWith("{\"error\""u8))
            return null;
        string? reason = at >= 0 ? Encoding.UTF8.GetString(reply.Body.AsSpan(at + StreamingError.Length))
            : reply is { Status: HttpStatusCode.OK, Body: [] } ? "an empty reply"
            : ReasonInJson(reply.Body);
        if (reason is null)
            return new((int)reply.Status, "");
        if (apiKey is not null)
            reason = reason.Replace(apiKey, "[key]").Replace(Uri.EscapeDataString(apiKey), "[key]");
        var shown = reason.AsSpan(0, Math.Min(reason.Length, MaxReasonLength)).TrimEnd().TrimEnd('.');
        return new((int)reply.Status, $" ({UserText.Printable(shown)})");
    }

    public bool Says(string word) => Reason.Contains(word, StringComparison.OrdinalIgnoreCase);

    public WebFailure ToFailure()
    {
        bool blamesPlace = Status is 200 or 400 && Says("location");
        string remedy = Status switch
        {
            _ when blamesPlace => "Choose a model that covers the site.",
            400 => "Check the model's name and the key.",
            401 or 403 => "Check the key, and that its plan includes this service.",
            200 or >= 500 => "The fault is the service's.",
            _ => "Check base_url.",
        };
        string cause = Status == 200 ? "breaks off with an error" : $"answers {Status}";
        return new WebFailure($"Open-Meteo {cause}{Reason}. {remedy}") { BlamesPlace = blamesPlace };
    }

    private static string? ReasonInJson(byte[] body)
    {
        try
        {
            using var document = JsonDocument.Parse(body);
            return document.RootElement.TryGetProperty("reason", out var reason) ? reason.GetString() : null;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            return null;
        }
    }
}
