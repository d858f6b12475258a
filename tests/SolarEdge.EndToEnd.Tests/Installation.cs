using System.Text;
using SolarEdge.Forecasting.Model;
using SolarEdge.Formats;
using SolarEdge.Physics;

namespace SolarEdge.EndToEnd.Tests;

/// <summary>A site file and its store in a scratch folder, on which the real executable runs.</summary>
internal sealed class Installation : IDisposable
{
    public const string ForecastTopic = "solaredge/field/forecast";
    public const string StatusTopic = "solaredge/field/status";

    private readonly ScratchFolder _folder = new();

    /// <param name="tables">More of the site file.</param>
    public Installation(string tables = "", Location? place = null)
    {
        // The executable runs on the real clock, so by default the site goes to where on the equator it is noon.
        place ??= new(0.5, 15 * (12 - Noon.TimeOfDay.TotalHours));
        SiteFile = _folder.Write("site.toml", FormattableString.Invariant($"""
            [site]
            id = "field"
            latitude = {place.LatitudeDeg}
            longitude = {place.LongitudeDeg}

            [[inverter]]
            id = "main"
            ac_kw = 500

            [[array]]
            id = "field"
            inverter = "main"
            dc_kw = 620
            tilt_deg = 10
            azimuth_deg = 180

            [broker]
            listen = "127.0.0.1:{BrokerPort}"

            [http]
            listen = "127.0.0.1:{HttpPort}"

            [storage]
            directory = "state"

            {tables}
            """));
    }

    /// <summary>The native executable that SOLAREDGE_BINARY names, or else the one built beside the tests.</summary>
    public static string Executable { get; } = Environment.GetEnvironmentVariable("SOLAREDGE_BINARY") is { Length: > 0 } native
        ? native
        : Path.Combine(AppContext.BaseDirectory, "solaredge");

    /// <summary>The start of the present hour, which is the site's mean solar noon.</summary>
    public DateTimeOffset Noon { get; } = DateTimeOffset.FromUnixTimeSeconds(
        TimeProvider.System.GetUtcNow().ToUnixTimeSeconds() / 3600 * 3600);

    public int BrokerPort { get; } = FreePort.Next();

    public int HttpPort { get; } = FreePort.Next();

    public string SiteFile { get; }

    public string StateDirectory => _folder.PathOf("state");

    /// <param name="environment">Variables, as NAME=value.</param>
    public ChildProcess Run(params string[] environment) =>
        ChildProcess.Start("env", [.. environment, Executable, "run", "--site", SiteFile]);

    /// <summary>Runs it unable to write a byte to any file, until <see cref="LimitFilesAsync"/> says otherwise.</summary>
    public ChildProcess RunOnFullDisk() => ChildProcess.Start(
        // The JIT would keep its code in a file, to which the limit applies too.
        "env", "--ignore-signal=XFSZ", "DOTNET_EnableWriteXorExecute=0", "prlimit", "--fsize=0:unlimited",
        Executable, "run", "--site", SiteFile);

    public static async Task LimitFilesAsync(ChildProcess service, string bytes)
    {
        using var prlimit = ChildProcess.Start("prlimit", $"--pid={service.Id}", $"--fsize={bytes}:unlimited");
        Assert.Equal(0, await prlimit.WaitForExitAsync());
    }

    /// <summary>Waits until the embedded broker retains the forecast that is wanted.</summary>
    public async Task<Forecast> ForecastAsync(Func<Forecast, bool> isWanted) =>
        Parse(await MqttTools.RetainedAsync(BrokerPort, ForecastTopic, message => isWanted(Parse(message))));

    public static Forecast Parse(string message) => ForecastJson.Parse(Encoding.UTF8.GetBytes(message));

    public void Dispose() => _folder.Dispose();
}
