using System.Net;

namespace SolarEdge.Configuration;

/// <summary>The embedded broker, for the plant's controllers.</summary>
internal sealed record BrokerSettings(IPEndPoint Listen)
{
    public static BrokerSettings Default => new(new IPEndPoint(IPAddress.Loopback, 1884));

    public IReadOnlyList<BrokerUser> Users { get; init; } = [];

    /// <summary>What a client without a login may do; null unless the site file opens the broker.</summary>
    public BrokerRights? Open { get; init; }

    public TlsFiles? Tls { get; init; }
}

internal sealed record BrokerUser(string Id, SecretFile Password, BrokerRights Rights)
{
    /// <summary>The only sources whose products it may publish; null for all.</summary>
    public IReadOnlyList<string>? Sources { get; init; }
}

[Flags]
internal enum BrokerRights
{
    None = 0,
    Read = 1,
    Products = 2,

    /// <summary>The topics of the site's sensors, which include the state of charge and prices.</summary>
    Sensors = 4,

    /// <summary>Topics that the service neither owns nor takes values from.</summary>
    Other = 8,
    All = Read | Products | Sensors | Other,
}

internal sealed record HttpSettings(IPEndPoint Listen)
{
    public static HttpSettings Default => new(new IPEndPoint(IPAddress.Loopback, 8080));

    public SecretFile? Token { get; init; }

    /// <summary>Whether other machines are served without a token.</summary>
    public bool Open { get; init; }

    /// <summary>The names by which a request without a token may call the service, beside localhost and IP addresses.</summary>
    public IReadOnlyList<string> Hosts { get; init; } = [];

    public TlsFiles? Tls { get; init; }
}

/// <summary>A listener's PEM certificate, followed by its chain, and its PEM key.</summary>
/// <param name="Table">The table that names them.</param>
internal sealed record TlsFiles(string Table, string CertificateFile, string KeyFile);
