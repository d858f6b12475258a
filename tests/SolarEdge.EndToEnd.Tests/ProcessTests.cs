using System.Net;
using System.Net.Sockets;

namespace SolarEdge.EndToEnd.Tests;

/// <summary>How the executable starts, refuses to start, and stops.</summary>
public sealed class ProcessTests
{
    private const string Started = "Forecasting for field";

    [Fact]
    public async Task It_starts_with_the_uplink_down_and_the_sensor_silent_and_stops_cleanly_on_SIGTERM()
    {
        using var site = new Installation($"""
            [[sensor]]
            id = "mast"
            quantity = "ghi"
            profile = "kipp-zonen-smp"
            url = "modbus-tcp://127.0.0.1:{FreePort.Next()}"

            [uplink]
            url = "mqtt://127.0.0.1:{FreePort.Next()}"
            """);
        using var service = site.Run();
        await site.ForecastAsync(forecast => forecast.Inputs is [{ Source: "mast", Age: null }]);
        await service.WaitForOutputAsync("is down");

        using var kill = ChildProcess.Start("sh", "-c", $"kill -TERM {service.Id}");

        Assert.Equal(0, await service.WaitForExitAsync());
        Assert.DoesNotContain("error", service.Output);
    }

    [Fact]
    public async Task Only_the_site_file_opens_listeners()
    {
        using var site = new Installation();
        using var service = site.Run(
            $"ASPNETCORE_URLS=http://127.0.0.1:{FreePort.Next()}", $"DOTNET_URLS=http://127.0.0.1:{FreePort.Next()}",
            "ASPNETCORE_PREFERHOSTINGURLS=true", $"Kestrel__Endpoints__Extra__Url=http://127.0.0.1:{FreePort.Next()}");
        await service.WaitForOutputAsync(Started);

        string[] expected = [$"0100007F:{site.BrokerPort:X4}", $"0100007F:{site.HttpPort:X4}"];
        Assert.Equal(expected.Order(), ListenersOf(service).Order());
    }

    [Fact]
    public async Task A_second_instance_is_refused_and_the_first_goes_on()
    {
        using var site = new Installation();
        using var first = site.Run();
        await first.WaitForOutputAsync(Started);

        await AssertRefusedAsync(site, "error: Another solaredge is already running");

        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        string message = await http.GetStringAsync(
            $"http://127.0.0.1:{site.HttpPort}/api/v1/forecast", TestContext.Current.CancellationToken);
        Assert.Equal("field", Installation.Parse(message).Site);
    }

    [Fact]
    public async Task A_port_in_use_is_explained()
    {
        using var site = new Installation();
        using var other = new TcpListener(IPAddress.Loopback, site.HttpPort);
        other.Start();

        await AssertRefusedAsync(site, $"error: Cannot listen on 127.0.0.1:{site.HttpPort}: the port is in use.");
    }

    [Fact]
    public async Task A_directory_that_cannot_be_written_is_explained()
    {
        using var site = new Installation();
        // Root may write anywhere, but not where a link leads nowhere.
        Directory.CreateDirectory(site.StateDirectory);
        File.CreateSymbolicLink(
            Path.Combine(site.StateDirectory, "solaredge.lock"), Path.Combine(site.StateDirectory, "gone", "lock"));

        await AssertRefusedAsync(site, $"error: Cannot write to {site.StateDirectory}");
    }

    private static async Task AssertRefusedAsync(Installation site, string message)
    {
        using var service = site.Run();

        Assert.Equal(1, await service.WaitForExitAsync());
        Assert.StartsWith(message, Assert.Single(service.Output.TrimEnd().Split('\n')));
    }

    /// <summary>The local addresses of a process's listening TCP sockets, in the kernel's hexadecimal.</summary>
    private static IEnumerable<string> ListenersOf(ChildProcess process)
    {
        const string listening = "0A";
        var descriptors = new DirectoryInfo($"/proc/{process.Id}/fd").GetFileSystemInfos()
            .Select(link => link.LinkTarget).ToHashSet();
        return Directory.GetFiles($"/proc/{process.Id}/net", "tcp*")
            .SelectMany(File.ReadLines)
            .Select(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries))
            .Where(fields => fields[3] == listening && descriptors.Contains($"socket:[{fields[9]}]"))
            .Select(fields => fields[1]);
    }
}
