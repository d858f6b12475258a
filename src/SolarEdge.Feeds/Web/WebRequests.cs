using System.Net;
using System.Net.Http.Headers;

namespace SolarEdge.Feeds.Web;

internal sealed record WebReply(HttpStatusCode Status, byte[] Body, TimeSpan? RetryAfter);

/// <summary>A service gave no usable answer. The message is for the user, and holds no key.</summary>
internal sealed class WebFailure(string message) : Exception(message)
{
    /// <summary>When the service allows the next call, if it says.</summary>
    public DateTimeOffset? NotBefore { get; init; }

    /// <summary>Whether one of the places that were asked for is the cause, so that the others may succeed alone.</summary>
    public bool BlamesPlace { get; init; }
}

/// <summary>GET, bounded in time and size.</summary>
internal static class WebRequests
{
    /// <summary>After gzip is undone.</summary>
    public const int MaxReplyBytes = 8 * 1024 * 1024;

    public static readonly TimeSpan Timeout = TimeSpan.FromMinutes(2);

    private static readonly Lazy<HttpClient> Direct = new(() => CreateClient(useProxy: false));
    private static readonly Lazy<HttpClient> Proxied = new(() => CreateClient(useProxy: true));

    /// <exception cref="WebFailure">No whole reply came.</exception>
    public static async Task<WebReply> GetAsync(Uri url, string? bearerToken, TimeProvider clock, CancellationToken cancellation)
    {
        using var timeout = new CancellationTokenSource(Timeout, clock);
        using var either = CancellationTokenSource.CreateLinkedTokenSource(cancellation, timeout.Token);
        using var request = new HttpRequestMessage(HttpMethod.Get, url);
        if (bearerToken is not null)
            request.Headers.Authorization = new AuthenticationHeaderValue("Bearer", bearerToken);
        try
        {
            using var reply = await (url.IsLoopback ? Direct : Proxied).Value.SendAsync(request, either.Token);
            var retry = reply.Headers.RetryAfter;
            byte[] body = await reply.Content.ReadAsByteArrayAsync(either.Token);
            bool isGzipped = reply.Content.Headers.ContentEncoding.Contains("gzip", StringComparer.OrdinalIgnoreCase);
            return new WebReply(
                reply.StatusCode, isGzipped ? Gunzip(body) : body, retry?.Delta ?? retry?.Date - clock.GetUtcNow());
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            throw new WebFailure($"{url.Authority} does not answer within {Duration.Format(Timeout)}. Check the link.");
        }
        catch (Exception error) when (error is HttpRequestException or IOException or InvalidDataException)
        {
            // The exception's own words vary from try to try, and may quote the URL with its key.
            throw new WebFailure(url.Authority + (error as HttpRequestException)?.HttpRequestError switch
            {
                HttpRequestError.NameResolutionError => " is not found in the DNS. Check the link and the URL.",
                HttpRequestError.ConnectionError => " cannot be reached. Check the link, the firewall and the URL.",
                HttpRequestError.SecureConnectionError => " fails at TLS. Check this machine's clock and its CA certificates.",
                HttpRequestError.ProxyTunnelError => " is refused by the proxy. Check HTTPS_PROXY.",
                HttpRequestError.ConfigurationLimitExceeded => $" sends more than {MaxReplyBytes >> 20} MiB. Check the URL.",
                _ => " sends a reply that is damaged or cut short. Check the link.",
            });
        }
    }

    /// <summary>The handler could do this, but would bring Brotli with it: nearly a megabyte of the executable.</summary>
    private static byte[] Gunzip(byte[] packed) => Gzip.Unpack(packed, MaxReplyBytes) is { Length: <= MaxReplyBytes } body
        ? body.ToArray()
        : throw new HttpRequestException(HttpRequestError.ConfigurationLimitExceeded);

    // A redirect could carry the key to another host.
    private static HttpClient CreateClient(bool useProxy) => new(new SocketsHttpHandler
    {
        UseProxy = useProxy,
        UseCookies = false,
        AllowAutoRedirect = false,
    })
    {
        Timeout = System.Threading.Timeout.InfiniteTimeSpan,
        MaxResponseContentBufferSize = MaxReplyBytes,
        DefaultRequestHeaders =
        {
            { "User-Agent", "solaredge" }, { "Accept", "application/json" }, { "Accept-Encoding", "gzip" },
        },
    };
}
