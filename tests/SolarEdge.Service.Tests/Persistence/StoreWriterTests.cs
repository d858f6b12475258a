using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging.Abstractions;
using SolarEdge.Forecasting.Model;
using SolarEdge.Service.Persistence;
using SolarEdge.Service.State;
using SolarEdge.Storage;
using SolarEdge.Tests.Commands;
using static SolarEdge.Service.Tests.TestGateway;

namespace SolarEdge.Service.Tests.Persistence;

public sealed class StoreWriterTests : IAsyncDisposable
{
    private const int Page = 4096;

    private readonly TestGateway _gateway = new();

    private string Folder => _gateway.SiteFile.Storage.Directory;

    private string Database => Path.Combine(Folder, Store.FileName);

    private Problem[] Problems => _gateway.Host.Services.GetRequiredService<ServiceMonitor>().Problems.Active;

    public ValueTask DisposeAsync() => _gateway.DisposeAsync();

    [Fact]
    public void While_writes_fail_the_newest_wait_in_bounded_memory_and_then_follow()
    {
        using var writer = new StoreWriter(_gateway.SiteFile, _gateway.Clock, NullLogger<StoreWriter>.Instance);
        using (_gateway.Break("measurement"))
        {
            for (int minute = 0; minute < 200; minute++)
                writer.Add([.. Enumerable.Range(0, 128).Select(sensor => Fact(minute, $"s{sensor}"))]);
            Assert.Equal(128 * 128, writer.Unstored.Count());
        }

        for (bool hasMore = true; hasMore;)
        {
            hasMore = false;
            writer.Maintain(Noon, () => hasMore = true);
        }

        Assert.Empty(writer.Unstored);
        Assert.Equal(128 * 128, writer.History.Replay(from: Fact(72).Known).Count());
    }

    [Fact]
    public async Task What_came_while_the_store_could_not_be_opened_is_stored_once_it_can()
    {
        // Root may write to any file, but nobody can open a folder as one.
        Directory.CreateDirectory(Database);
        await _gateway.StartAsync();
        _gateway.Host.Services.GetRequiredService<Inbox>().Submit([Fact(-1).Measurement]);
        Assert.False(await MqttTools.TryPublishAsync(_gateway.BrokerPort, ProductTopic, Message(Weather(100))));
        Assert.Equal("store_failing", Assert.Single(Problems).Kind);
        Assert.Contains(HealthReason.PartialHistory, _gateway.Latest.HealthReasons!);
        Assert.True(Assert.Throws<StoreException>(() => Store.Open(Folder)).IsInUse);

        Directory.Delete(Database);

        await _gateway.RunUntilAsync(
            () => Problems.Length == 0 && !_gateway.Latest.HealthReasons!.Contains(HealthReason.PartialHistory));
        Assert.Single(_gateway.StoredProducts());
        Assert.Equal(1L, _gateway.Sql("SELECT count(*) FROM measurement"));
        Assert.Equal(_gateway.Clock.Start.ToUnixTimeMilliseconds(), _gateway.Sql("SELECT min(issued_ms) FROM forecast"));
    }

