using System.Diagnostics;
using System.Net;
using System.Threading.Channels;
using MQTTnet;
using MQTTnet.Protocol;
using SolarEdge.Forecasting.Model;
using SolarEdge.Formats;
using SolarEdge.Testing;

namespace SolarEdge.Benchmarks;

/// <summary>`solaredge run` on a simulated store, with a sensor, an uplink, a battery and Modbus, watched from outside.</summary>
internal sealed class RunningService : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    private readonly Channel<bool> _published =
        Channel.CreateBounded<bool>(new BoundedChannelOptions(1) { FullMode = BoundedChannelFullMode.DropWrite });

    private readonly IMqttClient _controller = new MqttClientFactory().CreateMqttClient();
    private readonly HttpClient _http = new(new SocketsHttpHandler { UseProxy = false });
    private readonly int _brokerPort = FreePort.Next();
    private readonly Process _process;
    private readonly Stopwatch _sinceStart;

    public RunningService(string executable, string folder, SimulatedPlant plant, int uplinkPort, string sensorUrl)
    {
        string siteFile = Path.Combine(folder, "site.toml");
        int httpPort = FreePort.Next();
        _http.BaseAddress = new($"http://127.0.0.1:{httpPort}/");
        File.WriteAllText(siteFile, plant.SiteFile(_brokerPort, httpPort) + $$"""

            uplink = { url = "mqtt://127.0.0.1:{{uplinkPort}}" }
            sensor = [{ id = "mast", quantity = "ghi", profile = "kipp-zonen-smp", url = "{{sensorUrl}}" }]
            battery = { capacity_kwh = 1000, power_kw = 500 }
            load = { power_kw = 100 }
            modbus = { listen = "127.0.0.1:{{FreePort.Next()}}" }
            """);
        _sinceStart = Stopwatch.StartNew();
        _process = Process.Start(new ProcessStartInfo(executable, ["run", "--site", siteFile]) { RedirectStandardError = true })!;
    }

    public TimeSpan Age => _sinceStart.Elapsed;

    public TimeSpan Cpu => ProcessCpu.Of(_process.Id);

    public double ResidentMib => StatusMib("VmRSS");

    /// <summary>The resident memory that is not mapped from a file.</summary>
    public double AnonymousMib => StatusMib("RssAnon");

    public double PeakMib => StatusMib("VmHWM");

    /// <summary>Waits until the log holds one of some texts, and returns that one. Warnings are passed on.</summary>
    public string UntilLogged(params string[] texts)
    {
        while (_process.StandardError.ReadLine() is { } line)
        {
            if (Array.Find(texts, text => line.Contains(text, StringComparison.Ordinal)) is { } found)
                return found;
            if (!line.Contains(" info: ", StringComparison.Ordinal))
                Console.Error.WriteLine(line);
        }
        throw new IOException($"The service ended before it logged \"{texts[^1]}\".");
    }

    /// <summary>Subscribes as a controller would.</summary>
    public async Task ConnectAsync()
    {
        _controller.ApplicationMessageReceivedAsync += _ => _published.Writer.WriteAsync(true).AsTask();
        var options = new MqttClientOptionsBuilder().WithTcpServer(IPAddress.Loopback.ToString(), _brokerPort);
        await _controller.ConnectAsync(options.Build());
        await _controller.SubscribeAsync($"solaredge/{SimulatedPlant.Id}/forecast");
        await _published.Reader.ReadAsync().AsTask().WaitAsync(Patience);
    }

    /// <summary>Whether a forecast has come since this was last asked.</summary>
    public bool TakeForecast() => _published.Reader.TryRead(out _);

    /// <summary>Sends a product, and counts CPU time from its receipt to the forecast, and until all is done.</summary>
    public async Task<(TimeSpan Published, TimeSpan Settled)> ForecastAsync(Product product)
    {
        await _controller.PublishBinaryAsync(
            $"solaredge/{SimulatedPlant.Id}/products/{product.Source}", ProductJson.Write(product),
            MqttQualityOfServiceLevel.AtLeastOnce);
        var before = Cpu;
        TakeForecast();
        await _published.Reader.ReadAsync().AsTask().WaitAsync(Patience);
        var published = Cpu - before;
        await Task.Delay(TimeSpan.FromSeconds(1));
        return (published, Cpu - before);
    }

    public async Task<bool> ReadsSensorAsync() =>
        (await _http.GetStringAsync("metrics")).Contains("{sensor=\"mast\",state=\"ok\"} 1", StringComparison.Ordinal);

    public async Task GetAsync(params string[] paths)
    {
        foreach (string path in paths)
            await _http.GetByteArrayAsync(path);
    }

    public void Dispose()
    {
        _controller.Dispose();
        _http.Dispose();
        _process.Kill();
        _process.WaitForExit();
        _process.Dispose();
    }

    private double StatusMib(string key) => ProcFile.Number($"/proc/{_process.Id}/status", key) / 1024.0;
}
