using Microsoft.Extensions.Time.Testing;
using SolarEdge.Configuration;
using SolarEdge.Devices.Modbus;
using SolarEdge.Forecasting.Model;
using SolarEdge.Service.Modbus;
using SolarEdge.Service.State;
using SolarEdge.Service.Tests.Sensors;
using static SolarEdge.Service.Modbus.RegisterMap;
using static SolarEdge.Service.Tests.TestGateway;

namespace SolarEdge.Service.Tests.Modbus;

public sealed class RegisterMapTests
{
    private readonly FakeTimeProvider _clock = new(Noon);
    private readonly LatestForecast _forecasts;
    private readonly Snapshots _snapshots;

    public RegisterMapTests()
    {
        _forecasts = new LatestForecast(_clock);
        _snapshots = new Snapshots(TestSite.Parse("").Site, ModbusSettings.Default, _forecasts, new LatestPlan(_clock), _clock);
    }

    internal static string[] Docs => File.ReadAllLines(Path.Combine(AppContext.BaseDirectory, "modbus.md"));

    [Fact]
    public void The_table_in_the_docs_is_the_map()
    {
        var documented = Docs.Where(line => line is ['|', ' ', >= '0' and <= '9', ..])
            .Select(line => string.Join(';', line.Split('|', StringSplitOptions.TrimEntries)[1..5]));

        Assert.Equal(Points.Select(point => $"{point.Address};`{point.Name}`;{point.Count};{point.Unit}"), documented);
        Assert.Contains(Docs, line => line.StartsWith($"Version {RegisterMap.Version}. ", StringComparison.Ordinal));
        Assert.All(Points, point => Assert.Equal(0, point.Address % 2));
        Assert.All(Points.Zip(Points[1..]), pair => Assert.True(pair.First.End <= pair.Second.Address));
    }

    [Fact]
    public void Series_count_from_the_present_step_and_end_with_the_forecast()
    {
        _forecasts.Publish(SteadyForecast.Of(Noon, (level, step) => step + level));
        int revision = Get("revision")[0];
        Assert.Equal([100, 500, 900, 550], Get("power_now"));
        Assert.Equal([1, 5, 9], Get("ghi_now")[..3]);

        _clock.Advance(TimeSpan.FromMinutes(14));
        Assert.Equal([revision], Get("revision"));
        _clock.Advance(TimeSpan.FromMinutes(31));

        Assert.NotEqual(revision, Get("revision")[0]);
        Assert.Equal([(int)Noon.AddMinutes(45).ToUnixTimeSeconds()], Get("step_start"));
        Assert.Equal([3100, 4100], Get("power_p10")[..2]);
        Assert.Equal([289_900, NotAvailable], Get("power_p90")[^2..]);
        Assert.Equal([35, 45], Get("ghi_p50")[..2]);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(300_000)]
    public void Power_and_energy_fit_a_house_and_a_power_station(int kw)
    {
        _forecasts.Publish(SteadyForecast.Of(Noon, (_, _) => kw));

        Assert.Equal(kw * 1000, Get("power_mean")[0]);
        Assert.Equal([kw * 1000], Get("firm_power_4h"));
        Assert.All(Get("energy_rest_of_today"), counts => Assert.Equal(kw * 12 * 100, counts));
        Assert.All(Get("energy_day_after"), counts => Assert.Equal(kw * 24 * 100, counts));
    }

    [Fact]
    public void Yesterday_s_measured_energy_does_not_pass_for_today_s()
    {
        _clock.Advance(TimeSpan.FromHours(12) - TimeSpan.FromMinutes(5));
        _forecasts.Publish(SteadyForecast.Of(_clock.GetUtcNow(), (_, _) => 3) with { MeasuredTodayKwh = 7 });
        Assert.Equal([700], Get("energy_measured_today"));

        _clock.Advance(TimeSpan.FromMinutes(5));

        Assert.Equal(3 * 24 * 100, Get("energy_rest_of_today")[0]);
        Assert.Equal([NotAvailable], Get("energy_measured_today"));
    }

