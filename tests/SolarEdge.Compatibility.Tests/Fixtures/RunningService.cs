using System.Text.Json.Nodes;
using SolarEdge.EndToEnd.Tests;
using SolarEdge.Storage;

namespace SolarEdge.Compatibility.Tests.Fixtures;

/// <summary>The service on a copy of a release's store, with its clock set to just after that store's end.</summary>
internal sealed class RunningService(Release release) : IDisposable
{
    public const string Topics = "solaredge/simulated/";

    private readonly Mosquitto _uplink = new();
    private readonly int _httpPort = FreePort.Next();
    private readonly HttpClient _http = new(new SocketsHttpHandler { UseProxy = false });
    private ShiftedClock? _clock;
    private ChildProcess? _service, _archive;

    public Installation Installation { get; } = new(release);

    public int BrokerPort { get; } = FreePort.Next();

    public int ModbusPort { get; } = FreePort.Next();

    public int UplinkPort => _uplink.Port;

    /// <summary>The messages that have come on the uplink's history topic, which is not retained.</summary>
    public string[] MissedForecasts => _archive!.Output.Split('\n', StringSplitOptions.RemoveEmptyEntries);

    public async Task StartAsync()
    {
        File.WriteAllText(Installation.SiteFile, File.ReadAllText(Installation.SiteFile)
            .Replace(":1883\"", $":{UplinkPort}\"").Replace(":1884\"", $":{BrokerPort}\"")
            .Replace(":8080\"", $":{_httpPort}\"").Replace(":1502\"", $":{ModbusPort}\""));
        await _uplink.StartAsync();
        _archive = MqttTools.Subscribe(UplinkPort, Topics + "forecast/history");
        await _uplink.WaitForLogAsync("Sending SUBACK");

        _clock = await ShiftedClock.CreateAsync();
        _clock.Advance(checked((int)(EndOfStore().AddSeconds(30) - TimeProvider.System.GetUtcNow()).TotalSeconds));
        _service = ChildProcess.Start(
            "env", [.. _clock.Environment, Executable.Location, "run", "--site", Installation.SiteFile]);
        await _service.WaitForOutputAsync("Forecasting for");
        await Eventually.TrueAsync(async () => !(bool)(await JsonAsync("status"))["relearning"]!, () => _service.Output);
    }

    /// <summary>Gives the sensors a value and raises a problem, since keys and metrics without a value are left out.</summary>
    public async Task FillInAsync()
    {
        // The broker may answer before the sensors listen to it.
        await Eventually.TrueAsync(
            async () =>
            {
                await MqttTools.PublishAsync(BrokerPort, "sensors/ghi", "640");
                await MqttTools.PublishAsync(BrokerPort, "sensors/soc", "62.5");
                return (await JsonAsync("status"))["sensors"]!.AsArray().All(sensor => sensor!["value"] is not null);
            },
            () => $"The sensors took no value:\n{_service!.Output}");
        await MqttTools.PublishAsync(BrokerPort, Topics + "products/malformed", "{}");
    }

    public Task<HttpResponseMessage> GetAsync(string route) => _http.GetAsync($"http://127.0.0.1:{_httpPort}{route}");

    public Task<string> TextAsync(string route) => _http.GetStringAsync($"http://127.0.0.1:{_httpPort}{route}");

    public async Task<JsonNode> JsonAsync(string route) => JsonNode.Parse(await TextAsync($"/api/v1/{route}"))!;

    /// <summary>Reads again if a new forecast or plan came meanwhile, so that all that was read is of one.</summary>
    public async Task<T> OfOneForecastAsync<T>(Func<Task<T>> read)
    {
        T result = default!;
        await Eventually.TrueAsync(
            async () =>
            {
                if (await PostedAsync() is not { } before)
                    return false;
                result = await read();
                return before == await PostedAsync();
            },
            () => $"The forecast and its plan never stood still:\n{_service!.Output}");
        return result;
    }

    public async Task StopAsync()
    {
        using var signal = ChildProcess.Start("sh", "-c", $"kill -TERM {_service!.Id}");
        Assert.True(await _service.WaitForExitAsync() == 0, _service.Output);
    }

    public void Dispose()
    {
        foreach (var part in new IDisposable?[] { _service, _archive, _clock, _http, _uplink, Installation })
            part?.Dispose();
    }

    /// <summary>From a copy, so that the service is the first to open its own.</summary>
    private DateTimeOffset EndOfStore()
    {
        using var copy = Installation.Upgraded(release);
        return new History(copy.StoreDirectory).LastIssue()!.Value;
    }

    /// <returns>Null while the plan is yet to be made.</returns>
    private async Task<string?> PostedAsync()
    {
        using var plan = await GetAsync("/api/v1/battery-plan");
        return plan.IsSuccessStatusCode ? await plan.Content.ReadAsStringAsync() + await TextAsync("/api/v1/forecast") : null;
    }
}
