using System.Globalization;
using System.IO.Compression;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using SolarEdge.Configuration;
using SolarEdge.Formats;
using SolarEdge.Service.Mqtt;
using static SolarEdge.Service.Tests.TestGateway;

namespace SolarEdge.Service.Tests.Mqtt;

/// <summary>The history topic, as a subscriber of mosquitto sees it. A relay between gateway and broker is the link.</summary>
public sealed class BacklogTests : IAsyncDisposable
{
    private const string HistoryTopic = ForecastTopic + "/history";

    private readonly Mosquitto _mosquitto = new();
    private readonly TestGateway _gateway;
    private readonly Relay _link;
    private ChildProcess? _subscriber;

    public BacklogTests()
    {
        _link = new Relay(_mosquitto.Port);
        _gateway = new TestGateway(new UplinkSettings("127.0.0.1", _link.Port));
    }

    private string CursorPath => Path.Combine(_gateway.SiteFile.Storage.Directory, BacklogCursor.FileName);

    private (string Topic, string Issued)[] Received => [.. _subscriber!.Output.Split('\n', StringSplitOptions.RemoveEmptyEntries)
        .Select(line => line.Split(' ', 2)).Where(parts => parts[0] is ForecastTopic or HistoryTopic)
        .Select(parts => (parts[0], Timestamp.Format(Parse(JsonOf(parts[1])).Issued)))];

    private string[] History => [.. Received.Where(message => message.Topic == HistoryTopic).Select(message => message.Issued)];

    public async ValueTask DisposeAsync()
    {
        using (_mosquitto)
        using (_link)
        using (_subscriber)
            await _gateway.DisposeAsync();
    }

    [Fact]
    public async Task What_was_sent_into_a_dead_link_follows_the_live_forecast_in_order()
    {
        await StartAsync();
        _link.Stall();
        List<string> missed = [await IssueAsync(), await IssueAsync(), await IssueAsync()];
        await IssueAsync();
        int connections = _link.Connections;

        _link.Restore();
        await _gateway.RunUntilAsync(() => _link.Connections > connections);
        await SettleAsync();

        // On a slow machine, more forecasts are issued before the gateway is back.
        Assert.Equal(ForecastTopic, Received[1].Topic);
        Assert.Equal(missed, History[..3]);
        Assert.Equal(History.Order(StringComparer.Ordinal), History);
        Assert.Distinct(Received.Select(message => message.Issued));
    }

    [Fact]
    public async Task The_backlog_survives_a_restart_and_is_sent_once()
    {
        await StartAsync();
        _link.Stall();
        List<string> missed = [await IssueAsync(), await IssueAsync()];

        await RestartAsync();
        await RestartAsync();

        Assert.Equal(missed, History);
    }

    [Theory]
    [InlineData(12, 2)]
    [InlineData(0, 0)]
    public async Task It_reaches_back_no_further_than_the_setting(int minutes, int count)
    {
        _gateway.SiteFile = _gateway.SiteFile with
        {
            Uplink = _gateway.SiteFile.Uplink! with { History = TimeSpan.FromMinutes(minutes) },
        };
        await StartAsync();
        _link.Stall();
        string[] missed = [await IssueAsync(), await IssueAsync(), await IssueAsync(), await IssueAsync()];

        await RestartAsync(pause: TimeSpan.FromMinutes(3));

        Assert.Equal(missed[^count..], History);
    }

    [Fact]
    public async Task A_damaged_forecast_does_not_hold_up_the_others()
    {
        await StartAsync();
        _link.Stall();
        string[] missed = [await IssueAsync(), await IssueAsync()];
        _gateway.Sql("UPDATE forecast SET encoding = 99 WHERE id = (SELECT max(id) - 1 FROM forecast)");

        await RestartAsync();

        Assert.Equal(missed[1..], History);
        Assert.True(_gateway.Logged("Left a forecast out"));
    }

    [Fact]
    public async Task A_broker_that_refuses_the_topic_is_not_pestered_and_still_gets_live_forecasts()
    {
        using var folder = new ScratchFolder();
        string rights = folder.Write("acl", $"topic {ForecastTopic}\ntopic {StatusTopic}\n");
        using var strict = new Mosquitto("allow_anonymous true", $"acl_file {rights}");
        _gateway.SiteFile = _gateway.SiteFile with { Uplink = new UplinkSettings("127.0.0.1", strict.Port) };
        await _gateway.StartAsync();
        await _gateway.StopAsync();
        await strict.StartAsync();
        _gateway.Clock.Advance(TimeSpan.FromSeconds(1));
        await _gateway.StartAsync();

        for (int i = 0; i < 5; i++)
        {
            await _gateway.WaitUntilAsync(IsUpToDate);
            await IssueAsync();
        }

        string last = Timestamp.Format(_gateway.Latest.Issued);
        await MqttTools.RetainedAsync(strict.Port, ForecastTopic, message => message.Contains(last, StringComparison.Ordinal));
        Assert.Equal(3, strict.Log.Split('\n').Count(line => line.Contains(HistoryTopic, StringComparison.Ordinal)));
        Assert.True(_gateway.Logged($"refuses {HistoryTopic}"));
    }

