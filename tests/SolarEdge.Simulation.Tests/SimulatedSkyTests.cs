using Microsoft.Extensions.Time.Testing;
using SolarEdge.Devices;
using SolarEdge.Devices.Modbus;
using SolarEdge.Physics;

namespace SolarEdge.Simulation.Tests;

public class SimulatedSkyTests
{
    private static readonly Location Place = new(45, 0);
    private static readonly DateTimeOffset Midnight = new(2026, 6, 1, 0, 0, 0, TimeSpan.Zero);
    private static readonly SimulatedSky Sky = new(Place, seed: 1);

    [Fact]
    public void The_seed_alone_decides_the_weather()
    {
        DateTimeOffset noon = Midnight.AddHours(12);
        Assert.Equal(Sky.GhiWm2(noon), new SimulatedSky(Place, seed: 1).GhiWm2(noon));
        Assert.NotEqual(Sky.GhiWm2(noon), new SimulatedSky(Place, seed: 2).GhiWm2(noon));
    }

    [Fact]
    public void A_year_has_clear_overcast_and_broken_days()
    {
        double[][] days = [.. Enumerable.Range(0, 365).Select(day =>
            Enumerable.Range(9 * 60, 6 * 60)
                .Select(minute => Sky.ClearSkyIndex(Midnight.AddDays(day).AddMinutes(minute))).ToArray())];

        Assert.InRange(days.Average(day => day.Average()), 0.6, 0.85);
        Assert.InRange(days.Count(day => day.Min() > 0.9), 30, 180);
        Assert.InRange(days.Count(day => day.Max() < 0.6), 20, 180);
        Assert.InRange(days.Count(day => day.Min() < 0.6 && day.Max() > 1.05), 60, 240);
        Assert.InRange(days.Min(day => day.Min()), 0.03, 0.2);
        Assert.InRange(days.Max(day => day.Max()), 1.1, 1.3);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(12)]
    public async Task The_pyranometer_reads_as_an_smp_with_a_small_negative_offset(int hour)
    {
        var clock = new FakeTimeProvider(Midnight.AddHours(hour));
        await using var pyranometer = new SimulatedPyranometer(Sky, clock);
        using var client = new ModbusClient(pyranometer.Endpoint, new ModbusTiming { Timeout = TimeSpan.FromSeconds(60) });
        SensorProfile smp = SensorProfiles.KippZonenSmp;

        SensorReading reading = smp.Decode(await client.ReadAsync(1, smp.Request, TestContext.Current.CancellationToken));

        Assert.Null(reading.Fault);
        Assert.Equal(hour == 0, Sky.GhiWm2(clock.GetUtcNow()) == 0);
        Assert.Equal(Sky.GhiWm2(clock.GetUtcNow()) - 1.5, reading.Value, tolerance: 0.05);
    }
}
