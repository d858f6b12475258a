using System.Net;
using System.Net.Sockets;
using System.Text.Json.Nodes;
using static SolarEdge.Service.Tests.Controllers.ControllerSite;

namespace SolarEdge.Service.Tests.Controllers;

/// <summary>
/// Runs the manual's command as evcc does. evcc drops the forecast for good if its first fetch fails or is not a list of slots.
/// </summary>
public sealed class EvccRecipeTests
{
    [Fact]
    public async Task The_manuals_command_gives_a_list_before_the_gateway_is_up_and_the_forecast_afterwards()
    {
        using var starting = new LoopbackWeb(_ => new("""{"status":503}""", 503));
        using var deaf = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        deaf.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        Assert.Empty(await FetchAsync(deaf.LocalEndPoint!.ToString()!));
        Assert.Empty(await FetchAsync(new Uri(starting.Url).Authority));

        await using var gateway = new TestGateway();
        await gateway.StartWithAsync(Toml());
        gateway.Publish((_, _) => 4.6);

        var slots = await FetchAsync(Gateway.HttpAddress(gateway.Host).Authority);
        Assert.Equal(await gateway.GetTextAsync("evcc"), slots.ToJsonString());
    }

    private static async Task<JsonArray> FetchAsync(string address)
    {
        const string Key = "cmd: ", Example = "192.168.1.5:8080";
        string command = File.ReadLines(Path.Combine(AppContext.BaseDirectory, "docs", "integrations.md"))
            .Select(line => line.Trim()).Single(line => line.StartsWith(Key, StringComparison.Ordinal))[Key.Length..];
        Assert.Contains(Example, command);
        using var script = ChildProcess.Start("env", "no_proxy=127.0.0.1", "sh", "-c", command.Replace(Example, address));
        Assert.Equal(0, await script.WaitForExitAsync());
        return JsonNode.Parse(script.Output)!.AsArray();
    }
}
