using System.Collections.Concurrent;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Time.Testing;
using SolarEdge.Devices.Tests.Fakes;
using SolarEdge.Formats;
using SolarEdge.Service.Gpio;
using SolarEdge.Service.State;
using SolarEdge.Service.Tests.Sensors;
using static SolarEdge.Service.Tests.TestGateway;

namespace SolarEdge.Service.Tests.Gpio;

public sealed class OutputTests
{
    private const string Healthy = "signal = 'forecast-healthy'", Surplus = "signal = 'surplus-expected'; threshold_kw = 2";

    private readonly FakeTimeProvider _clock = new(Noon);
    private readonly FakeBoard _board = new();
    private readonly ConcurrentQueue<bool> _levels = new();
    private readonly LatestForecast _forecasts;

    public OutputTests()
    {
        _forecasts = new LatestForecast(_clock);
        _board.Driven = (_, high) => _levels.Enqueue(high);
    }

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_pin_is_off_at_first_while_forecasts_are_overdue_and_on_exit(bool activeLow)
    {
        using var output = await StartAsync($"{Healthy}; min_on = '1h'; active_low = {(activeLow ? "true" : "false")}");
        Assert.Equal([activeLow], _levels);

        Publish((_, _) => 3);
        await LevelsAsync(2);
        _clock.Advance(TimeSpan.FromMinutes(16));
        await LevelsAsync(3);
        Publish((_, _) => 3);
        await LevelsAsync(4);
        await output.StopAsync(Cancel);

        Assert.Equal([false, true, false, true, false], _levels.Select(high => high != activeLow));
    }

    [Fact]
    public async Task A_pin_that_is_busy_at_first_is_taken_once_it_is_free()
    {
        _board.IsUnplugged = true;
        Publish((_, _) => 3);
        using var output = await StartAsync(Healthy);
        Assert.Empty(_levels);

        _board.IsUnplugged = false;
        await LevelsAsync(2);

        Assert.Equal([false, true], _levels);
    }

    [Fact]
    public async Task A_fault_in_working_out_the_surplus_switches_off()
    {
        Publish((_, _) => 3);
        using var output = await StartAsync($"{Surplus}; min_on = '1h'; min_off = '0s'");
        await LevelsAsync(2);

        var sound = _forecasts.Latest!.Forecast;
        _forecasts.Publish(sound with { PowerKw = sound.PowerKw! with { Quantiles = [] } });
        await LevelsAsync(3);

        Assert.Equal([false, true, false], _levels);
        Assert.False(output.ExecuteTask!.IsCompleted);
    }

    [Theory]
    [InlineData("confidence = 0.7; look_ahead = '15m'", true)]
    [InlineData("confidence = 0.9; look_ahead = '15m'", false)]
    [InlineData("confidence = 0.7; look_ahead = '16m'", false)]
    public void Surplus_needs_the_threshold_throughout_the_look_ahead_with_the_confidence(string keys, bool expected)
    {
        var state = State($"{Surplus}; min_off = '0s'; {keys}");
        // The first step is over 2 kW with a probability of 0.8, and the second never.
        Publish((level, step) => step == 0 ? 10 * level : 1);

        state.Update(_forecasts.Latest);

        Assert.Equal(expected, state.IsOn);
    }

    [Theory]
    [InlineData(1, "30m", true)]
    [InlineData(1.1, "30m", false)]
    [InlineData(1, "31m", false)]
    public void Surplus_is_what_the_usual_load_leaves_in_each_step(double loadKw, string lookAhead, bool expected)
    {
        // The oven is lit at 12:30 UTC.
        string load = FormattableString.Invariant($"[load]\npower_kw = {loadKw}\n")
            + "period = [{ id = 'oven', from = '18:15', to = '19:00', power_kw = 2 }]";
        var state = State($"{Surplus}; min_off = '0s'; look_ahead = '{lookAhead}'", load, "Asia/Kathmandu");
        Publish((_, _) => 3);

        state.Update(_forecasts.Latest);

        Assert.Equal(expected, state.IsOn);
    }

    [Fact]
    public void A_forecast_that_wavers_switches_no_faster_than_the_least_times()
    {
        var state = State($"{Surplus}; min_on = '5m'; min_off = '3m'");
        string minutes = "";
        for (int minute = 0; minute < 18; minute++)
        {
            double contraryKw = state.IsOn ? 1 : 3;
            Publish((_, _) => contraryKw);
            state.Update(_forecasts.Latest);
            minutes += state.IsOn ? '1' : '0';
            _clock.Advance(TimeSpan.FromMinutes(1));
        }
        Assert.Equal("000111110001111100", minutes);
    }

    [Fact]
    public void The_heartbeat_pulses_until_the_forecast_is_overdue()
    {
        var state = State("signal = 'heartbeat'");
        Publish((_, _) => 3);
        _clock.Advance(TimeSpan.FromSeconds(895));
        string seconds = "";
        for (int second = 0; second < 10; second++, _clock.Advance(TimeSpan.FromSeconds(1)))
        {
            state.Update(_forecasts.Latest);
            seconds += state.IsOn ? '1' : '0';
        }
        Assert.Equal("1010100000", seconds);
    }

    [Fact]
    public void A_pin_has_one_use()
    {
        string contact = TestSite.Sensor("relay", "curtailed", "gpio", "device = '/dev/gpiochip0'; pin = 17");
        Assert.Contains("also used by the sensor \"relay\"", Refusal(contact + Table(Healthy)));
        Assert.Contains("also that of the output \"a\"", Refusal(Table(Healthy) + Table(Surplus, "b")));
        Assert.Contains("output.threshold_kw is missing", Refusal(Table("signal = 'surplus-expected'")));

        static string Refusal(string tables) => Assert.Throws<InputException>(() => TestSite.Parse(tables)).Message;
    }

    private static string Table(string keys, string id = "a") =>
        $"[[output]]\nid = '{id}'\ndevice = '/dev/gpiochip0'\npin = 17\n{keys.Replace(';', '\n')}\n";

    private OutputState State(string keys, string tables = "", string zone = "UTC")
    {
        var file = TestSite.Parse(Table(keys) + tables);
        var site = file.Site with { TimeZone = TimeZoneInfo.FindSystemTimeZoneById(zone) };
        return new(file.Outputs.Single(), file with { Site = site }, _clock);
    }

    private void Publish(Func<double, int, double> powerKw) => _forecasts.Publish(SteadyForecast.Of(_clock.GetUtcNow(), powerKw));

    private async Task<GpioOutputs> StartAsync(string keys)
    {
        var output = new GpioOutputs(TestSite.Parse(Table(keys)), _board, _forecasts, _clock, NullLogger<GpioOutputs>.Instance);
        await output.StartAsync(Cancel);
        return output;
    }

    private Task LevelsAsync(int count) => Eventually.TrueAsync(
        () =>
        {
            _clock.Advance(TimeSpan.FromMilliseconds(50));
            return _levels.Count >= count;
        },
        () => $"The pin was driven {string.Join(", ", _levels)}.");
}
