using System.Net.Http.Headers;

namespace SolarEdge.Service.Access;

/// <summary>How a command on the gateway reaches the site's running service.</summary>
internal static class OwnService
{
    /// <summary>
    /// A client with the service's address and token, which trusts the service's certificate alone. It opens just those two
    /// files, so the site file may be read without its credentials.
    /// </summary>
    /// <exception cref="Formats.InputException">This user cannot read the token or the certificate.</exception>
    public static HttpClient CreateHttpClient(HttpSettings http)
    {
        var token = http.Token is { } file ? new AuthenticationHeaderValue("Bearer", file.Reveal()) : null;
        var isOwn = http.Tls is { } files ? ServerCertificate.Pin(files) : null;
        var handler = new SocketsHttpHandler { UseProxy = false, AllowAutoRedirect = false };
        if (isOwn is not null)
            handler.SslOptions.RemoteCertificateValidationCallback = (_, certificate, _, _) => isOwn(certificate);
        return new HttpClient(handler)
        {
            BaseAddress = new Uri($"{(isOwn is null ? "http" : "https")}://{Peers.Reach(http.Listen)}/"),
            DefaultRequestHeaders = { Authorization = token },
        };
    }

    /// <summary>The embedded broker, as the listed user who best fits the need. Without one, it brings no login.</summary>
    /// <exception cref="Formats.InputException">This user cannot read the password.</exception>
    public static UplinkSettings Broker(BrokerSettings broker, BrokerRights need)
    {
        var address = Peers.Reach(broker.Listen);
        var user = broker.Users.Where(user => user.Rights.HasFlag(need))
            .OrderBy(user => user.Sources is not null).FirstOrDefault();
        return new UplinkSettings(address.Address.ToString(), address.Port, broker.Tls is not null)
        {
            Username = user?.Id,
            Password = user?.Password.Reveal(),
            Pinned = broker.Tls,
        };
    }
}
