using System.Net;
using System.Net.Sockets;
using SolarEdge.Testing;

namespace SolarEdge.Benchmarks.Studies.Fleet;

/// <summary>Three nodes of nats-server behind one address, which hands each connection to the next node that takes it.</summary>
internal sealed class ClusteredBroker : IFleetBroker, IDisposable
{
    public const int Nodes = 3;

    private readonly TcpListener _front = new(IPAddress.Loopback, FreePort.Next());
    private NatsCluster? _cluster;
    private int _turn;

    public int Port => ((IPEndPoint)_front.LocalEndpoint).Port;

    public bool SpeaksMqtt5 => false;

    public NatsCluster Cluster => _cluster!;

    /// <summary>The node that was elected to lead the stream of QoS 1 messages, without which none is acknowledged.</summary>
    public int Leader => Enumerable.Range(0, Nodes).First(
        node => Cluster.LogOf(node).Contains("new stream leader for '$G > $MQTT_msgs'", StringComparison.Ordinal));

    public async Task StartAsync(IReadOnlyList<string> sites)
    {
        static string User(string name, string writes, string reads) => $$"""
            { user: {{name}}, password: {{SimulatedFleet.Password}},
              permissions: { publish: [{{writes}}], subscribe: [{{reads}}] } }
            """;
        var users = sites
            .Select(site => User(
                site, $"\"solaredge.{site}.status\", \"solaredge.{site}.forecast\", \"solaredge.{site}.forecast.history\"",
                $"\"solaredge.{site}.products.*\", \"$MQTT.sub.>\""))
            .Append(User("feed", "\"solaredge.*.products.*\"", "\"$MQTT.sub.>\""));
        _cluster = new(Nodes, $"authorization {{ users: [\n{string.Join('\n', users)}\n] }}");
        await _cluster.StartAsync();
        _front.Start();
        _ = AcceptAsync();
    }

    public void Dispose()
    {
        _front.Dispose();
        _cluster?.Dispose();
    }

    /// <summary>Ends by failing, when the listener is disposed.</summary>
    private async Task AcceptAsync()
    {
        while (true)
            _ = RelayAsync(await _front.AcceptTcpClientAsync(), _turn++);
    }

    private async Task RelayAsync(TcpClient client, int turn)
    {
        using (client)
        {
            for (int offset = 0; offset < Nodes; offset++)
            {
                using var node = new TcpClient { NoDelay = client.NoDelay = true };
                try
                {
                    await node.ConnectAsync(IPAddress.Loopback, Cluster.Ports[(turn + offset) % Nodes]);
                }
                catch (SocketException)
                {
                    continue;
                }
                var (near, far) = (client.GetStream(), node.GetStream());
                await Task.WhenAny(near.CopyToAsync(far), far.CopyToAsync(near));
                return;
            }
        }
    }
}
