using System.Collections.Concurrent;
using System.Reflection;
using Microsoft.AspNetCore.Http;
using Microsoft.Net.Http.Headers;

namespace SolarEdge.Service.Dashboard;

/// <summary>Serves the page and its files straight from the executable, so that they take no memory until asked for.</summary>
internal static class DashboardFiles
{
    /// <summary>The folder web/ and the chart library are embedded under this name.</summary>
    public const string Folder = "dashboard/";

    private const string Page = "index.html";

    /// <summary>Only the gateway's own files run, and no script may turn a string into markup.</summary>
    private const string Policy =
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; base-uri 'none'; "
        + "form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'";

    private static readonly Assembly Executable = typeof(DashboardFiles).Assembly;
    private static readonly ConcurrentDictionary<string, EntityTagHeaderValue> Tags = new();

    public static Task SendPageAsync(HttpContext context) => SendAsync(context, Page);

    /// <summary>The page's links are relative, so the page itself would not work from the folder.</summary>
    public static Task SendFileAsync(HttpContext context, string name) => SendAsync(context, name == Page ? "" : name);

    private static async Task SendAsync(HttpContext context, string name)
    {
        var (request, response) = (context.Request, context.Response);
        await using Stream? file = Executable.GetManifestResourceStream(Folder + name);
        if (file is null)
        {
            response.StatusCode = StatusCodes.Status404NotFound;
            return;
        }

        var tag = Tags.GetOrAdd(name, TagOf, file);
        response.Headers.ETag = tag.ToString();
        response.Headers.CacheControl = "no-cache";
        response.Headers.ContentSecurityPolicy = Policy;
        response.Headers.XContentTypeOptions = "nosniff";
        // A proxy that compresses a file weakens its tag.
        if (request.GetTypedHeaders().IfNoneMatch.Any(known => known.Compare(tag, useStrongComparison: false)))
        {
            response.StatusCode = StatusCodes.Status304NotModified;
            return;
        }
        (response.ContentType, response.ContentLength) = (TypeOf(name), file.Length);
        if (!HttpMethods.IsHead(request.Method))
            await file.CopyToAsync(response.Body, context.RequestAborted);
    }

    /// <summary>FNV-1a, since a cryptographic hash would load OpenSSL into a service that may need it for nothing else.</summary>
    private static EntityTagHeaderValue TagOf(string name, Stream file)
    {
        ulong hash = 0xCBF29CE484222325;
        for (int next; (next = file.ReadByte()) >= 0;)
            hash = (hash ^ (uint)next) * 0x100000001B3;
        file.Position = 0;
        return new EntityTagHeaderValue($"\"{hash:x16}\"");
    }

    private static string TypeOf(string name) => Path.GetExtension(name) switch
    {
        ".html" => "text/html; charset=utf-8",
        ".js" => "text/javascript; charset=utf-8",
        ".css" => "text/css; charset=utf-8",
        ".svg" => "image/svg+xml",
        _ => "text/plain; charset=utf-8",
    };
}
