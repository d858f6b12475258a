using System.Collections;
using Microsoft.Data.Sqlite;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging.Abstractions;
using SolarEdge.Forecasting;
using SolarEdge.Forecasting.Model;
using SolarEdge.Formats;
using SolarEdge.Physics.Plants;
using SolarEdge.Service.Loop;
using SolarEdge.Service.Persistence;
using SolarEdge.Service.Sensors;
using SolarEdge.Service.State;
using SolarEdge.Service.Status;
using SolarEdge.Storage;
using static SolarEdge.Service.Tests.TestGateway;

namespace SolarEdge.Service.Tests.Loop;

/// <summary>The service on 20 simulated days. However it starts, it must end up as one engine told the whole store.</summary>
public sealed class RestartTests : IAsyncLifetime
{
    private const string Rebuilt = "whole stored history", Resumed = "Resumed from the state", Saved = "Saved what has been";

    private readonly TestGateway _gateway = new();

    private string Folder => _gateway.SiteFile.Storage.Directory;

    private string StatePath => Path.Combine(Folder, "learned.state");

    public ValueTask InitializeAsync()
    {
        using var store = Store.Open(Folder);
        for (var end = Noon.AddDays(-20); end <= Noon; end = end.AddMinutes(15))
            store.Add(Row("mast", end), FailedChecks.None);
        store.Add(Weather(150) with { Run = Noon.AddDays(-6), Available = Noon.AddDays(-5) });
        return default;
    }

    public ValueTask DisposeAsync() => _gateway.DisposeAsync();

