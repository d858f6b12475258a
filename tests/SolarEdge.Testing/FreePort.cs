using System.Net;
using System.Net.Sockets;

namespace SolarEdge.Testing;

/// <summary>Loopback ports for the servers that tests start.</summary>
public static class FreePort
{
    /// <summary>Below Linux's ephemeral ports, so that no connection or listener on port 0 can take one meanwhile.</summary>
    private const int First = 20000, Count = 12000;

    /// <summary>An abstract socket for each port given, which keeps other test processes off it until this one ends.</summary>
    private static readonly List<Socket> Claims = [];

    private static int _tried = Environment.ProcessId;

    /// <summary>A port that is free now, and that no running test process has been given before.</summary>
    public static int Next()
    {
        lock (Claims)
        {
            for (int i = 0; i < Count; i++)
            {
                int port = First + (++_tried % Count);
                if (TryClaim(port))
                    return port;
            }
        }
        throw new InvalidOperationException("No loopback port is free.");
    }

    private static bool TryClaim(int port)
    {
        var claim = new Socket(AddressFamily.Unix, SocketType.Dgram, ProtocolType.Unspecified);
        try
        {
            claim.Bind(new UnixDomainSocketEndPoint($"\0solaredge-test-port-{port}"));
            // It does not listen: a child that is being forked would hold a copy, and so keep the server from binding.
            using var probe = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
            probe.Bind(new IPEndPoint(IPAddress.Loopback, port));
            Claims.Add(claim);
            return true;
        }
        catch (SocketException)
        {
            claim.Dispose();
            return false;
        }
    }
}