    [Fact]
    public void Firm_power_is_held_down_by_the_lowest_step_in_reach()
    {
        _forecasts.Publish(SteadyForecast.Of(Noon, (_, step) => step switch { 3 => 2, 15 => 1, 16 => 0, _ => 3 }));
        Assert.Equal([3000, 2000, 1000], [.. Get("firm_power_15m"), .. Get("firm_power_1h"), .. Get("firm_power_4h")]);
    }

    [Fact]
    public void Health_ends_when_forecasts_stop_while_the_heartbeat_goes_on()
    {
        _forecasts.Publish(SteadyForecast.Of(Noon, (_, _) => 3));
        _clock.Advance(TimeSpan.FromMinutes(15));
        Assert.Equal([1], Get("healthy"));

        _clock.Advance(TimeSpan.FromSeconds(1));

        Assert.Equal([0, 901, 901], [.. Get("healthy"), .. Get("forecast_age"), .. Get("heartbeat")]);
    }

    [Theory]
    [InlineData(null, NotAvailable, NotAvailable)]
    [InlineData("", 0, 0)]
    [InlineData("no_weather rebuilding", 1, 0b101)]
    [InlineData("snow locusts frogs", 1, 1 << 10 | 1 << 30)]
    public void A_degraded_forecast_has_its_bits_and_is_still_healthy(string? reasons, int state, int mask)
    {
        string[]? names = reasons?.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        _forecasts.Publish(SteadyForecast.Of(Noon, (_, _) => 3) with { HealthReasons = names });

        Assert.Equal([1, state, mask], [.. Get("healthy"), .. Get("health_state"), .. Get("health_reasons")]);
    }

    [Theory]
    [InlineData(-100)]
    [InlineData(100)]
    public void A_forecast_from_before_a_jump_of_the_clock_is_neither_healthy_nor_shifted(int days)
    {
        _forecasts.Publish(SteadyForecast.Of(Noon.AddDays(days), (_, _) => 3));

        Assert.Equal([0], Get("healthy"));
        Assert.All(Points.Where(point => point.Unit is "W" or "W/m²" or "0.01 kWh").SelectMany(point => Get(point.Name)),
            value => Assert.Equal(NotAvailable, value));
    }

    [Fact]
    public void A_site_without_a_plant_has_irradiance_and_the_state_of_its_inputs()
    {
        InputStatus[] inputs =
            [new("a", null, InputState.Fresh), new("b", null, InputState.Fresh), new("c", null, InputState.Missing)];
        _forecasts.Publish(SteadyForecast.Of(Noon, (_, _) => 3) with { PowerKw = null, Inputs = inputs });

        Assert.All(Points.Where(point => point.Unit is "W" or "0.01 kWh").SelectMany(point => Get(point.Name)),
            value => Assert.Equal(NotAvailable, value));
        Assert.Equal(30, Get("ghi_mean")[287]);
        Assert.Equal([2, 0, 1], [.. Get("inputs_fresh"), .. Get("inputs_stale"), .. Get("inputs_missing")]);
    }

    [Theory]
    [InlineData(3e9, false, NotAvailable)]
    [InlineData(double.NaN, false, NotAvailable)]
    [InlineData(-1500.4, false, -1500)]
    [InlineData(4294967295, true, -1)]
    public void A_value_is_encoded_only_if_it_fits(double value, bool isUnsigned, int expected) =>
        Assert.Equal(expected, Encode(value, isUnsigned));

    private int[] Get(string name)
    {
        var point = Points.Single(point => point.Name == name);
        var range = new RegisterRange(RegisterTable.Input, (ushort)point.Address, (ushort)(2 * point.Count));
        return [.. Read(_snapshots.Take(), range, lowWordFirst: false)!.Chunk(2).Select(words => words[0] << 16 | words[1])];
    }
}
