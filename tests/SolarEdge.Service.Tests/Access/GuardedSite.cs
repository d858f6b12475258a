using System.Net;
using SolarEdge.Configuration;
using SolarEdge.Service.Tests.Controllers;

namespace SolarEdge.Service.Tests.Access;

/// <summary>A site file beside its secrets, each of which holds <see cref="Mark"/>, and a gateway on loopback.</summary>
internal sealed class GuardedSite : IAsyncDisposable
{
    public const string Mark = "s3cr3t";
    public const string Token = $"token-{Mark}-0123456789";

    public ScratchFolder Folder { get; } = new();

    public TestGateway Gateway { get; } = new();

    public int Port => Gateway.BrokerPort;

    public Uri Url => SolarEdge.Service.Gateway.HttpAddress(Gateway.Host);

    /// <summary>The running service's settings, with the ports that it took.</summary>
    public HttpSettings Http => Gateway.SiteFile.Http with { Listen = new(IPAddress.Loopback, Url.Port) };

    public string TokenKey => $"token_file = '{Secret("token", Token)}'\n";

    public static string[] As(string user) => ["-u", user, "-P", $"{user} {Mark} é"];

    public static async Task<string> RunAsync(string program, params string[] arguments)
    {
        using var process = ChildProcess.Start(program, arguments);
        await process.WaitForExitAsync();
        return process.Output;
    }

    public string Secret(string name, string text)
    {
        string path = Folder.Write(name, text + "\n");
        if (!OperatingSystem.IsWindows())
            File.SetUnixFileMode(path, UnixFileMode.UserRead | UnixFileMode.UserWrite);
        return name;
    }

    public string User(string id, string keys = "") =>
        $"[[broker.user]]\nid = '{id}'\npassword_file = '{Secret(id, As(id)[^1])}'\n{keys}\n";

    public string Write(string tables) => Folder.Write("site.toml", ControllerSite.Toml(tables));

    public SiteFile Read(string tables) => SiteFileReader.Read(Write(tables));

    /// <summary>Whatever the tables say, it listens on free loopback ports.</summary>
    public Task StartAsync(string tables)
    {
        var (read, local) = (Read(tables), Gateway.SiteFile);
        Gateway.SiteFile = read with
        {
            Broker = read.Broker with { Listen = local.Broker.Listen },
            Http = read.Http with { Listen = local.Http.Listen },
            Storage = local.Storage,
        };
        return Gateway.StartAsync();
    }

    /// <returns>The reply's head and body.</returns>
    public Task<string> CurlAsync(string path, params string[] options) =>
        RunAsync("curl", ["-q", "-sSi", "--noproxy", "*", .. options, new Uri(Url, path).AbsoluteUri]);

    /// <returns>The exchange as mosquitto_pub tells it. RC:135 is a refusal.</returns>
    public Task<string> PublishAsync(string topic, string payload, params string[] options) =>
        RunAsync("mosquitto_pub", [.. Client(topic), "-V", "5", .. payload == "" ? ["-n"] : new[] { "-m", payload }, .. options]);

    public ChildProcess Subscribe(string topic, params string[] options) =>
        ChildProcess.Start("stdbuf", ["-oL", "mosquitto_sub", .. Client(topic), .. options]);

    public async ValueTask DisposeAsync()
    {
        await Gateway.DisposeAsync();
        Folder.Dispose();
        Assert.DoesNotContain(Mark, Gateway.Log);
    }

    private string[] Client(string topic) => ["-h", "127.0.0.1", "-p", $"{Port}", "-q", "1", "-d", "-t", topic];
}
