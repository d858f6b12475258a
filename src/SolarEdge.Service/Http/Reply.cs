using System.Buffers;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.WebUtilities;

namespace SolarEdge.Service.Http;

/// <summary>An answer, ready to send.</summary>
/// <param name="Length">Null if the body is made as it is sent.</param>
internal sealed record Reply(int Status, string ContentType, int? Length, Func<Stream, CancellationToken, Task> WriteAsync)
{
    private const string JsonType = "application/json";

    /// <summary>People read refusals in a terminal. They are never served as HTML, so need none of its escapes.</summary>
    private static readonly JsonWriterOptions Legible = new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    public static Reply Json(byte[] body) => Of(StatusCodes.Status200OK, JsonType, body);

    public static Reply Json(Func<Stream, CancellationToken, Task> writeAsync) =>
        new(StatusCodes.Status200OK, JsonType, Length: null, writeAsync);

    public static Reply Text(int status, string line) =>
        Of(status, "text/plain; charset=utf-8", Encoding.UTF8.GetBytes(line + "\n"));

    /// <summary>Problem details, after RFC 9457.</summary>
    public static Reply Problem(RefusalException refusal)
    {
        var bytes = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(bytes, Legible))
        {
            json.WriteStartObject();
            json.WriteNumber("status", refusal.Status);
            json.WriteString("title", ReasonPhrases.GetReasonPhrase(refusal.Status));
            json.WriteString("detail", refusal.Message);
            if (refusal.Parameter is { } parameter)
                json.WriteString("parameter", parameter);
            json.WriteEndObject();
        }
        return Of(refusal.Status, "application/problem+json", bytes.WrittenMemory);
    }

    public Task SendAsync(HttpContext context)
    {
        var response = context.Response;
        (response.StatusCode, response.ContentType, response.ContentLength) = (Status, ContentType, Length);
        response.Headers.CacheControl = "no-cache";
        response.Headers.XContentTypeOptions = "nosniff";
        bool isHead = HttpMethods.IsHead(context.Request.Method);
        return isHead ? Task.CompletedTask : WriteAsync(response.Body, context.RequestAborted);
    }

    public static Reply Of(int status, string contentType, ReadOnlyMemory<byte> body) =>
        new(status, contentType, body.Length, (output, cancellation) => WriteInPartsAsync(output, body, cancellation));

    /// <summary>The server copies whatever it is given, and keeps the copy for as long as the client takes to read it.</summary>
    private static async Task WriteInPartsAsync(Stream output, ReadOnlyMemory<byte> body, CancellationToken cancellation)
    {
        const int PartBytes = 64 * 1024;
        for (int sent = 0; sent < body.Length; sent += PartBytes)
            await output.WriteAsync(body.Slice(sent, Math.Min(PartBytes, body.Length - sent)), cancellation);
    }
}