    [Fact]
    public async Task A_sound_link_gets_no_history_and_the_cursor_is_not_rewritten_for_each_forecast()
    {
        await StartAsync();
        string saved = File.ReadAllText(CursorPath);
        for (int i = 0; i < 3; i++)
            await SettleAsync();

        Assert.Empty(History);
        Assert.Equal(saved, File.ReadAllText(CursorPath));
    }

    [Fact]
    public async Task A_metered_link_gets_one_gzipped_forecast_of_each_period_live_or_afterwards()
    {
        string text = "[site]\nid = 'field'\nlatitude = 48.7\nlongitude = 2.2\n"
            + $"[uplink]\nurl = 'mqtt://127.0.0.1:{_link.Port}'\nforecast_every = '15m'\ngzip = true";
        _gateway.SiteFile = _gateway.SiteFile with { Uplink = SiteFileReader.Parse(text, "site.toml").Uplink };
        await StartAsync("-F", "%t %x");
        for (int i = 0; i < 4; i++)
        {
            await IssueAsync();
            await _gateway.WaitUntilAsync(IsUpToDate);
        }
        _link.Stall();
        for (int i = 0; i < 9; i++)
            await IssueAsync();

        await _gateway.StopAsync();
        _link.Restore();
        _gateway.Clock.Advance(TimeSpan.FromSeconds(1));
        await _gateway.StartAsync();
        await AwaitLiveAsync();
        await IssueAsync();
        await _gateway.WaitUntilAsync(IsUpToDate);
        await IssueAsync();
        await AwaitLiveAsync();

        (string, string)[] expected =
        [
            (ForecastTopic, "12:03:10"), (ForecastTopic, "12:18:10"), (ForecastTopic, "13:08:11"),
            (HistoryTopic, "12:33:10"), (HistoryTopic, "12:48:10"), (ForecastTopic, "13:18:11"),
        ];
        Assert.Equal(expected, Received.Select(message => (message.Topic, message.Issued[11..19])));
        Assert.StartsWith("{", await MqttTools.RetainedAsync(_gateway.BrokerPort, ForecastTopic));
    }

    private string JsonOf(string printed)
    {
        if (!_gateway.SiteFile.Uplink!.Gzip)
            return printed;
        var packed = new MemoryStream(Convert.FromHexString(printed));
        using var reader = new StreamReader(new GZipStream(packed, CompressionMode.Decompress));
        return reader.ReadToEnd();
    }

    private async Task StartAsync(params string[] format)
    {
        await _mosquitto.StartAsync();
        _subscriber = ChildProcess.Start(
            "mosquitto_sub",
            ["-h", "127.0.0.1", "-p", $"{_mosquitto.Port}", "-q", "1", "-v", "-t", ForecastTopic + "/#", .. format]);
        await _mosquitto.WaitForLogAsync("Sending SUBACK");
        await _gateway.StartAsync();
        await AwaitLiveAsync();
    }

    private async Task RestartAsync(TimeSpan? pause = null)
    {
        await _gateway.StopAsync();
        _link.Restore();
        _gateway.Clock.Advance(pause ?? TimeSpan.FromSeconds(1));
        await _gateway.StartAsync();
        await SettleAsync();
    }

    private async Task<string> IssueAsync()
    {
        _gateway.Clock.Advance(TimeSpan.FromMinutes(5));
        var now = _gateway.Clock.GetUtcNow();
        await _gateway.WaitUntilAsync(() =>
            Convert.ToInt64(_gateway.Sql("SELECT max(issued_ms) FROM forecast"), CultureInfo.InvariantCulture)
                == now.ToUnixTimeMilliseconds());
        return Timestamp.Format(now);
    }

    /// <summary>Waits until the link is quiet, then sends one more forecast, behind which nothing older can lag.</summary>
    private async Task SettleAsync()
    {
        await AwaitLiveAsync();
        await IssueAsync();
        await AwaitLiveAsync();
    }

    private Task AwaitLiveAsync() => _gateway.WaitUntilAsync(() =>
        Received.Contains((ForecastTopic, Timestamp.Format(_gateway.Latest.Issued))) && IsUpToDate());

    private bool IsUpToDate() => ReferenceEquals(
        _gateway.Latest, _gateway.Host.Services.GetServices<IHostedService>().OfType<Uplink>().Single().UpToDateWith?.Forecast);
}
