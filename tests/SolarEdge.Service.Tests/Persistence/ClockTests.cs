using Microsoft.Extensions.DependencyInjection;
using SolarEdge.Forecasting.Model;
using SolarEdge.Service.Persistence;
using SolarEdge.Service.State;
using static SolarEdge.Service.Tests.TestGateway;

namespace SolarEdge.Service.Tests.Persistence;

public sealed class ClockTests : IAsyncDisposable
{
    private readonly TestGateway _gateway = new();

    private IEnumerable<string> Problems =>
        _gateway.Host.Services.GetRequiredService<ServiceMonitor>().Problems.Active.Select(problem => problem.Kind);

    private object? Rows => _gateway.Sql(
        "SELECT (SELECT count(*) FROM measurement) + (SELECT count(*) FROM forecast) + "
        + "(SELECT count(*) FROM product WHERE kind <> 'undated')");

    public ValueTask DisposeAsync() => _gateway.DisposeAsync();

    [Theory]
    [InlineData(-3 * 365, "clock_behind")]
    [InlineData(10 * 365, "clock_ahead")]
    public async Task A_boot_years_off_learns_nothing_and_loses_no_product_even_over_a_restart(int days, string kind)
    {
        await _gateway.StartAsync();
        await _gateway.StopAsync();
        _gateway.Clock.Step(TimeSpan.FromDays(days));
        await _gateway.StartAsync();

        await MqttTools.PublishAsync(_gateway.BrokerPort, ProductTopic, Message(Weather(100)));
        await MeasureAsync();
        Assert.Equal([kind], Problems);
        Assert.Equal((1L, _gateway.Clock.GetUtcNow()), (Rows, _gateway.Latest.Issued));
        await _gateway.StopAsync();
        await _gateway.StartAsync();
        await StepAsync(TimeSpan.FromDays(-days));

        await _gateway.RunUntilAsync(() => _gateway.Latest.Inputs.Any(input => input.Source == "gefs"));
        Assert.Empty(Problems);
        Assert.InRange(Assert.Single(_gateway.StoredProducts()).Available, Noon, Noon.AddHours(1));
        await _gateway.StopAsync();
        Assert.Equal(1L, _gateway.Sql("SELECT count(*) FROM product"));
    }

    [Theory]
    [InlineData(400, "clock_ahead")]
    [InlineData(-2, "clock_behind")]
    public async Task A_step_and_its_undoing_leave_no_trace_in_the_store_or_the_engine(int days, string kind)
    {
        await _gateway.StartAsync();
        await MqttTools.PublishAsync(_gateway.BrokerPort, ProductTopic, Message(Weather(100)));

        await StepAsync(TimeSpan.FromDays(days));
        await MeasureAsync();
        Assert.Equal([kind], Problems);
        Assert.Equal(2L, Rows);
        await StepAsync(TimeSpan.FromDays(-days));

        Assert.Empty(Problems);
        Assert.True(_gateway.IsBasedOn(_gateway.Latest, Weather(100)));
        await PassAsync(TimeSpan.FromMinutes(2));
        await MeasureAsync();
        Assert.Equal(1L, _gateway.Sql("SELECT count(*) FROM measurement"));
    }

    [Theory]
    [InlineData(72, 1)]
    [InlineData(-0.5, 1)]
    [InlineData(-72, 24)]
    [InlineData(24 * 400, 24)]
    public async Task A_clock_that_stays_where_it_stepped_is_trusted_after_a_stated_time(double stepHours, int waitHours)
    {
        await _gateway.StartAsync();
        await StepAsync(TimeSpan.FromHours(stepHours));

        await PassAsync(TimeSpan.FromHours(waitHours) - TimeSpan.FromMinutes(1));
        Assert.Single(Problems);
        await PassAsync(TimeSpan.FromMinutes(1));
        Assert.Empty(Problems);
    }

    [Fact]
    public async Task A_step_by_a_time_service_is_trusted_at_once_but_the_minute_before_it_is_left_out()
    {
        _gateway.Kernel = new(() => true, DateTimeOffset.MinValue);
        await _gateway.StartAsync();

        await StepAsync(TimeSpan.FromDays(3));
        await MeasureAsync(Noon.AddMinutes(4));
        Assert.Empty(Problems);
        await PassAsync(TimeSpan.FromMinutes(2));
        await MeasureAsync();

        Assert.Equal(1L, _gateway.Sql("SELECT count(*) FROM measurement"));
    }

    [Fact]
    public async Task A_date_before_the_program_was_made_is_never_trusted()
    {
        _gateway.Kernel = KernelClock.OfThisMachine;
        await _gateway.StartAsync();

        await PassAsync(TimeSpan.FromDays(2));

        Assert.Equal(["clock_behind"], Problems);
        Assert.Equal(0L, Rows);
    }

