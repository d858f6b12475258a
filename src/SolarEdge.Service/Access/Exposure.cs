using Microsoft.Extensions.Hosting;

namespace SolarEdge.Service.Access;

/// <summary>Says at the start what the site file leaves closed or unguarded that its author may not expect.</summary>
internal sealed class Exposure(SiteFile siteFile, AccessLog log) : IHostedService
{
    public const string OpenHttp = "Add token_file = \"FILE\" to [http], or open = true to serve everyone.";
    public const string OpenBroker = "Add a [[broker.user]], or open = true to [broker] to let everyone read.";

    /// <summary>Listeners on a network that refuse everyone on it.</summary>
    public static IEnumerable<string> Closed(SiteFile site)
    {
        if (site.Http is { Token: null, Open: false } http && Peers.IsBeyondLoopback(http.Listen))
            yield return $"HTTP listens on {http.Listen}, but refuses other machines. {OpenHttp}";
        if (site.Broker is { Users: [], Open: null } broker && Peers.IsBeyondLoopback(broker.Listen))
            yield return $"The broker listens on {broker.Listen}, but refuses other machines. {OpenBroker}";
    }

    public static IEnumerable<string> Risks(SiteFile site)
    {
        const string AddTls = "Unless the network is trusted, add certificate_file and key_file to";
        if (site.Http is { Token: not null, Tls: null } http && Peers.IsBeyondLoopback(http.Listen))
            yield return $"The HTTP token crosses the network unencrypted. {AddTls} [http].";
        if (site.Broker is { Users: not [], Tls: null } broker && Peers.IsBeyondLoopback(broker.Listen))
            yield return $"The broker's passwords cross the network unencrypted. {AddTls} [broker].";
        if (site.Modbus is { Clients: null } modbus && Peers.IsBeyondLoopback(modbus.Listen))
            yield return $"Modbus has no login, so all who reach {modbus.Listen} may read it. Add clients = [...] to [modbus].";
    }

    public Task StartAsync(CancellationToken cancellationToken)
    {
        foreach (string warning in Closed(siteFile).Concat(Risks(siteFile)).Concat(siteFile.Warnings))
            log.Warn(warning);
        return Task.CompletedTask;
    }

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
}
