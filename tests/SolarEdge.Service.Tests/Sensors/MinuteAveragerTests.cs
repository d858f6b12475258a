using SolarEdge.Configuration;
using SolarEdge.Devices;
using SolarEdge.Forecasting.Model;
using SolarEdge.Physics.Plants;
using SolarEdge.Service.Sensors;

namespace SolarEdge.Service.Tests.Sensors;

public class MinuteAveragerTests
{
    private static readonly DateTimeOffset Noon = new(2026, 6, 1, 12, 0, 0, TimeSpan.Zero);
    private static readonly SensorSettings Mast = Sensor("mast", "ghi"), Battery = Sensor("battery", "battery_soc");
    private static readonly SensorSettings East = Sensor("east", "power_kw"), West = Sensor("west", "power_kw");
    private static readonly SensorSettings Meter = Sensor("meter", "power_kw") with { IsMeter = true };
    private static readonly SensorSettings Relay = Sensor("relay", "curtailed");

    private readonly CollectingSink _sink = new();
    private readonly SettableClock _clock = new();
    private MinuteAverager _minutes;

    public MinuteAveragerTests() => _minutes =
        new MinuteAverager(TestSite.Parse("") with { Sensors = [East, West, Meter, Relay, Battery, Mast] }, _sink, _clock);

    [Fact]
    public void A_minute_is_submitted_at_its_end_and_not_before()
    {
        Add(20, Mast, 100);
        Add(59.9, Mast, 200);
        Assert.Empty(_sink.Received);

        Add(60, Mast, 900);

        Assert.Equal([Minute(0, 150)], _sink.Received);
    }

    [Fact]
    public void Minutes_without_samples_are_missing_and_not_zero()
    {
        Add(0, Mast, 100);
        AdvanceTo(60);
        AdvanceTo(120);
        Add(540, Mast, -2);
        AdvanceTo(3e7);

        Assert.Equal([Minute(0, 100), Minute(9, -2)], _sink.Received);
    }

    [Fact]
    public void A_clock_that_is_set_back_yields_no_measurement_from_the_future()
    {
        Add(3600, Mast, 100);
        Add(0, Mast, 200);
        AdvanceTo(60);

        Assert.Equal([Minute(0, 200)], _sink.Received);
    }

    [Fact]
    public void Inverters_are_summed_only_when_all_answered_and_a_meter_wins()
    {
        Add(0, East, 1);
        Add(5, East, 3);
        Add(5, West, 1.5);
        Add(60, East, 2);
        Add(120, East, 2);
        Add(120, West, 2);
        Add(120, Meter, 3.9);
        Add(180, Meter, 3.8);
        AdvanceTo(240);

        Assert.Equal(
            [(0, 3.5), (2, 3.9), (3, 3.8)], _sink.Received.Select(row => (row.Interval.Start.Minute, row.Value)));
        Assert.All(_sink.Received, row => Assert.Equal(("plant", "power_kw"), (row.Sensor, row.Variable)));
    }

    [Fact]
    public void A_part_of_the_inverters_does_not_stand_in_for_a_silent_meter()
    {
        Use([new("east", 3), new("west", 2)], East, Meter);

        Add(0, East, 2, InverterState.Running);
        AdvanceTo(60);

        Assert.Equal(["inverter_outage", "inverter_kw", "curtailed", "outage"], _sink.Received.Select(row => row.Variable));
    }

    [Fact]
    public void Each_inverter_has_rows_under_its_own_id_before_the_plants_even_if_another_is_silent()
    {
        var logger = Sensor("logger", "power_kw") with { InverterId = "west" };
        Use([new("east", 3), new("west", 2)], East, logger);

        Add(0, East, 0, InverterState.Fault);
        Add(0, logger, 1.5);
        Add(60, logger, 2);
        AdvanceTo(120);

        Assert.Equal(
            [
                ("east", "inverter_outage", 1), ("east", "inverter_kw", 0), ("west", "inverter_kw", 1.5),
                ("plant", "curtailed", 0), ("plant", "outage", 1), ("plant", "power_kw", 1.5),
                ("west", "inverter_kw", 2),
            ],
            _sink.Received.Select(row => (row.Sensor, row.Variable, row.Value)));
    }

    [Fact]
    public void Two_sensors_of_one_inverter_are_added_up_and_one_of_no_inverter_counts_only_for_the_plant()
    {
        SensorSettings second = Sensor("second", "power_kw") with { InverterId = "east" }, stray = Sensor("stray", "power_kw");
        Use([new("east", 3), new("west", 2)], East, second, stray);

        Add(0, East, 1);
        Add(0, second, 2);
        Add(0, stray, 0.5);
        Add(60, East, 1);
        AdvanceTo(120);

        Assert.Equal([("east", 3), ("plant", 3.5)], _sink.Received.Select(row => (row.Sensor, row.Value)));
    }

    [Fact]
    public void An_inverter_counts_only_within_its_dates()
    {
        Use([new("east", 3), new("west", 2) { From = Noon.AddMinutes(1), Until = Noon.AddMinutes(2) }], East, West);

        Add(0, East, 1);
        Add(60, East, 2);
        Add(120, East, 3);
        Add(120, West, 1, InverterState.Fault);
        AdvanceTo(180);

        Assert.Equal(
            [("east", 1), ("plant", 1), ("east", 2), ("east", 3), ("plant", 3)],
            _sink.Received.Select(row => (row.Sensor, row.Value)));
    }

    [Fact]
    public void Evidence_is_not_diluted_by_other_sources_and_comes_before_power_in_one_batch()
    {
        Add(0, East, 1, InverterState.Throttled);
        Add(0, West, 0, InverterState.Fault);
        Add(0, Relay, 0);
        Add(30, East, 2, InverterState.Running);
        Add(30, Battery, 100);
        AdvanceTo(60);

        Assert.Equal(
            [("battery_soc", 100), ("curtailed", 0.5), ("outage", 1), ("power_kw", 1.5)],
            Assert.Single(_sink.Minutes).Select(row => (row.Variable, row.Value)));
    }

    private void Use(Inverter[] inverters, params SensorSettings[] sensors)
    {
        var site = TestSite.Parse("");
        var plant = site.Site.Plant! with { Inverters = inverters };
        _minutes = new(site with { Site = site.Site with { Plant = plant }, Sensors = sensors }, _sink, _clock);
    }

    private void Add(double second, SensorSettings sensor, double value, InverterState? state = null)
    {
        _clock.Now = Noon.AddSeconds(second);
        _minutes.Add(sensor, new(value, null, state));
    }

    private void AdvanceTo(double second)
    {
        _clock.Now = Noon.AddSeconds(second);
        _minutes.Advance();
    }

    private static SensorSettings Sensor(string id, string quantity) =>
        new(id, quantity, new TopicSource(id, false, null, TimeSpan.Zero), TimeSpan.FromSeconds(5));

    private static Measurement Minute(int minute, double value) =>
        new("mast", "ghi", new Interval(Noon.AddMinutes(minute), Noon.AddMinutes(minute + 1)), value);

    private sealed class SettableClock : TimeProvider
    {
        public DateTimeOffset Now { get; set; }

        public override DateTimeOffset GetUtcNow() => Now;
    }
}