    [Fact]
    public async Task Under_a_stale_clock_that_nothing_else_betrays_a_product_waits_for_the_clock_to_be_set()
    {
        bool isSet = false;
        _gateway.Kernel = new(() => Volatile.Read(ref isSet), DateTimeOffset.MinValue);
        _gateway.Clock.Step(TimeSpan.FromDays(-3));
        await _gateway.StartAsync();

        await MqttTools.PublishAsync(_gateway.BrokerPort, ProductTopic, Message(Weather(100)));
        Assert.Equal(["product_ahead"], Problems);
        Assert.Empty(_gateway.StoredProducts());
        _gateway.Clock.Step(TimeSpan.FromDays(3));
        Volatile.Write(ref isSet, true);

        await _gateway.RunUntilAsync(() => _gateway.Latest.Inputs.Any(input => input.Source == "gefs"));
    }

    [Fact]
    public async Task A_measurement_from_the_future_stops_no_learning_whether_stored_or_new()
    {
        await _gateway.StartAsync();
        await _gateway.StopAsync();
        _gateway.Sql("INSERT INTO channel VALUES (1, 'mast', 'ghi'); INSERT INTO measurement VALUES "
            + $"({Noon.AddYears(5).ToUnixTimeMilliseconds()}, 1, 60000, 500, 0)");
        await _gateway.StartAsync();

        await MeasureAsync(Noon.AddYears(6));
        Assert.True(_gateway.IsBasedOn(_gateway.Latest));
        await MeasureAsync();
        await PassAsync(Schedule.Period);

        Assert.Equal(TimeSpan.FromSeconds(310), Assert.Single(_gateway.Latest.Inputs).Age);
        Assert.Equal(2L, _gateway.Sql("SELECT count(*) FROM measurement WHERE failed_checks = 0"));
    }

    [Fact]
    public async Task Nothing_is_pruned_until_the_clock_is_trusted()
    {
        _gateway.SiteFile = _gateway.SiteFile with { Storage = _gateway.SiteFile.Storage with { MaxSizeMb = 1 } };
        await _gateway.StartAsync();
        await _gateway.StopAsync();
        _gateway.Sql("WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 500) "
            + "INSERT INTO forecast SELECT NULL, issued_ms, encoding, randomblob(4000) FROM n, forecast");
        _gateway.Clock.Step(TimeSpan.FromDays(900));
        await _gateway.StartAsync();

        await PassAsync(TimeSpan.FromHours(23));
        Assert.Equal(501L, Rows);
        await PassAsync(TimeSpan.FromHours(1));

        string file = Path.Combine(_gateway.SiteFile.Storage.Directory, Storage.Store.FileName);
        await _gateway.WaitUntilAsync(() => new FileInfo(file).Length <= 1_000_000);
        await _gateway.RunUntilAsync(() => _gateway.Sql("SELECT max(id) FROM forecast") is > 501L);
    }

    [Fact]
    public async Task The_health_check_names_a_jump()
    {
        await _gateway.StartAsync();
        await _gateway.EndForecastLoopAsync();
        _gateway.Clock.Step(TimeSpan.FromDays(1));

        using var http = _gateway.CreateHttpClient();
        using var reply = await http.GetAsync("/healthz", TestContext.Current.CancellationToken);

        Assert.Contains("clock has jumped", await reply.Content.ReadAsStringAsync(TestContext.Current.CancellationToken));
    }

    private Task StepAsync(TimeSpan step)
    {
        _gateway.Clock.Step(step);
        _gateway.Host.Services.GetRequiredService<Inbox>().Wake();
        return _gateway.WaitUntilAsync(() => _gateway.Latest.Issued == _gateway.Clock.GetUtcNow());
    }

    private async Task PassAsync(TimeSpan time)
    {
        await SettleAsync();
        _gateway.Clock.Advance(time);
        await SettleAsync();
    }

    private Task MeasureAsync(DateTimeOffset? end = null)
    {
        end ??= Schedule.Floor(_gateway.Clock.GetUtcNow(), TimeSpan.FromMinutes(1));
        _gateway.Host.Services.GetRequiredService<Inbox>()
            .Submit([new("mast", Variables.Ghi, new(end.Value.AddMinutes(-1), end.Value), 400)]);
        return SettleAsync();
    }

    /// <summary>A delivery ends a round of the loop, so the second is answered after all that the first round did.</summary>
    private async Task SettleAsync()
    {
        var inbox = _gateway.Host.Services.GetRequiredService<Inbox>();
        for (int round = 0; round < 2; round++)
            await inbox.DeliverAsync("settle", new("?"u8.ToArray()));
        _gateway.Host.Services.GetRequiredService<ServiceMonitor>().Problems.Clear("product_refused", "settle");
    }
}
