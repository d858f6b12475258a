using System.Net;
using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Primitives;
using SolarEdge.Service.Access;
using static Microsoft.AspNetCore.Http.StatusCodes;

namespace SolarEdge.Service.Http;

/// <summary>Stands before the routing, so that no route can be reached without permission, or by a method that writes.</summary>
internal sealed class HttpGate(HttpSettings settings, AccessLog log)
{
    private static readonly StringValues Challenges = new(["Basic realm=\"solaredge\"", "Bearer realm=\"solaredge\""]);

    private readonly byte[]? _token = settings.Token is { } token ? Encoding.UTF8.GetBytes(token.Reveal()) : null;

    /// <returns>The refusal, or null to let the request through.</returns>
    public Reply? Judge(HttpContext context)
    {
        var (request, peer) = (context.Request, context.Connection.RemoteIpAddress);
        bool isLocal = Peers.IsThisMachine(peer, context.Connection.LocalIpAddress);
        // A watchdog or a container's health check learns one bit, and should not need the token for it.
        bool isProbe = isLocal && request.Path.Value == "/healthz";
        if (!isProbe && (_token is null ? JudgeAnonymous(request, peer, isLocal) : JudgeToken(context, peer)) is { } refusal)
            return refusal;
        if (HttpMethods.IsGet(request.Method) || HttpMethods.IsHead(request.Method))
            return null;
        context.Response.Headers.Allow = "GET, HEAD";
        return Problem(Status405MethodNotAllowed, "This interface only reads. Use GET or HEAD.");
    }

    private Reply? JudgeToken(HttpContext context, IPAddress? peer)
    {
        string? header = context.Request.Headers.Authorization;
        if (header is not null && CryptographicOperations.FixedTimeEquals(Offered(header), _token))
            return null;
        // A browser always asks without it first.
        if (header is not null)
            log.Refused("an HTTP request", peer, "Its token is wrong.");
        context.Response.Headers.WWWAuthenticate = Challenges;
        return Problem(
            Status401Unauthorized,
            "Send the token in the header \"Authorization: Bearer TOKEN\", or as the password with any user name.");
    }

    private Reply? JudgeAnonymous(HttpRequest request, IPAddress? peer, bool isLocal)
    {
        string reason;
        // The header as it came: Request.Host decodes punycode, and throws on what is not.
        string host = new HostString(request.Headers.Host.ToString()).Host;
        if (!isLocal && !settings.Open)
            reason = $"Only the gateway itself is served. {Exposure.OpenHttp}";
        else if (settings is not { Open: true, Hosts: [] } && !IsKnown(host))
            reason = $"The name {UserText.Quote(host)} is not known here. If it is yours, list it in [http] hosts = [...].";
        else
            return null;
        log.Refused("an HTTP request", peer, reason);
        return Problem(Status403Forbidden, reason);
    }

    /// <summary>A web page can point its own name at this machine and then read the replies (DNS rebinding).</summary>
    private bool IsKnown(string host)
    {
        string name = host.TrimEnd('.');
        return host.Length == 0 || IPAddress.TryParse(host, out _)
            || name.Equals("localhost", StringComparison.OrdinalIgnoreCase)
            || settings.Hosts.Any(known => known.TrimEnd('.').Equals(name, StringComparison.OrdinalIgnoreCase));
    }

    private static ReadOnlySpan<byte> Offered(string header)
    {
        if (header.Split(' ', 2, StringSplitOptions.TrimEntries) is not [var scheme, var value])
            return [];
        if (scheme.Equals("Bearer", StringComparison.OrdinalIgnoreCase))
            return Encoding.UTF8.GetBytes(value);
        byte[] login = new byte[value.Length];
        return scheme.Equals("Basic", StringComparison.OrdinalIgnoreCase)
            && Convert.TryFromBase64String(value, login, out int length) && Array.IndexOf(login, (byte)':') is >= 0 and int colon
            ? login.AsSpan((colon + 1)..length)
            : [];
    }

    private static Reply Problem(int status, string detail) => Reply.Problem(new RefusalException(status, detail));
}