    [Fact]
    public async Task Without_a_state_it_forecasts_from_recent_data_and_says_so_until_all_is_learned()
    {
        await RunUntilSavedAsync();

        using var store = Store.OpenReadOnly(Folder);
        Forecast first = store.History.ForecastById(1);
        Assert.Contains(first.Inputs, input => input is { Source: "gefs", State: not InputState.Missing });
        Assert.NotEqual(first.Ghi!.Mean, store.LatestForecast()!.Ghi!.Mean);

        File.Delete(StatePath);
        using var host = Gateway.Build(_gateway.SiteFile, _gateway.Clock);
        var live = host.Services.GetRequiredService<LiveEngine>();
        live.Load();
        Assert.Equal([HealthReason.Rebuilding], live.HealthReasons);
        await _gateway.WaitUntilAsync(live.Maintain);
        Assert.Empty(live.HealthReasons);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task The_first_forecast_after_a_restart_has_all_that_was_learned(bool wasKilled)
    {
        await _gateway.StartAsync();
        await _gateway.WaitUntilAsync(() => _gateway.Logged(Saved));
        byte[] earlier = await File.ReadAllBytesAsync(StatePath, TestContext.Current.CancellationToken);
        _gateway.Host.Services.GetRequiredService<IMeasurementSink>().Submit([Row("mast", Noon.AddMinutes(3), minutes: 3)]);
        await _gateway.Host.Services.GetRequiredService<Inbox>().DeliverAsync(ProductTopic, new(ProductJson.Write(Weather(600))));
        await _gateway.StopAsync();
        if (wasKilled)
            await File.WriteAllBytesAsync(StatePath, earlier, TestContext.Current.CancellationToken);

        await _gateway.StartAsync();

        AssertKnowsTheStore();
        Assert.Equal((1, 1), (Count(Resumed), Count(Rebuilt)));
    }

    [Fact]
    public async Task A_month_without_power_costs_no_rebuild()
    {
        await RunUntilSavedAsync();
        _gateway.Clock.Step(TimeSpan.FromDays(30));

        await _gateway.StartAsync();

        AssertKnowsTheStore();
        Assert.Equal(1, Count(Resumed));
    }

    [Fact]
    public async Task Rows_that_lay_in_the_future_are_learned_when_a_trusted_clock_steps_past_them()
    {
        _gateway.Kernel = new(() => true, DateTimeOffset.MinValue);
        _gateway.Clock.Step(TimeSpan.FromDays(-1));
        await _gateway.StartAsync();
        await _gateway.WaitUntilAsync(() => _gateway.Logged(Saved));

        _gateway.Clock.Step(TimeSpan.FromDays(1));
        _gateway.Host.Services.GetRequiredService<Inbox>().Wake();
        await _gateway.WaitUntilAsync(() => _gateway.Latest.Issued == _gateway.Clock.GetUtcNow());

        AssertKnowsTheStore();
    }

    [Fact]
    public async Task It_saves_again_after_each_solar_midnight_and_not_between()
    {
        await _gateway.StartAsync();
        await _gateway.WaitUntilAsync(() => _gateway.Logged(Saved));
        List<int> counts = [];
        for (int round = 0; round < 5; round++)
        {
            _gateway.Clock.Advance(TimeSpan.FromHours(5));
            await _gateway.RunUntilAsync(() => _gateway.Clock.GetUtcNow() - _gateway.Latest.Issued < TimeSpan.FromHours(1));
            // The loop takes this only after the work that follows a forecast.
            await _gateway.Host.Services.GetRequiredService<Inbox>().DeliverAsync(ProductTopic, new("{}"u8.ToArray()));
            counts.Add(Count(Saved));
        }

        Assert.Equal([1, 1, 2, 2, 2], counts);
    }

    [Theory]
    [InlineData("cut short", "it is damaged")]
    [InlineData("not a state", "it is damaged")]
    [InlineData("other plant", "the plant has changed")]
    [InlineData("older backup", "the store has been replaced or added to")]
    [InlineData("other values", "the store has been replaced or added to")]
    [InlineData("older rows", "the store has been replaced or added to")]
    [InlineData("older product", "the store has been replaced or added to")]
    [InlineData("week unsaved", "it is outdated")]
    [InlineData("import", null)]
    public async Task A_state_that_does_not_fit_costs_a_rebuild_and_no_data(string change, string? reason)
    {
        await RunUntilSavedAsync();
        Change(change);
        object? rows = _gateway.Sql("SELECT count(*) FROM measurement");

        await _gateway.StartAsync();
        await _gateway.WaitUntilAsync(() => Count(Rebuilt) == 2 && Count(Saved) == 3);

        AssertKnowsTheStore();
        Assert.Equal(rows, _gateway.Sql("SELECT count(*) FROM measurement"));
        Assert.Equal((0, reason is null ? 0 : 1), (Count(Resumed), Count($"not used, since {reason}")));
    }

    [Theory]
    [InlineData("DELETE FROM measurement")]
    [InlineData("UPDATE measurement SET value = 2 * value")]
    public async Task Another_store_is_noticed_however_old_the_last_measurement_is(string change)
    {
        _gateway.Sql("DELETE FROM product");
        _gateway.Clock.Step(TimeSpan.FromDays(5));
        await RunUntilSavedAsync();
        await _gateway.StartAsync();
        await _gateway.StopAsync();
        Assert.Equal(1, Count(Resumed));

        _gateway.Sql(change);
        await _gateway.StartAsync();

        Assert.Equal((1, 1), (Count(Resumed), Count("not used, since the store has been replaced")));
    }

    [Fact]
    public void A_state_is_saved_only_after_the_store_has_been_flushed()
    {
        using var host = Gateway.Build(_gateway.SiteFile, _gateway.Clock);
        var saved = host.Services.GetRequiredService<SavedState>();
        var engine = new Engine(_gateway.SiteFile.Site, new EngineOptions());
        string path = Path.Combine(Folder, Store.FileName);
        long logBytes = new FileInfo(path + "-wal").Length;

        saved.Save(engine);

        Assert.True(File.Exists(StatePath));
        // SQLite does not flush for a commit that writes nothing.
        Assert.True(new FileInfo(path + "-wal").Length > logBytes);

        File.Delete(StatePath);
        using var other = new SqliteConnection($"Data Source={path};Pooling=False");
        other.Open();
        using var writeLock = other.BeginTransaction();
        saved.Save(engine);
        Assert.False(File.Exists(StatePath));
    }

    [Fact]
    public async Task A_state_that_cannot_be_saved_is_a_problem_and_forecasts_go_on()
    {
        Directory.CreateDirectory(StatePath);

        await _gateway.StartAsync();
        var problems = _gateway.Host.Services.GetRequiredService<ServiceMonitor>().Problems;
        await _gateway.WaitUntilAsync(() => problems.Active.Any(problem => problem.Kind == "state_not_saved"));

        AssertKnowsTheStore();
        Assert.False(File.Exists(StatePath + ".new"));
    }

    [Fact]
    public async Task A_rebuild_that_could_not_read_everything_is_neither_called_whole_nor_saved()
    {
        AddUnreadableRow(Noon.AddDays(-10));
        using var host = Gateway.Build(_gateway.SiteFile, _gateway.Clock);
        var live = host.Services.GetRequiredService<LiveEngine>();
        IReadOnlyList<Problem> Problems()
        {
            var forecast = SteadyForecast.Of(_gateway.Clock.GetUtcNow(), (_, _) => 1) with { HealthReasons = live.HealthReasons };
            host.Services.GetRequiredService<LatestForecast>().Publish(forecast);
            return host.Services.GetRequiredService<StatusReporter>().Read().Problems;
        }

        live.Load();
        await _gateway.WaitUntilAsync(live.Maintain);
        live.AfterIssue();

        Assert.Equal([HealthReason.PartialHistory], live.HealthReasons);
        Assert.Equal("partial_history", Assert.Single(Problems()).Kind);
        Assert.False(File.Exists(StatePath));

        _gateway.Sql("DELETE FROM measurement WHERE channel = 99");
        _gateway.Clock.Advance(TimeSpan.FromHours(1));
        await _gateway.WaitUntilAsync(live.Maintain);
        Assert.Empty(live.HealthReasons);
        Assert.Empty(Problems());
    }

    [Fact]
    public async Task A_restored_engine_gives_way_only_to_a_rebuild_that_read_everything()
    {
        await RunUntilSavedAsync();
        AddUnreadableRow(Noon.AddDays(-19));
        AddUnreadableRow(Noon.AddMinutes(1));
        using var host = Gateway.Build(_gateway.SiteFile, _gateway.Clock);
        var live = host.Services.GetRequiredService<LiveEngine>();
        live.Load();
        Engine restored = live.Engine;

        _gateway.Clock.Advance(TimeSpan.FromHours(1));
        await _gateway.WaitUntilAsync(live.Maintain);
        Assert.Same(restored, live.Engine);
        Assert.Equal([HealthReason.PartialHistory], live.HealthReasons);

        _gateway.Sql("DELETE FROM measurement WHERE channel = 99");
        _gateway.Clock.Advance(TimeSpan.FromHours(2));
        await _gateway.WaitUntilAsync(live.Maintain);
        Assert.NotSame(restored, live.Engine);
        Assert.Empty(live.HealthReasons);
    }

    [Fact]
    public async Task An_engine_with_all_recent_days_does_not_give_way_to_a_rebuild_without_them()
    {
        using var host = Gateway.Build(_gateway.SiteFile, _gateway.Clock);
        var live = host.Services.GetRequiredService<LiveEngine>();
        live.Load();
        Engine recent = live.Engine;
        AddUnreadableRow(Noon.AddDays(-2));

        await _gateway.WaitUntilAsync(live.Maintain);

        Assert.Same(recent, live.Engine);
        Assert.Equal([HealthReason.PartialHistory], live.HealthReasons);
    }

    [Fact]
    public async Task Without_a_state_the_older_history_is_learned_at_once_even_if_recent_rows_cannot_be_read()
    {
        AddUnreadableRow(Noon.AddHours(-1));
        using var host = Gateway.Build(_gateway.SiteFile, _gateway.Clock);
        var live = host.Services.GetRequiredService<LiveEngine>();
        live.Load();
        Engine recent = live.Engine;

        await _gateway.WaitUntilAsync(live.Maintain);

        Assert.NotSame(recent, live.Engine);
        Assert.Equal([HealthReason.PartialHistory], live.HealthReasons);
    }

    [Fact]
    public void A_measurement_that_trips_the_engine_is_stored_all_the_same()
    {
        using var host = Gateway.Build(_gateway.SiteFile, _gateway.Clock);
        var intake = new Intake(
            host.Services.GetRequiredService<StoreWriter>(), host.Services.GetRequiredService<ClockGuard>(),
            NullLogger<Intake>.Instance);
        var engine = new Engine(_gateway.SiteFile.Site, new() { Targets = new FailingList() });
        engine.Observe(Row("second", Noon));

        intake.Take(engine, [Row("second", Noon.AddMinutes(1), minutes: 1), Row("third", Noon.AddMinutes(1), minutes: 1)]);

        Assert.Equal(
            $"{(int)FailedChecks.Unchecked},0",
            _gateway.Sql($"SELECT group_concat(failed_checks) FROM measurement WHERE end_ms > {Noon.ToUnixTimeMilliseconds()}"));
    }

    private static Measurement Row(string sensor, DateTimeOffset end, int minutes = 15) => new(
        sensor, Variables.Ghi, new(end.AddMinutes(-minutes), end),
        end.Hour is > 6 and < 17 ? 90 + end.Day + (end.Minute % 7) : 0);

    private int Count(string text) => _gateway.Log.Split('\n').Count(line => line.Contains(text, StringComparison.Ordinal));

    private void AddUnreadableRow(DateTimeOffset end) =>
        _gateway.Sql($"PRAGMA foreign_keys = OFF; INSERT INTO measurement VALUES ({end.ToUnixTimeMilliseconds()}, 99, 1, 0, 0)");

    private async Task RunUntilSavedAsync()
    {
        await _gateway.StartAsync();
        await _gateway.WaitUntilAsync(() => _gateway.Logged(Saved));
        AssertKnowsTheStore();
        await _gateway.StopAsync();
    }

    private void Change(string change)
    {
        using var store = Store.Open(Folder);
        long hourAgoMs = Noon.AddHours(-1).ToUnixTimeMilliseconds();
        switch (change)
        {
            case "cut short":
                File.WriteAllBytes(StatePath, File.ReadAllBytes(StatePath)[..^100]);
                break;
            case "not a state":
                File.WriteAllText(StatePath, "This is something else.");
                break;
            case "other plant":
                Plant plant = new([new("main", 5)], [new("roof", "main", 6, 30, 180)], []);
                _gateway.SiteFile = _gateway.SiteFile with { Site = _gateway.SiteFile.Site with { Plant = plant } };
                break;
            case "older backup":
                _gateway.Sql($"DELETE FROM measurement WHERE end_ms > {hourAgoMs}");
                break;
            case "other values":
                _gateway.Sql($"UPDATE measurement SET value = 2 * value WHERE end_ms > {hourAgoMs}");
                break;
            case "older rows":
                store.Add(Row("mast", Noon.AddDays(-21)), FailedChecks.None);
                break;
            case "older product":
                store.Add(Weather(400) with { Run = Noon.AddDays(-5), Available = Noon.AddDays(-4) });
                break;
            case "week unsaved":
                for (var end = Noon.AddMinutes(15); end <= Noon.AddDays(7); end = end.AddMinutes(15))
                    store.Add(Row("mast", end), FailedChecks.None);
                _gateway.Clock.Step(TimeSpan.FromDays(7));
                break;
            default:
                store.Import(importer => importer.Add(Row("second", Noon.AddDays(-10)), FailedChecks.None));
                break;
        }
    }

    private void AssertKnowsTheStore()
    {
        var reference = new Engine(_gateway.SiteFile.Site, new EngineOptions());
        foreach (Fact fact in new History(Folder).Replay())
        {
            if (fact is MeasurementFact measured)
                reference.Observe(measured.Measurement);
            else
                Assert.Null(reference.Accept(((ProductFact)fact).Product));
        }
        Forecast latest = _gateway.Latest;
        Assert.Equal(
            ForecastJson.Write(reference.Issue(latest.Issued, latest.Start, latest.Ghi!.Mean.Length)),
            ForecastJson.Write(latest));
        Assert.DoesNotContain(HealthReason.Rebuilding, latest.HealthReasons!);
    }

    /// <summary>Options that fail as soon as the training looks at them.</summary>
    private sealed class FailingList : IReadOnlyList<string>
    {
        public int Count => throw new InvalidOperationException("simulated fault");

        public string this[int index] => throw new InvalidOperationException("simulated fault");

        public IEnumerator<string> GetEnumerator() => throw new InvalidOperationException("simulated fault");

        IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
    }
}
