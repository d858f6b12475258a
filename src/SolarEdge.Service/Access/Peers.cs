using System.Net;

namespace SolarEdge.Service.Access;

/// <summary>What an address says of who is at the other end.</summary>
internal static class Peers
{
    /// <summary>
    /// A program here that calls one of this machine's network addresses comes from that same address. No other machine
    /// can: the kernel drops such packets, and would not send it the replies.
    /// </summary>
    public static bool IsThisMachine(IPAddress? peer, IPAddress? local) =>
        peer is not null && (IPAddress.IsLoopback(Plain(peer)) || (local is not null && Plain(peer).Equals(Plain(local))));

    public static bool IsIn(IPAddress peer, IEnumerable<IPNetwork> networks) =>
        networks.Any(network => network.Contains(Plain(peer)));

    public static bool IsBeyondLoopback(IPEndPoint listen) => !IPAddress.IsLoopback(Plain(listen.Address));

    /// <summary>Where a program on this machine finds a listener.</summary>
    public static IPEndPoint Reach(IPEndPoint listen) =>
        listen.Address.Equals(IPAddress.Any) ? new(IPAddress.Loopback, listen.Port)
        : listen.Address.Equals(IPAddress.IPv6Any) ? new(IPAddress.IPv6Loopback, listen.Port)
        : listen;

    /// <summary>A listener on every IPv6 address sees IPv4 peers as ::ffff:a.b.c.d.</summary>
    private static IPAddress Plain(IPAddress address) => address.IsIPv4MappedToIPv6 ? address.MapToIPv4() : address;
}
