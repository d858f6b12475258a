namespace SolarEdge.Testing;

/// <summary>Nodes of nats-server on loopback, as an MQTT broker that speaks only version 3.1.1.</summary>
public sealed class NatsCluster : IDisposable
{
    private readonly ScratchFolder _folder = new();
    private readonly string[] _configurations;
    private readonly ChildProcess?[] _nodes;

    /// <param name="settings">More of each node's configuration.</param>
    public NatsCluster(int nodes, string settings = "")
    {
        int[] routePorts = [.. Enumerable.Range(0, nodes).Select(_ => FreePort.Next())];
        string routes = string.Join(", ", routePorts.Select(port => $"nats://127.0.0.1:{port}"));
        Ports = [.. routePorts.Select(_ => FreePort.Next())];
        _nodes = new ChildProcess?[nodes];
        _configurations = [.. Enumerable.Range(0, nodes).Select(node => _folder.Write($"node-{node}.conf", $$"""
            server_name: node-{{node}}
            listen: "127.0.0.1:-1"
            jetstream { store_dir: "{{_folder.PathOf($"node-{node}")}}" }
            mqtt { listen: "127.0.0.1:{{Ports[node]}}" }
            {{(nodes > 1 ? $"cluster {{ name: fleet, listen: \"127.0.0.1:{routePorts[node]}\", routes: [{routes}] }}" : "")}}
            {{settings}}
            """))];
    }

    /// <summary>Where each node serves MQTT.</summary>
    public IReadOnlyList<int> Ports { get; }

    public async Task StartAsync()
    {
        for (int node = 0; node < _nodes.Length; node++)
            _nodes[node] = ChildProcess.Start("/usr/sbin/nats-server", "-c", _configurations[node]);
        await Task.WhenAll(_nodes.Select(node => node!.WaitForOutputAsync("Server is ready")));
    }

    public string LogOf(int node) => _nodes[node]!.Output;

    public int ProcessIdOf(int node) => _nodes[node]!.Id;

    public void Kill(int node) => _nodes[node]!.Kill();

    public void Dispose()
    {
        foreach (var node in _nodes)
            node?.Dispose();
        _folder.Dispose();
    }
}
