using System.Diagnostics;
using System.Net;
using System.Threading.Channels;
using MQTTnet;
using MQTTnet.Protocol;
using SolarEdge.Forecasting.Model;
using SolarEdge.Formats;
using SolarEdge.Testing;

namespace SolarEdge.Benchmarks;

/// <summary>`solaredge run` on a simulated store, watched from outside.</summary>
internal sealed class RunningService : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    private readonly int _brokerPort = FreePort.Next();
    private readonly Process _process;
    private readonly Stopwatch _sinceStart;

    public RunningService(string executable, string folder, SimulatedPlant plant)
    {
        string siteFile = Path.Combine(folder, "site.toml");
        File.WriteAllText(siteFile, plant.SiteFile(_brokerPort, FreePort.Next()));
        _sinceStart = Stopwatch.StartNew();
        _process = Process.Start(new ProcessStartInfo(executable, ["run", "--site", siteFile]) { RedirectStandardError = true })!;
    }

    public TimeSpan Cpu => _process.TotalProcessorTime;

    public double ResidentMib => StatusMib("VmRSS");

    /// <summary>The resident memory that is not mapped from a file.</summary>
    public double AnonymousMib => StatusMib("RssAnon");

    public double PeakMib => StatusMib("VmHWM");

    /// <summary>The time from the start until the log holds a text. Warnings on the way are passed on.</summary>
    public TimeSpan UntilLogged(string text)
    {
        while (_process.StandardError.ReadLine() is { } line)
        {
            if (line.Contains(text, StringComparison.Ordinal))
                return _sinceStart.Elapsed;
            if (!line.Contains(" info: ", StringComparison.Ordinal))
                Console.Error.WriteLine(line);
        }
        throw new IOException($"The service ended before it logged \"{text}\".");
    }

    /// <summary>Sends products, and takes the CPU time from each acknowledgement to the forecast that follows.</summary>
    public async Task<List<(TimeSpan Cpu, double ResidentMib)>> ForecastsAsync(int count, Func<Product> nextProduct)
    {
        var published = Channel.CreateBounded<bool>(new BoundedChannelOptions(1) { FullMode = BoundedChannelFullMode.DropWrite });
        using var client = new MqttClientFactory().CreateMqttClient();
        client.ApplicationMessageReceivedAsync += _ => published.Writer.WriteAsync(true).AsTask();
        var options = new MqttClientOptionsBuilder().WithTcpServer(IPAddress.Loopback.ToString(), _brokerPort);
        await client.ConnectAsync(options.Build());
        await client.SubscribeAsync($"solaredge/{SimulatedPlant.Id}/forecast");
        await published.Reader.ReadAsync().AsTask().WaitAsync(Patience);

        List<(TimeSpan, double)> samples = [];
        while (samples.Count < count)
        {
            var product = nextProduct();
            await client.PublishBinaryAsync(
                $"solaredge/{SimulatedPlant.Id}/products/{product.Source}", ProductJson.Write(product),
                MqttQualityOfServiceLevel.AtLeastOnce);
            var before = Cpu;
            published.Reader.TryRead(out _);
            await published.Reader.ReadAsync().AsTask().WaitAsync(Patience);
            // The forecast is stored after it is published.
            await Task.Delay(TimeSpan.FromSeconds(0.5));
            samples.Add((Cpu - before, ResidentMib));
        }
        return samples;
    }

    public void Dispose()
    {
        _process.Kill();
        _process.WaitForExit();
        _process.Dispose();
    }

    private double StatusMib(string key) => ProcFile.Number($"/proc/{_process.Id}/status", key) / 1024.0;
}