    [Theory]
    [InlineData("the header", 3000)]
    [InlineData("a page of old measurements", 2800)]
    [InlineData("the forecasts, while it runs", 3000)]
    public async Task A_damaged_store_is_set_aside_and_its_rows_are_forecast_from(string place, long leastRows)
    {
        using (var store = Store.Open(Folder))
        {
            store.Add(Weather(100));
            store.AddTogether([.. Enumerable.Range(-9000, 3000).Select(minute => Fact(minute))]);
        }
        long page = place == "the header" ? 1 : 20;
        if (place.EndsWith("runs", StringComparison.Ordinal))
        {
            await _gateway.StartAsync();
            await _gateway.WaitUntilAsync(() => _gateway.Sql("SELECT count(*) FROM forecast") is 2L);
            page = (long)_gateway.Sql("SELECT rootpage FROM sqlite_schema WHERE name = 'forecast_by_issue'")!;
            // Another's commit makes the service read its pages anew.
            _gateway.Sql("UPDATE channel SET sensor = 'roof'; PRAGMA wal_checkpoint(TRUNCATE)");
            await ZeroAsync(page);
        }
        else
        {
            await ZeroAsync(page);
            await _gateway.StartAsync();
        }

        await _gateway.WaitUntilAsync(() =>
        {
            if (page is not (1 or 20) && !_gateway.Logged("Recovering"))
                _gateway.Clock.Advance(TimeSpan.FromMinutes(1));
            return Problems is [{ Kind: "store_damaged", Severity: Severity.Warning }] && _gateway.Latest.Inputs.Count == 2;
        });
        await MqttTools.PublishAsync(_gateway.BrokerPort, ProductTopic, Message(Weather(200, runHour: 7)));
        await _gateway.StopAsync();

        Assert.Equal("ok", _gateway.Sql("PRAGMA integrity_check"));
        Assert.InRange((long)_gateway.Sql("SELECT count(*) FROM measurement")!, leastRows, 3000);
        Assert.Equal(2, _gateway.StoredProducts().Length);
        byte[] aside = File.ReadAllBytes(Path.Combine(Assert.Single(Directory.GetDirectories(Folder)), Store.FileName));
        Assert.Equal(new byte[Page], aside.AsSpan((int)(page - 1) * Page, Page));
    }

    [Fact]
    public async Task A_backup_taken_while_the_service_writes_is_whole_and_can_be_run_on()
    {
        using var elsewhere = new ScratchFolder();
        string site = elsewhere.Write(
            "site.toml", $"[site]\nid = \"field\"\nlatitude = 48.7\nlongitude = 2.2\n[storage]\ndirectory = \"{Folder}\"\n");
        string copy = elsewhere.PathOf("copy.db");
        Task<Invocation> BackUpAsync(string to) => Invocation.Of("backup", "--site", site, "--out", to);
        await _gateway.StartAsync();
        await MqttTools.PublishAsync(_gateway.BrokerPort, ProductTopic, Message(Weather(100)));
        Assert.Contains("0 measurements, 1 products and 1 forecasts", (await BackUpAsync(copy)).Output);
        var inbox = _gateway.Host.Services.GetRequiredService<Inbox>();
        for (int minute = -1000; minute < 0; minute++)
            inbox.Submit([Fact(minute, "east").Measurement, Fact(minute, "west").Measurement]);

        Assert.Matches(@"\d*[02468] measurements, 1 products", (await BackUpAsync(copy)).Output);

        (await BackUpAsync(Database)).AssertRefused("belongs to a store");
        (await BackUpAsync(site)).AssertRefused("not an earlier backup");
        await _gateway.StopAsync();
        File.Delete(Database + "-wal");
        File.Delete(Database + "-shm");
        File.Copy(copy, Database, overwrite: true);
        await _gateway.StartAsync();
        Assert.Contains(_gateway.Latest.Inputs, input => input.Source == "gefs");
        Assert.Equal(2, Directory.GetFiles(elsewhere.Root).Length);
    }

    private static MeasurementFact Fact(int minute, string sensor = "mast") => new(
        new(sensor, Variables.TempAir, new(Noon.AddMinutes(minute), Noon.AddMinutes(minute + 1)), 20.5 + minute % 3 / 10.0),
        FailedChecks.None);

    /// <summary>From another process, since closing the file in this one would drop SQLite's locks on it.</summary>
    private async Task ZeroAsync(long page)
    {
        using var dd = ChildProcess.Start(
            "dd", "if=/dev/zero", $"of={Database}", $"bs={Page}", $"seek={page - 1}", "count=1", "conv=notrunc");
        Assert.Equal(0, await dd.WaitForExitAsync());
    }
}
